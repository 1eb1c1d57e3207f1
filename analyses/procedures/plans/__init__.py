"""A plan as it is shown: key figures, one sentence, tables and a chart. None of it is a measurement."""
