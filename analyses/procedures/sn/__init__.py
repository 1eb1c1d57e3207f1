"""The S-N curve of one series: its design values, checks and charts."""
