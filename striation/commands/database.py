"""Starting Django, for the commands that need its settings or the database."""

from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.db import Error

from striation.commands import CommandError


@contextmanager
def using_settings() -> Iterator[None]:
    """The settings are read at their first use, which also makes the data folder."""
    try:
        yield
    except OSError as error:
        raise CommandError(f"The data folder cannot be used: {error}. Set STRIATION_DATA_DIR.") from error


@contextmanager
def using_database() -> Iterator[None]:
    with using_settings():
        django.setup()
    try:
        yield
    except Error as error:
        raise CommandError(f"The database cannot be used: {error}") from error
