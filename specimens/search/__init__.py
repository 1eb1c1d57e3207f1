"""Finding records, for the list pages and REST alike."""
