"""A reader for each kind of table: lives, block tests, crack readings, signals and exports."""
