"""A result ends the test that was planned for it, by whichever door it comes.

Callers hold the transaction and the series' lock.
"""

import math
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone

from accounts import records
from accounts.models import User
from specimens.fields import GRIP, OF_THE_FAILURE, names
from specimens.models import Outcome, PlannedRun, RunState, Specimen, TestRun

# A machine reports the load that it reached, which is not quite the one that was set.
_SAME_LOAD = 0.01
# Of a specimen whose result is taken back.
UNBROKEN = dict.fromkeys(names(OF_THE_FAILURE), "")


def same_load(one: float | None, other: float | None) -> bool:
    return math.isclose(one or 0, other or 0, rel_tol=_SAME_LOAD)


def awaiting(run: TestRun) -> list[PlannedRun]:
    """The unfinished tests that this run is the result of: by its external id, and by its specimen."""
    named = Q(specimen_id=run.specimen_id)
    if run.external_id:
        named |= Q(project_id=run.project_id, external_id=run.external_id) & ~Q(external_id="")
    found = PlannedRun.objects.unfinished().filter(named).order_by()
    return sorted(
        (one for one in found if _has_its_id(run, one) or not _came_before(run, one)),
        key=lambda one: not _has_its_id(run, one),
    )


def _has_its_id(run: TestRun, planned: PlannedRun) -> bool:
    return bool(run.external_id) and run.external_id == planned.external_id


def _came_before(run: TestRun, planned: PlannedRun) -> bool:
    """Whether this is the run-out that the planned test follows, entered late or restored."""
    if run.outcome == Outcome.FAILURE:
        return False
    if not run._state.adding and run.created_at < planned.created_at:
        return True
    day, began = vars(run)["date"], timezone.localdate(planned.started_at or planned.created_at)
    return not same_load(run.load, planned.load) and day is not None and day < began


def complete(run: TestRun, planned: PlannedRun) -> None:
    """Give a new run what its planned test knows, where it says nothing itself."""
    for name in ("machine", "operator", "external_id"):
        setattr(run, name, getattr(run, name) or getattr(planned, name))
    if run.sequence is None and planned.specimen.series_id == run.specimen.series_id:
        run.sequence = planned.sequence


def settle(run: TestRun, tests: list[PlannedRun], *, actor: User | None, reason: str) -> None:
    """The first of `tests` is finished by the run. Another, planned for it too, is withdrawn."""
    is_free = bool(tests) and not PlannedRun.objects.filter(result=run).exists()
    for place, planned in enumerate(tests):
        planned = records.lock(planned)
        if is_free and place == 0:
            planned.state, planned.result = RunState.FINISHED, run
        else:
            planned.archived_at = timezone.now()
        records.write(planned, actor=actor, reason=reason)


def unsettle(planned: PlannedRun, *, actor: User | None, reason: str) -> PlannedRun:
    """Put a finished test back as it was. The caller archives its run."""
    before = planned.history.exclude(state=RunState.FINISHED).order_by("-version").first()
    if (run := planned.result) and planned.external_id and run.external_id == planned.external_id:
        run = records.lock(run)
        run.external_id = ""  # The true result will need it.
        records.write(run, actor=actor, reason=reason)
    planned.state, planned.result = before.state, None
    return records.write(planned, actor=actor, reason=reason)


def require_testable(specimen: Specimen, field: str = "specimen") -> None:
    if specimen.test_runs.filter(outcome=Outcome.FAILURE, archived_at=None).exists():
        raise ValidationError({field: f"Specimen “{specimen}” has failed already. Take another."})
    if vars(specimen)["failure_origin"] == GRIP and specimen.test_runs.filter(archived_at=None).exists():
        raise ValidationError({field: f"Specimen “{specimen}” has broken in the grip. Take another."})
    if other := specimen.planned_runs.unfinished().first():
        raise ValidationError({field: f"Specimen “{specimen}” has a {other.state} test already."})


def stored_as_planned(model: Any, fields: Mapping[str, Any]) -> Specimen | TestRun | None:
    """The record that planning or finishing a test has made, and that a program now sends as a new one."""
    if model is Specimen:
        named = fields["series"].specimens.filter(label=fields.get("label"), archived_at=None, external_id="")
        return next(iter(named.filter(planned_runs__isnull=False).order_by()[:1]), None)
    if model is not TestRun:
        return None
    tests = list(fields["specimen"].planned_runs.filter(archived_at=None).select_related("result"))
    is_awaited = any(one.is_unfinished for one in tests)
    for test in tests:
        run = test.result
        if run is None or run.archived_at or run.external_id not in ("", test.external_id):
            continue
        if run.outcome == Outcome.FAILURE == fields.get("outcome"):
            return run  # A specimen fails once.
        if run.external_id and fields.get("external_id"):
            continue  # The program tells the two apart.
        is_repeated = (run.outcome, run.cycles) == (fields.get("outcome"), fields.get("cycles"))
        if same_load(run.load, fields.get("load")) and (
            is_repeated or (fields.get("external_id") and not is_awaited)
        ):
            return run
    return None
