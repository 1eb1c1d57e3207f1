"""Making a backup of a database that is in use."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection, transaction
from django.utils import timezone

from analyses.version import VERSION
from striation.archive import ArchiveError, container, rows, schema
from striation.archive.private_file import new_private_file


def write_archive(path: Path) -> container.Manifest:
    with (
        new_private_file(path) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive,
        _snapshot(),
    ):
        started = timezone.now().isoformat(timespec="seconds")
        # The database's state and not the code's, so that a backup can be made just before migrating.
        migrations = schema.applied_migrations()
        if not migrations:
            raise ArchiveError(
                "There is nothing to back up: "
                f"Striation has never run on {connection.settings_dict['NAME']}. "
                "Check STRIATION_DATA_DIR or DATABASE_URL."
            )
        tables = {
            label: container.write_table(archive, label, rows.columns(model), rows.read_rows(model))
            for label, model in schema.archived_models(migrations).items()
        }
        manifest = container.Manifest(VERSION, started, sorted(migrations), tables)
        container.write_manifest(archive, manifest)
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every query inside sees the same moment, and no writer waits."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            cursor.execute("SET LOCAL extra_float_digits = 3")  # A server can be set to round floats.
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the only write lock.
            try:
                yield
            finally:
                connection.connection.rollback()
