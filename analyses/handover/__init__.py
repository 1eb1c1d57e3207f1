"""A result's curve for other programs: what is asked for, what it is called, and its files."""
