"""Saving, changing and dropping a series' plan, and putting its loads on the series."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts import records
from accounts.models import Project, User
from analyses.models import Plan
from analyses.models.plan import PlanKind
from analyses.services.planning.outlook import OPTIONAL_FIELDS, USED, Outlook, specimens_used, work_out
from analyses.services.planning.planned_runs import plan_run
from analyses.services.refitting import dashboard_analyses, refit
from analyses.services.upserting import existing, hold_external_ids
from models_engine.planning.load_levels import CORRECTED_AFTER
from models_engine.planning.no_failures import NoFailuresPlan
from specimens.models import PlannedRun, Series
from specimens.services import create_record, update_record
from specimens.services.activity import note_edit
from specimens.services.planned_runs import lock_series

MOST_AT_ONCE = 50

Fields = Mapping[str, Any]


@transaction.atomic
def plan_new_series(*, actor: User | None, project: Project, series_fields: Fields, fields: Fields) -> Plan:
    without_load = fields.get("kind") == PlanKind.NO_FAILURES and not fields.get("load")
    made = {**series_fields, "project": project, "without_load": without_load}
    series = create_record(actor=actor, model=Series, fields=made, reason="Planned")
    return create_plan(actor=actor, series=series, fields=fields)


@transaction.atomic
def create_plan(
    *, actor: User | None, series: Series, fields: Fields, conditions: Fields | None = None, reason: str = ""
) -> Plan:
    """`conditions` are set on the series, such as its run-out limit. A dropped plan is written over."""
    series = lock_series(actor, series)
    plan = Plan.objects.filter(series=series).first() or Plan(project_id=series.project_id, series=series)
    if not plan._state.adding:
        if not plan.archived_at:
            raise records.Conflict("This series has a plan already. Change that one.")
        anew = ("survival", "confidence", "machines", *OPTIONAL_FIELDS)
        records.assign(plan, {"archived_at": None, **{name: getattr(Plan(), name) for name in anew}})
    records.assign(plan, fields)
    return _write(plan, "created", _with_conditions(actor, series, conditions), actor, reason)


@transaction.atomic
def change_plan(
    *,
    actor: User | None,
    record: Plan,
    changes: Fields,
    conditions: Fields | None = None,
    reason: str = "",
    expected_version: int | None = None,
) -> Plan:
    """A new kind empties the fields that only the old one had a use for."""
    series = lock_series(actor, record.series)
    plan = records.lock(record, expected_version)
    if plan.archived_at:
        raise records.Conflict("This plan was dropped. Restore it first.")
    unused = dict.fromkeys(set(OPTIONAL_FIELDS) - set(USED.get(changes.get("kind", plan.kind), ())))
    changed = records.assign(plan, {**unused, **changes})
    if "series" in changed:
        raise ValidationError({"series": "A plan cannot move to another series."})
    series = _with_conditions(actor, series, conditions)
    if changed:
        return _write(plan, "changed", series, actor, reason)
    if conditions:
        work_out(plan=plan, series=series)
        _keep_result_current(actor, series)
    return plan


@transaction.atomic
def upsert_plan(*, actor: User, fields: Fields) -> tuple[Plan, bool]:
    """Create a plan, or change the one with this `external_id`. The flag says whether it is new."""
    fields = dict(fields)
    series, reason = fields.pop("series"), fields.pop("reason", "")
    hold_external_ids(series.project_id)
    if found := existing(actor, Plan, series.project_id, fields.get("external_id", "")):
        return change_plan(
            actor=actor, record=found, changes={**fields, "series": series}, reason=reason
        ), False
    return create_plan(actor=actor, series=series, fields=fields, reason=reason), True


@transaction.atomic
def drop_plan(
    *,
    actor: User | None,
    record: Plan,
    archived: bool = True,
    reason: str = "",
    expected_version: int | None = None,
) -> Plan:
    """Or restore it. The series keeps its runs, and its planned tests."""
    lock_series(actor, record.series)
    plan = records.lock(record, expected_version)
    if archived == bool(plan.archived_at):
        return plan
    plan.archived_at = timezone.now() if archived else None
    records.write(plan, actor=actor, reason=reason)
    note_edit(plan, "archived" if archived else "restored", actor=actor, reason=reason)
    return plan


def offered_counts(outlook: Outlook) -> list[int]:
    """How many tests to offer at once: those up to the next correction of the loads, and all."""
    left = min(len(outlook.tests), MOST_AT_ONCE)
    until_corrected = [count - outlook.used for count in CORRECTED_AFTER if outlook.schedule]
    return sorted({*[count for count in until_corrected if 0 < count < left][:1], left} - {0})


@transaction.atomic
def put_on_series(*, actor: User | None, plan: Plan, loads: list[float | None]) -> list[PlannedRun]:
    """Plan its next tests. `loads` are those that the actor saw, so that no others are planned unseen."""
    series = lock_series(actor, plan.series)
    plan = records.lock(plan)
    if plan.archived_at:
        raise records.Conflict("This plan was dropped. Restore it first.")
    if not 1 <= len(loads) <= MOST_AT_ONCE:
        raise ValidationError(f"Plan from 1 to {MOST_AT_ONCE} tests at a time.")
    tests = work_out(plan=plan, series=series).tests[: len(loads)]
    if [test.load for test in tests] != loads:
        raise records.Conflict("The plan's next loads have changed since you read them. Look at them again.")
    return [
        plan_run(
            actor=actor,
            series=series,
            load=test.load,
            expected_cycles=float(f"{test.cycles:.3g}") if plan.goal else test.cycles,
            reason="From the plan",
        )
        for test in tests
    ]


def _with_conditions(actor: User | None, series: Series, conditions: Fields | None) -> Series:
    if not conditions:
        return series
    return update_record(actor=actor, record=series, changes=conditions, reason="Set in its plan")


def _write(plan: Plan, action: str, series: Series, actor: User | None, reason: str) -> Plan:
    worked_out = work_out(plan=plan, series=series).worked_out
    if isinstance(worked_out, NoFailuresPlan):
        if plan.load and series.without_load:
            raise ValidationError({"load": "This series states no loads. Leave the load empty."})
        if not plan.load and not series.without_load:
            raise ValidationError({"load": "This series' runs have a load. Give that of the test."})
        # Once tests have begun, the limit says where they were stopped, and must stay.
        if not specimens_used(series):
            series = _with_conditions(actor, series, {"runout_limit": worked_out.cycles})
    plan.series = series
    records.write(plan, actor=actor, reason=reason)
    note_edit(plan, action, actor=actor, reason=reason)
    _keep_result_current(actor, series)
    return plan


def _keep_result_current(actor: User | None, series: Series) -> None:
    """A plan's run-out limit outdates the series' result, and the goal is judged by that result."""
    shown, _ = dashboard_analyses(series)
    if shown and vars(shown)["outdated"]:
        refit(actor=actor, series=series)
