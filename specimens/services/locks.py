"""Locks on things that have no row to lock, such as a record that may not exist yet."""

import hashlib

from django.db import connection


def take_turn(*names: str) -> None:
    """Wait for whoever holds these names, and hold them until the transaction ends.

    On SQLite every transaction already holds the only write lock.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            for name in sorted(set(names)):
                key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [key])
