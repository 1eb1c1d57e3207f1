"""Materials, series, specimens and test runs, and the files they come from."""
