"""What every kind of record and its pages share."""

from accounts.records.writing import Conflict, EditConflict, assign, lock, write

__all__ = ["Conflict", "EditConflict", "assign", "lock", "write"]
