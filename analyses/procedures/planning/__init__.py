"""What a plan promises, and whether a series has met its goal."""
