"""What a goal asks of a series' analyses."""
