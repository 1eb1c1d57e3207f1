"""Keeping a series' dashboard up with its runs."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from accounts import records
from accounts.models import User
from analyses.models import Analysis
from analyses.models.plan import plan_of
from analyses.procedures.catalog import DEFAULT_MODEL, LIFE_DISTRIBUTION, first_models, get_procedure
from analyses.procedures.curve_catalog import MODEL_COMPARISON, OF_MODELS
from analyses.procedures.procedure import CONFIDENCE, SURVIVAL
from analyses.procedures.strain.procedure import STRAIN_LIFE
from analyses.services.freezing import freeze
from analyses.services.requesting import request_analysis
from models_engine.one_load.loads import is_one_load
from models_engine.planning import Goal
from specimens.models import PlannedRun, Series, TestRun
from specimens.services import grid, update_record

_NEEDING_SEVERAL_LOADS = [one.name for one in (MODEL_COMPARISON, *OF_MODELS)]
_LEVELS = {option.name: option for option in (SURVIVAL, CONFIDENCE)}


def dashboard_analyses(series: Series) -> tuple[Analysis | None, Analysis | None]:
    """The series' newest analysis; and, while that one is under way, a current result to show meanwhile."""
    shown = Analysis.objects.standing().filter(dashboard_of=series)
    latest = list(shown.with_outdated().defer("inputs")[:2])
    if len(latest) == 2 and latest[0].is_active and not vars(latest[1])["outdated"]:
        return latest[0], latest[1]
    return next(iter(latest), None), None


@transaction.atomic
def refit(*, actor: User | None, series: Series) -> list[Analysis]:
    """Fit the series as its dashboard was last fitted, or for the first time.

    In a campaign, which has a plan or planned tests, a model that nobody chose follows the runs and the plan.
    The last analysis is the one to be shown.
    """
    orders = _orders(series)
    return [request_analysis(actor=actor, series=[series], check_first=False, **order) for order in orders]


def _orders(series: Series) -> list[dict[str, Any]]:
    plan = plan_of(series)
    goal = plan.goal if plan else None
    last = _suiting_its_loads(series).defer("result", "fit", "digest").first()
    if last and _has_outgrown(series, last.model):
        return [{"model": STRAIN_LIFE.name}]
    in_campaign = bool(plan) or PlannedRun.objects.filter(specimen__series=series).exists()
    if last and (not in_campaign or _was_chosen(last, goal)):
        return [{"model": last.model, "options": last.options, "seed": last.seed}]
    models = first_models(freeze([series]), goal, in_campaign=in_campaign)
    if last and (not models or last.model == models[-1]):
        return [{"model": last.model, "options": _levels(last.model, last, goal), "seed": last.seed}]
    return [{"model": model, "options": _levels(model, last, goal)} for model in models]


def _was_chosen(analysis: Analysis, goal: Goal | None) -> bool:
    """Whether it differs from what its runs would have got by themselves, other than in its levels."""
    inputs = analysis.read_inputs()
    unasked = first_models(inputs), *(first_models(inputs, one, in_campaign=True) for one in {None, goal})
    if (analysis.model,) not in [models[-1:] for models in unasked]:
        return True
    usual = analysis.procedure.parse_options({})
    return any(value != usual.get(name) for name, value in analysis.options.items() if name not in _LEVELS)


def _levels(model: str, last: Analysis | None, goal: Goal | None) -> dict[str, float]:
    """The survival and confidence that somebody set on the dashboard, or else those of the plan."""
    earlier = {name: last.options[name] for name in _LEVELS if name in last.options} if last else {}
    if goal and all(value == _LEVELS[name].default for name, value in earlier.items()):
        wanted = {name: getattr(goal, name) for name in _LEVELS}
        if all((one.minimum or 0) <= wanted[name] <= (one.maximum or 1) for name, one in _LEVELS.items()):
            earlier = wanted
    taken = {option.name for option in get_procedure(model).options}
    return {name: value for name, value in earlier.items() if name in taken}


def _has_outgrown(series: Series, model: str) -> bool:
    """A series in strain control makes do with a plain curve only until its runs first give the constants."""
    return (
        series.quantity.kind == "strain"
        and model in (DEFAULT_MODEL, MODEL_COMPARISON.name)
        and not Analysis.objects.filter(dashboard_of=series, model=STRAIN_LIFE.name).exists()
        and STRAIN_LIFE.starts(freeze([series]))
    )


def _suiting_its_loads(series: Series) -> QuerySet[Analysis]:
    """Its earlier dashboards. A second load ends a life distribution, and a single one ends an S-N curve."""
    earlier = Analysis.objects.filter(dashboard_of=series)
    runs = TestRun.objects.filter(
        specimen__series=series, archived_at=None, excluded=False, blocks__isnull=True
    )
    if not (loads := list(runs.order_by().values_list("load", flat=True).distinct())):
        return earlier
    if is_one_load([load for load in loads if load]):
        return earlier.exclude(model__in=_NEEDING_SEVERAL_LOADS)
    return earlier.exclude(model=LIFE_DISTRIBUTION.name)


@transaction.atomic
def change_run(
    *,
    actor: User,
    record: TestRun,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> TestRun:
    """Edit a run. Excluding it, or taking it back in, refits its series."""
    if changes.get("excluded") is False:
        changes = {**changes, "exclusion_reason": ""}
    run = update_record(
        actor=actor,
        record=record,
        changes=changes,
        reason=reason or _exclusion_note(record, changes),
        expected_version=expected_version,
    )
    if run.excluded != record.excluded:
        refit(actor=actor, series=run.specimen.series)
    return run


@transaction.atomic
def save_grid(
    *, actor: User, series: Series, rows: Sequence[grid.Row], load_quantity: str, reason: str
) -> int:
    """Save the edited rows, and refit once if that changed what a fit uses."""
    saved = grid.save_rows(actor=actor, series=series, rows=rows, load_quantity=load_quantity, reason=reason)
    if saved and records.lock(series).data_version != series.data_version:
        refit(actor=actor, series=series)
    return saved


def _exclusion_note(run: TestRun, changes: Mapping[str, Any]) -> str:
    if changes.get("excluded", run.excluded) == run.excluded:
        return ""
    return "Taken back into the fit" if run.excluded else str(changes.get("exclusion_reason", ""))
