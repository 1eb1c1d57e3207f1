"""Backups: one file that holds a whole installation. docs/backup.md gives the format."""


class ArchiveError(Exception):
    """A backup, a restore or a copy that cannot be made. Nothing has been changed."""
