"""Planning, starting, changing and withdrawing a test. None of these changes a result."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts import records
from accounts.access import require_role, visible
from accounts.models import Role, User
from specimens.fields import GRIP
from specimens.models import Outcome, PlannedRun, RunState, Series, Specimen, TestRun
from specimens.services import stated_loads
from specimens.services.activity import note_edit
from specimens.services.editing import archive_record, create_record, next_sequence
from specimens.services.planned_results import require_testable
from specimens.services.stated_units import in_series_units

CHANGEABLE = ("load", "expected_cycles", "machine", "operator", "started_at", "expected_end", "external_id")
# The clocks of two computers differ a little.
_CLOCK_ERROR = timedelta(minutes=10)
_LAST_NUMBER = re.compile(r"(.*?)([0-9]{1,9})([^0-9]*)", re.DOTALL)
_LONGEST_LABEL = 200


@transaction.atomic
def plan_run(
    *,
    actor: User | None,
    series: Series,
    load: float | None,
    label: str = "",
    expected_cycles: float | None = None,
    machine: str = "",
    start: bool = False,
    specimen: Specimen | None = None,
    operator: str = "",
    started_at: datetime | None = None,
    expected_end: datetime | None = None,
    external_id: str = "",
    load_quantity: str = "",
    reason: str = "",
) -> PlannedRun:
    """Plan a test. With `start` or `started_at`, it is running.

    It takes `specimen`, or the one with `label`, which is made if the series has none. With neither, it takes
    `suggested_label`. `load_quantity`, if given, is the one that the load was chosen in.
    """
    series = lock_series(actor, series)
    if load_quantity not in ("", series.load_quantity):
        raise records.Conflict(f"The series' loads are now {series.quantity.label}. Check yours.")
    if specimen is None:
        specimen = specimen_labelled(actor, series, label.strip() or suggested_label(series), reason)
        require_testable(specimen, "label")
    elif series.specimens.filter(pk=specimen.pk, archived_at=None).exists():
        require_testable(specimen)
    else:
        raise ValidationError({"specimen": "This specimen is archived, or not of this series."})
    specimen.series = series
    planned = PlannedRun(
        project_id=series.project_id,
        specimen=specimen,
        load=load,
        expected_cycles=expected_cycles,
        machine=machine.strip(),
        operator=operator.strip(),
        expected_end=expected_end,
        external_id=external_id,
    )
    if start or started_at:
        _begin(planned, actor, started_at)
    return write_planned(planned, "started" if planned.is_running else "created", actor, reason)


@transaction.atomic
def start_run(
    *,
    actor: User | None,
    planned: PlannedRun,
    machine: str = "",
    operator: str = "",
    started_at: datetime | None = None,
    expected_end: datetime | None = None,
    reason: str = "",
    expected_version: int | None = None,
) -> PlannedRun:
    """Start it now, or at `started_at`. Starting it again changes only what is given."""
    planned = lock_planned(actor, planned, expected_version)
    require_unfinished(planned)
    given = {"machine": machine.strip(), "operator": operator.strip(), "expected_end": expected_end}
    changes = {name: value for name, value in {**given, "started_at": started_at}.items() if value}
    if planned.is_running:
        return change_planned_run(actor=actor, record=planned, changes=changes, reason=reason)
    records.assign(planned, changes)
    _begin(planned, actor, started_at)
    if planned.expected_end and not expected_end and planned.expected_end <= vars(planned)["started_at"]:
        planned.expected_end = None  # It was meant for an earlier start.
    return write_planned(planned, "started", actor, reason)


@transaction.atomic
def change_planned_run(
    *,
    actor: User | None,
    record: PlannedRun,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> PlannedRun:
    planned = lock_planned(actor, record, expected_version)
    if not (changed := records.assign(planned, in_series_units(changes, planned.specimen.series))):
        return planned
    require_unfinished(planned)
    if fixed := sorted(changed - set(CHANGEABLE)):
        raise ValidationError({fixed[0]: "This cannot be changed. Withdraw the test, and plan another."})
    return write_planned(planned, "changed", actor, reason)


@transaction.atomic
def withdraw_run(
    *,
    actor: User | None,
    planned: PlannedRun,
    withdrawn: bool = True,
    reason: str = "",
    expected_version: int | None = None,
) -> PlannedRun:
    """Take back a test that will give no result, or restore it. Its specimen stays."""
    planned = lock_planned(actor, planned, expected_version)
    if withdrawn == bool(planned.archived_at):
        return planned
    if planned.state == RunState.FINISHED:
        raise records.Conflict("This test is finished. Archive or restore its run instead.")
    if not withdrawn:
        require_testable(planned.specimen)
        stated_loads.check_planned(planned.load, planned.specimen.series)
    return archive_record(actor=actor, record=planned, archived=withdrawn, reason=reason)


def note_test(
    *, actor: User | None, specimen: Specimen, state: str, fields: Mapping[str, Any], reason: str
) -> PlannedRun:
    """For a list of tests, which says that one is planned or running, and not since when."""
    specimen.series = lock_series(actor, specimen.series)
    planned = specimen.planned_runs.unfinished().first()
    action = "changed" if planned else "created"
    if planned is None:
        require_testable(specimen, "label")
        planned = PlannedRun(project_id=specimen.series.project_id, specimen=specimen)
    changed = records.assign(planned, {name: value for name, value in fields.items() if value})
    if state == RunState.RUNNING != planned.state:
        planned.state, planned.sequence, action = state, next_sequence(specimen.series), "started"
    return write_planned(planned, action, actor, reason) if changed or action != "changed" else planned


def suggested_label(series: Series) -> str:
    """That of the first specimen that has never been on a machine, or else the next after the newest."""
    specimens = series.specimens.filter(archived_at=None)
    used = PlannedRun.objects.filter(specimen=OuterRef("pk")).exclude(
        state=RunState.PLANNED, archived_at__isnull=False
    )
    waiting = specimens.filter(~Exists(used), test_runs=None).order_by("created_at", "id")
    if label := waiting.values_list("label", flat=True).first():
        return label
    newest = specimens.order_by("-created_at", "-id").values_list("label", flat=True).first()
    return label_after(newest or "", set(series.specimens.values_list("label", flat=True)))


def label_after(newest: str, taken: set[str]) -> str:
    """“B-09” is followed by “B-10”, or by the one after the highest of its kind."""
    found = _LAST_NUMBER.fullmatch(newest) if len(newest) < _LONGEST_LABEL else None
    stem, digits, tail = found.groups() if found else ("", "0", "")
    alike = (one for label in taken if (one := _LAST_NUMBER.fullmatch(label)))
    highest = max((int(one[2]) for one in alike if (one[1], one[3]) == (stem, tail)), default=len(taken))
    while (label := f"{stem}{highest + 1:0{len(digits)}d}{tail}") in taken:
        highest += 1
    return label


def free_specimens(series: Series) -> QuerySet[Specimen]:
    """Those that a test can be planned for. Each says whether it `ran_out`."""
    runs = TestRun.objects.filter(specimen=OuterRef("pk"), archived_at=None)
    busy = PlannedRun.objects.unfinished().filter(specimen=OuterRef("pk"))
    free = series.specimens.filter(
        ~Exists(runs.filter(outcome=Outcome.FAILURE)), ~Exists(busy), archived_at=None
    )
    return (
        free.exclude(failure_origin=GRIP)
        .annotate(ran_out=Exists(runs))
        .order_by("ran_out", "created_at", "id")
    )


def machine_warning(user: User, planned: PlannedRun) -> str:
    """Some machines take several specimens at once, so this is no reason to refuse."""
    if not (planned.is_running and planned.machine):
        return ""
    others = PlannedRun.objects.running().filter(machine__iexact=planned.machine).exclude(pk=planned.pk)
    other = (visible(user, PlannedRun) & others).select_related("specimen__series").first()
    if other is None:
        return ""
    return (
        f"{planned.machine} is also running specimen “{other.specimen}” of “{other.specimen.series}”. "
        "If that test is over, finish it."
    )


def lock_series(actor: User | None, series: Series) -> Series:
    """Every writer of a series' specimens and runs waits for this."""
    series = records.lock(series)
    require_role(actor, series.project_id, Role.EDITOR)
    if series.archived_at:
        raise records.Conflict("This series is archived. Restore it first.")
    return series


