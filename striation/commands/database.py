"""Starting Django, for the commands that need the database."""

from collections.abc import Iterator
from contextlib import contextmanager

from striation.commands import CommandError


@contextmanager
def using_database() -> Iterator[None]:
    import django
    from django.db import Error

    try:
        django.setup()
    except OSError as error:
        raise CommandError(f"The data folder cannot be used: {error}. Set STRIATION_DATA_DIR.") from error
    try:
        yield
    except Error as error:
        raise CommandError(f"The database cannot be used: {error}") from error
