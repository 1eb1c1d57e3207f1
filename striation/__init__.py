"""The `striation` command, with backup and restore."""