def lock_planned(actor: User | None, planned: PlannedRun, expected_version: int | None = None) -> PlannedRun:
    series = lock_series(actor, planned.specimen.series)
    planned = records.lock(planned, expected_version)
    planned.specimen.series = series
    return planned


def require_unfinished(planned: PlannedRun) -> None:
    if planned.archived_at:
        raise records.Conflict("This test is withdrawn. Restore it first.")
    if planned.state == RunState.FINISHED:
        raise records.Conflict("This test is finished. Correct its run instead.")


def specimen_labelled(actor: User | None, series: Series, label: str, reason: str) -> Specimen:
    found = series.specimens.filter(label=label, archived_at=None).first()
    fields = {"series": series, "label": label}
    return found or create_record(actor=actor, model=Specimen, fields=fields, reason=reason)


def write_planned(planned: PlannedRun, action: str, actor: User | None, reason: str) -> PlannedRun:
    """`action` is for the activity feed."""
    stated_loads.check_planned(planned.load, planned.specimen.series)
    if planned.started_at and planned.started_at > timezone.now() + _CLOCK_ERROR:
        raise ValidationError(
            {"started_at": "This lies in the future. Plan the test now, and start it then."}
        )
    runs = TestRun.objects.filter(project_id=planned.project_id).exclude(external_id="")
    if planned.external_id and runs.filter(external_id=planned.external_id).exists():
        raise ValidationError({"external_id": "A run with this external id has its result already."})
    records.write(planned, actor=actor, reason=reason)
    note_edit(planned, action, actor=actor, reason=reason)
    return planned


def _begin(planned: PlannedRun, actor: User | None, started_at: datetime | None) -> None:
    planned.state, planned.started_at = RunState.RUNNING, started_at or timezone.now()
    planned.sequence = next_sequence(planned.specimen.series)
    planned.operator = planned.operator or str(actor or "")
