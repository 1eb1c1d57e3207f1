"""A test from its plan to its result. The steps that need no fit are `specimens.services.planned_runs`."""

import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts import records
from accounts.models import User
from accounts.templatetags.display import plain
from analyses.services.refitting import refit
from analyses.services.upserting import Fields, Written, existing, hold_external_ids
from specimens.fields import GRIP
from specimens.models import Outcome, PlannedRun, RunState, TestRun
from specimens.services import archive_record, create_record, stated_loads, update_record
from specimens.services.activity import note_edit
from specimens.services.planned_results import UNBROKEN, require_testable, unsettle
from specimens.services.planned_runs import (
    change_planned_run,
    lock_planned,
    lock_series,
    plan_run,
    require_unfinished,
    start_run,
    withdraw_run,
)
from specimens.services.stated_units import in_series_units

__all__ = [
    "change_planned_run",
    "doubt_about",
    "finish_run",
    "plan_run",
    "reopen_run",
    "start_run",
    "upsert_planned_run",
    "withdraw_run",
]

# A day is given in the zone of whoever gives it.
_ANY_ZONE = datetime.timedelta(days=1)
# A machine is seldom stopped at the very count.
_NEAR_THE_LIMIT = 0.1


@transaction.atomic
def upsert_planned_run(*, actor: User, fields: Fields) -> Written:
    """`plan_run` for a program, whose `external_id` may name a test that is there already."""
    hold_external_ids(fields["series"].project_id)
    series = lock_series(actor, fields["series"])
    given = in_series_units({**fields, "series": series}, series)
    found = existing(actor, PlannedRun, series.project_id, given.get("external_id", ""))
    if found is None:
        return Written(plan_run(actor=actor, load=given.pop("load", None), **given), "created")
    named = {"series": found.specimen.series, "specimen": found.specimen, "label": found.specimen.label}
    for name, own in named.items():
        if (given.pop(name, None) or own) != own:
            raise ValidationError({name: f"The test with this external id has another {name}."})
    planned, reason = found, given.pop("reason", "")
    if (given.pop("start", False) or given.get("started_at")) and found.state == RunState.PLANNED:
        planned = start_run(
            actor=actor, planned=found, started_at=given.pop("started_at", None), reason=reason
        )
    planned = change_planned_run(actor=actor, record=planned, changes=given, reason=reason)
    return Written(planned, "unchanged" if planned.version == found.version else "updated")


@transaction.atomic
def finish_run(
    *,
    actor: User | None,
    planned: PlannedRun,
    outcome: str,
    cycles: float | None = None,
    date: datetime.date | None = None,
    failure_origin: str = "",
    failure_location: str = "",
    reason: str = "",
    expected_version: int | None = None,
) -> TestRun:
    """Store the result, dated today unless `date` is given, and refit the series.

    A run-out with no `cycles` takes the run-out limit. The same result again gives the run that is stored.
    """
    planned = lock_planned(actor, planned)
    series = planned.specimen.series
    if outcome not in Outcome.values:
        raise ValidationError({"outcome": "Say whether it is a failure or a run-out."})
    if cycles is None and outcome == Outcome.RUNOUT and not failure_origin:
        cycles = series.runout_limit
    if run := planned.result:
        return _same_result(run, outcome, cycles)
    if expected_version not in (None, planned.version):
        raise records.EditConflict(planned)
    require_unfinished(planned)
    if cycles is None and failure_origin:
        raise ValidationError({"cycles": "Enter the cycles at which it broke."})
    if cycles is None:
        why = (
            "at which it failed" if outcome == Outcome.FAILURE else "reached: the series has no run-out limit"
        )
        raise ValidationError({"cycles": f"Enter the cycles {why}."})
    if outcome == Outcome.RUNOUT and failure_origin not in ("", GRIP):
        raise ValidationError({"failure_origin": "A run-out has no failure origin, unless it is the grip."})
    if date and planned.started_at and date < timezone.localdate(planned.started_at) - _ANY_ZONE:
        raise ValidationError({"date": "This is before the test was started."})
    fields = {
        "specimen": planned.specimen,
        "load": planned.load,
        "cycles": cycles,
        "outcome": outcome,
        "date": date or timezone.localdate(),
        "operator": planned.operator or str(actor or ""),
        "external_id": planned.external_id,
    }
    run = create_record(actor=actor, model=TestRun, fields=fields, reason=reason)
    given = {"failure_origin": failure_origin, "failure_location": failure_location}
    if found := {name: value for name, value in given.items() if value}:
        run.specimen = update_record(actor=actor, record=planned.specimen, changes=found, reason=reason)
    refit(actor=actor, series=series)
    return run


def doubt_about(run: TestRun) -> str:
    """A nought too many, or the wrong key, shows against the run-out limit."""
    limit = run.specimen.series.runout_limit
    if not (limit and run.cycles):
        return ""
    if run.cycles > limit * (1 + _NEAR_THE_LIMIT):
        return f"“{run.specimen}” ran past the run-out limit of {plain(limit)} cycles."
    is_whole = run.outcome == Outcome.RUNOUT and vars(run.specimen)["failure_origin"] != GRIP
    if is_whole and run.cycles < limit * (1 - _NEAR_THE_LIMIT):
        return f"“{run.specimen}” was stopped unbroken, short of the run-out limit of {plain(limit)} cycles."
    return ""


def _same_result(run: TestRun, outcome: str, cycles: float | None) -> TestRun:
    if run.archived_at:
        raise records.Conflict("This test is finished, and its run is archived. Restore that, or reopen it.")
    if (run.outcome, run.cycles) != (outcome, cycles):
        stored = f"{run.get_outcome_display().lower()} at {plain(run.cycles)} cycles"
        raise records.Conflict(f"“{run.specimen}” is finished already, as a {stored}. That result stays.")
    return run


@transaction.atomic
def reopen_run(
    *, actor: User | None, planned: PlannedRun, reason: str = "", expected_version: int | None = None
) -> PlannedRun:
    """Take back a result that was a slip: its run is archived, and the test is as it was before."""
    planned = lock_planned(actor, planned, expected_version)
    if (run := planned.result) is None:
        return planned
    specimen, reason = planned.specimen, reason or "Finished by mistake"
    if specimen.archived_at:
        raise records.Conflict("This specimen is archived. Restore it first.")
    if specimen.test_runs.filter(archived_at=None, created_at__gt=run.created_at).exists():
        raise records.Conflict("This specimen has been tested again since. Correct the run instead.")
    archive_record(actor=actor, record=run, reason=reason)
    require_testable(specimen)
    stated_loads.check_planned(planned.load, specimen.series)
    update_record(actor=actor, record=specimen, changes=UNBROKEN, reason=reason)
    planned = unsettle(planned, actor=actor, reason=reason)
    note_edit(planned, "reopened", actor=actor, reason=reason)
    if TestRun.objects.filter(specimen__series=specimen.series, archived_at=None).exists():
        refit(actor=actor, series=specimen.series)
    return planned
