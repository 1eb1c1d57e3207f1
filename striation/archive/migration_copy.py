"""A copy of a SQLite database, made just before it is migrated."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import pre_migrate

from striation.archive import ArchiveError
from striation.archive.private_file import new_private_file


@contextmanager
def copying_before_migration() -> Iterator[None]:
    pre_migrate.connect(_copy_if_pending)
    try:
        yield
    finally:
        pre_migrate.disconnect(_copy_if_pending)


def _copy_if_pending(app_config: AppConfig, using: str, plan: list[Any] | None = None, **more: Any) -> None:
    database: Any = connections[using]
    # The signal comes once for each app.
    if app_config.label != "accounts" or not plan or database.vendor != "sqlite":
        return
    if database.is_in_memory_db() or not set(database.introspection.table_names()) - {"django_migrations"}:
        return
    path = Path(database.settings_dict["NAME"])
    copy = path.with_stem(f"{path.stem}-before-migration-{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}")
    try:
        with new_private_file(copy) as partial, closing(sqlite3.connect(partial)) as target:
            database.connection.backup(target)
            target.execute("PRAGMA journal_mode = DELETE")  # So that the copy stays one file.
    except (OSError, sqlite3.Error) as error:
        raise ArchiveError(
            f"The database was not migrated, because it could not be copied to {copy} first: {error}."
        ) from error
    print(f"The database is copied to {copy} before it is migrated.", file=sys.stderr)
