"""Corrections that an import makes to stored runs, and taking them back."""

from typing import Any

from accounts.models import User
from analyses.results.inputs import frozen_value
from analyses.services.uploads.stored_runs import Change
from specimens import services
from specimens.models import PlannedRun, Specimen, TestRun

_MODELS: dict[str, Any] = {"test-run": TestRun, "specimen": Specimen, "planned-run": PlannedRun}


def correct(changes: list[Change], actor: User | None, reason: str) -> list[dict[str, Any]]:
    """Returns what `take_back` needs, for the import's summary."""
    made = []
    for change in changes:
        made += change_noted("test-run", change.stored.id, change.of_run, actor, reason)
        made += change_noted("specimen", change.stored.specimen_id, change.of_specimen, actor, reason)
    return made


def change_noted(
    kind: str, key: Any, fields: dict[str, Any], actor: User | None, reason: str
) -> list[dict[str, Any]]:
    """The same for one record."""
    if not fields:
        return []
    record = _MODELS[kind].objects.get(pk=key)
    before = {name: frozen_value(getattr(record, name)) for name in fields}
    services.update_record(actor=actor, record=record, changes=fields, reason=reason)
    after = {name: frozen_value(value) for name, value in fields.items()}
    return [{"kind": kind, "id": str(key), "before": before, "after": after}]


def take_back(made: list[dict[str, Any]], actor: User, reason: str) -> None:
    """A correction stays if any of its values has been changed again since."""
    for one in reversed(made):
        record = _MODELS[one["kind"]].objects.get(pk=one["id"])
        stands = all(frozen_value(getattr(record, name)) == value for name, value in one["after"].items())
        if isinstance(record, PlannedRun) and "state" in one["after"] and record.started_at:
            continue  # Somebody has since said when it was started.
        if stands and not record.archived_at:
            services.update_record(actor=actor, record=record, changes=one["before"], reason=reason)
