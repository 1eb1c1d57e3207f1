"""From frozen inputs to a stored result: numbers, tables and chart descriptions. No database is needed."""
