"""Creating, changing and archiving materials, series, specimens and test runs."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F, Max, QuerySet
from django.utils import timezone

from accounts import records
from accounts.access import has_role, projects_for, require_role
from accounts.models import Record, Role, User
from specimens.fields import RUN_FIELDS, SERIES_FIELDS, SPECIMEN_FIELDS
from specimens.models import LoadHistory, Material, PlannedRun, SavedMapping, Series, Specimen, TestRun
from specimens.services import bulk, planned_results, stated_loads
from specimens.services.activity import note_edit
from specimens.services.stated_units import in_stored_units

R = TypeVar("R", bound=Record)

PARENT_FIELD: dict[type[Record], str] = {
    Series: "project",
    Specimen: "series",
    TestRun: "specimen",
    PlannedRun: "specimen",
    SavedMapping: "project",
    LoadHistory: "project",
}
# No analysis copies these, so changing them leaves results current.
_NOT_ANALYSED = {
    "external_id",
    "extra",
    *(one.name for one in (*SERIES_FIELDS, *SPECIMEN_FIELDS, *RUN_FIELDS) if not one.analysed),
}


@transaction.atomic
def create_record(*, actor: User | None, model: type[R], fields: Mapping[str, Any], reason: str = "") -> R:
    """A new run finishes the test that was planned for it."""
    record = model(**in_stored_units(model, fields))
    series = _lock_as_editor(actor, record)
    _require_live_parent(record)
    awaiting = planned_results.awaiting(record) if isinstance(record, TestRun) else []
    if isinstance(record, TestRun) and awaiting:
        planned_results.complete(record, awaiting[0])
    if isinstance(record, TestRun) and record.sequence is None:
        record.sequence = next_sequence(record.specimen.series)
    _require_cycles(record)
    if isinstance(record, TestRun):
        stated_loads.check_run(record, series)
    records.write(record, actor=actor, reason=reason)
    note_edit(record, "created", actor=actor, reason=reason)
    if isinstance(record, TestRun):
        planned_results.settle(record, awaiting, actor=actor, reason=reason)
        mark_changed(series)
    return record


@transaction.atomic
def update_record(
    *,
    actor: User | None,
    record: R,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> R:
    series = _lock_as_editor(actor, record)
    record = records.lock(record, expected_version)
    if isinstance(record, TestRun) and changes.get("sequence", 0) is None:
        changes = {**changes, "sequence": next_sequence(record.specimen.series)}
    changed = records.assign(record, in_stored_units(type(record), changes, record))
    if not changed:
        return record
    if record.archived_at:
        raise records.Conflict(f"This {record._meta.verbose_name} is archived. Restore it first.")
    if (parent := PARENT_FIELD.get(type(record))) in changed:
        remedy = " by an edit. Use its move action" if isinstance(record, Series) else ""
        raise ValidationError(
            {str(parent): f"A {record._meta.verbose_name} cannot move to another {parent}{remedy}."}
        )
    if "cycles" in changed:
        _require_cycles(record)
    if isinstance(record, TestRun) and changed & {"load", "blocks"}:
        stated_loads.check_run(record, series)
    if isinstance(record, Series) and "without_load" in changed:
        stated_loads.check_switch(record)
    records.write(record, actor=actor, reason=reason)
    action = "changed"
    if isinstance(record, TestRun) and "excluded" in changed:
        action = "excluded" if record.excluded else "included"
    note_edit(record, action, actor=actor, reason=reason)
    if isinstance(record, TestRun) and "outcome" in changed:
        planned_results.settle(record, planned_results.awaiting(record), actor=actor, reason=reason)
    if changed - _NOT_ANALYSED:
        mark_changed(series)
    return record


@transaction.atomic
def archive_record(
    *,
    actor: User | None,
    record: R,
    archived: bool = True,
    reason: str = "",
    expected_version: int | None = None,
) -> R:
    """Archive or restore a record, and with it whatever it holds."""
    series = _lock_as_editor(actor, record)
    record = records.lock(record, expected_version)
    before = record.archived_at
    if archived == (before is not None):
        return record
    if not archived:
        _require_live_parent(record)
        if isinstance(record, Specimen):
            stated_loads.check_restored(record.test_runs.filter(archived_at=before), series)
            stated_loads.check_restored_tests(record.planned_runs.filter(archived_at=before), series)
        elif isinstance(record, TestRun):
            stated_loads.check_restored(TestRun.objects.filter(pk=record.pk), series)
    record.archived_at = timezone.now() if archived else None
    records.write(record, actor=actor, reason=reason)
    note_edit(record, "archived" if archived else "restored", actor=actor, reason=reason)
    # Matching on the time restores what was archived along with it, and not what was archived earlier.
    for held in _held_by(record):
        changes = {"archived_at": record.archived_at}
        bulk.update_rows(held.filter(archived_at=before), changes, actor=actor, reason=reason)
    if isinstance(record, TestRun) and not archived:
        planned_results.settle(record, planned_results.awaiting(record), actor=actor, reason=reason)
    if isinstance(record, Specimen | TestRun):
        mark_changed(series)
    return record


def may_edit(user: User, record: Record) -> bool:
    if not isinstance(record, Material):
        return has_role(user, vars(record)["project_id"], Role.EDITOR)
    # A material's properties feed analyses, so it takes an editor of every project that uses it.
    editable = projects_for(user, Role.EDITOR)
    elsewhere = Series.objects.filter(material_id=record.pk).exclude(project__in=editable)
    return user.is_superuser or (editable.exists() and not elsewhere.exists())


def mark_changed(series: QuerySet[Series]) -> None:
    series.update(data_version=F("data_version") + 1)


def next_sequence(series: Series) -> int:
    """A running test holds its place."""
    own = (TestRun.objects.all(), PlannedRun.objects.running())
    return (
        max(one.filter(specimen__series=series).aggregate(last=Max("sequence"))["last"] or 0 for one in own)
        + 1
    )


def _require_editor(actor: User | None, record: Record) -> None:
    if not isinstance(record, Material):
        require_role(actor, vars(record)["project_id"], Role.EDITOR)
    elif actor is not None and not may_edit(actor, record):
        raise PermissionDenied("A material is changed by an editor of every project that uses it.")


def _require_cycles(record: Record) -> None:
    """An outcome alone means something only beside the count at which tests were stopped."""
    if not isinstance(record, TestRun) or record.cycles or record.crack_readings or record.growth_rates:
        return
    if record.specimen.series.without_load:
        raise ValidationError({"cycles": "Enter the cycles."})
    if record.blocks or record.specimen.series.runout_limit is None:
        raise ValidationError({"cycles": "Enter the cycles, or give the series a run-out limit."})


def _parent(record: Record) -> Any:
    return getattr(record, PARENT_FIELD[type(record)])


def _require_live_parent(record: Record) -> None:
    if field := PARENT_FIELD.get(type(record)):
        parent = _parent(record)
        if type(parent).objects.filter(pk=parent.pk, archived_at__isnull=False).exists():
            raise ValidationError({field: f"This {field} is archived. Restore it first."})


def _lock_as_editor(actor: User | None, record: Record) -> QuerySet[Series]:
    """Writers take the series first, so that a change and its `data_version` are always seen together."""
    if isinstance(record, Material):
        series = Series.objects.filter(material_id=record.pk)
    elif isinstance(record, Specimen):
        series = Series.objects.filter(pk=record.series_id)
    elif isinstance(record, TestRun | PlannedRun):
        series = Series.objects.filter(pk=record.specimen.series_id)
    else:
        series = Series.objects.filter(pk=record.pk)
    projects = list(series.select_for_update(no_key=True).order_by("pk").values_list("project_id", flat=True))
    if projects and isinstance(record, Series | Specimen | TestRun | PlannedRun):
        record.project_id = projects[0]  # The series may have moved since the record was read.
    _require_editor(actor, record)
    return series


def _held_by(record: Record) -> list[QuerySet[Any]]:
    if isinstance(record, Series):
        tests = (model.objects.filter(specimen__series=record) for model in (TestRun, PlannedRun))
        return [record.specimens.all(), *tests]
    return [record.test_runs.all(), record.planned_runs.all()] if isinstance(record, Specimen) else []
