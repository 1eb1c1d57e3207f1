"""From a sheet of cells to its tables, each with headers and columns."""
