"""Which tables an archive holds, and what they were like after a given set of migrations."""

from collections.abc import Collection, Iterable

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from analyses.version import VERSION
from striation.archive import ArchiveError

Migration = tuple[str, str]

# These describe one running installation. Whatever is not named here is archived.
LEFT_OUT_APPS = {"axes", "sessions"}
LEFT_OUT_MODELS = {"analyses.worker"}


def is_archived(model: type[Model]) -> bool:
    return model._meta.app_label not in LEFT_OUT_APPS and model._meta.label_lower not in LEFT_OUT_MODELS


def applied_migrations() -> set[Migration]:
    """Those of the archived apps. Refuses a database that a later release has migrated."""
    applied = {
        key for key in MigrationRecorder(connection).applied_migrations() if key[0] not in LEFT_OUT_APPS
    }
    if unknown := unknown_migration(applied):
        raise ArchiveError(
            f"The database has the migration {unknown}, which Striation {VERSION} does not know. "
            "It belongs to a newer release, or to another program."
        )
    return applied


def unknown_migration(migrations: Iterable[Migration]) -> str | None:
    unknown = set(migrations) - set(MigrationLoader(None).graph.nodes)
    return ".".join(min(unknown)) if unknown else None


def models_after(migrations: Collection[Migration]) -> dict[str, type[Model]]:
    """The historical models that have a table, link tables included, by their labels."""
    registry = MigrationLoader(None).graph.make_state(sorted(migrations)).apps
    models = {model._meta.label_lower: model for model in registry.get_models(include_auto_created=True)}
    return {label: model for label, model in sorted(models.items()) if not model._meta.proxy}


def archived_models(migrations: Collection[Migration]) -> dict[str, type[Model]]:
    return {label: model for label, model in models_after(migrations).items() if is_archived(model)}
