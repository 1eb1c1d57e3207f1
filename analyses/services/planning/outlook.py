"""Working a plan out. It need not be saved, and nor need its series."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef

from analyses.models import Plan
from analyses.models.plan import PlanKind
from analyses.procedures.planning.answer import Answer
from analyses.procedures.planning.campaign import campaign_answer, goal_in_words
from analyses.procedures.planning.goal_check import FEWEST_RUNS
from analyses.procedures.planning.no_failures import no_failures_answer
from analyses.results import formatting
from analyses.services.freezing import freeze
from models_engine import FitError
from models_engine.planning.campaign import CampaignPlan, Schedule, Test, plan_campaign
from models_engine.planning.no_failures import NoFailuresPlan, plan_no_failures
from specimens.models import PlannedRun, Series, TestRun

GUESS_FIELDS = ("guess_strength", "guess_life", "guess_slope", "guess_scatter", "guess_doubt")
# Those of a plan's optional fields that each kind has a use for. Those in `NEEDED` must be given.
USED: dict[str, tuple[str, ...]] = {
    PlanKind.STRENGTH: ("life", "margin", *GUESS_FIELDS),
    PlanKind.LIMIT: ("margin", "guess_strength", "guess_scatter", "guess_doubt"),
    PlanKind.LIFE: ("load", "margin", *GUESS_FIELDS),
    PlanKind.CURVE: ("margin", *GUESS_FIELDS),
    PlanKind.NO_FAILURES: ("life", "load", "weibull_shape"),
}
OPTIONAL_FIELDS = ("life", "load", "margin", *GUESS_FIELDS, "weibull_shape")
NEEDED: dict[str, tuple[str, ...]] = {
    PlanKind.STRENGTH: ("life", "guess_strength", "guess_life"),
    PlanKind.LIMIT: ("guess_strength",),
    PlanKind.LIFE: ("load", "guess_strength", "guess_life"),
    PlanKind.CURVE: ("guess_strength", "guess_life"),
    PlanKind.NO_FAILURES: ("life",),
}
PLAN_FIELDS = ("kind", "survival", "confidence", "specimens", "machines", *OPTIONAL_FIELDS)
_FIELD_OF_OPTION = {
    "parts": "specimens",
    "shape": "weibull_shape",
    "slope": "guess_slope",
    "scatter": "guess_scatter",
}


@dataclass(frozen=True)
class ProofTest:
    """As a campaign's `Test`, but it need not state its load."""

    place: int
    load: float | None
    cycles: float


@dataclass(frozen=True)
class Outlook:
    """`used` counts the specimens that have a result or a planned test. `tests` are those still to plan."""

    plan: Plan
    series: Series
    worked_out: CampaignPlan | NoFailuresPlan
    used: int
    schedule: Schedule | None

    @property
    def tests(self) -> tuple[Test | ProofTest, ...]:
        if self.schedule:
            return self.schedule.tests
        assert isinstance(self.worked_out, NoFailuresPlan)
        places = range(self.used + 1, self.worked_out.parts + 1)
        return tuple(ProofTest(place, self.plan.load, self.worked_out.cycles) for place in places)

    @cached_property
    def answer(self) -> Answer:
        quantity = self.series.quantity
        if isinstance(self.worked_out, NoFailuresPlan):
            # Until tests begin, saving the plan sets the limit.
            limit = self.series.runout_limit if self.used else None
            return no_failures_answer(self.worked_out, quantity, limit)
        assert self.schedule is not None
        frequency = vars(self.series)["frequency"]
        return campaign_answer(self.worked_out, self.schedule, quantity, frequency, self.plan.machines)


def work_out(*, plan: Plan, series: Series) -> Outlook:
    """A stored series' results correct the loads. Any fault is a `ValidationError` that names its field."""
    _require_fields_of_its_kind(plan)
    is_stored = not series._state.adding
    used = specimens_used(series) if is_stored else 0
    common: dict[str, Any] = {"frequency": vars(series)["frequency"], "machines": plan.machines}
    with _at_fields(prefix="guess_"):
        guess = plan.guess
    with _at_fields():
        if (goal := plan.goal) is None:
            asked = {name: getattr(plan, name) for name in ("life", "survival", "confidence")}
            proof = plan_no_failures(parts=plan.specimens, shape=plan.weibull_shape, **asked, **common)
            return Outlook(plan, series, proof, used, None)
        if series.without_load:
            raise ValidationError(
                {"kind": "This series states no loads, so it cannot show a strength or a curve."}
            )
        if series.runout_limit is None:
            raise ValidationError({"runout_limit": "Give the series a run-out limit: a plan needs one."})
        assert guess is not None
        campaign = plan_campaign(
            goal=goal,
            guess=guess,
            specimens=plan.specimens,
            runout_limit=series.runout_limit,
            fewest_to_meet=FEWEST_RUNS[goal.kind],
            **common,
        )
        return Outlook(plan, series, campaign, used, campaign.schedule(used=used, **_results(series, used)))


def specimens_used(series: Series) -> int:
    """Those with a result, even an excluded one, or with a test that is planned or running."""
    tested = Exists(TestRun.objects.filter(specimen=OuterRef("pk"), archived_at=None))
    spoken_for = Exists(PlannedRun.objects.unfinished().filter(specimen=OuterRef("pk")))
    return series.specimens.filter(tested | spoken_for, archived_at=None).count()


def purpose(plan: Plan, series: Series) -> str:
    """The goal, in a few words."""
    if goal := plan.goal:
        return goal_in_words(goal, series.quantity.unit)
    label, life = formatting.design_label(plan.survival, plan.confidence), formatting.round_cycles(plan.life)
    at_load = f" and {formatting.load(plan.load)} {series.quantity.unit}" if plan.load else ""
    return f"{label} at {life}{at_load}, by a test with no failures"


def _results(series: Series, used: int) -> dict[str, Any]:
    if not used:
        return {}
    runs = freeze([series]).constant_amplitude().included().having("load").having("cycles")
    return {"stress": runs.load, "cycles": runs.cycles, "runout": runs.runout}


def _require_fields_of_its_kind(plan: Plan) -> None:
    plan.clean_fields(exclude=["project", "series"])
    kind, errors = PlanKind(plan.kind), {}
    for name in OPTIONAL_FIELDS:
        if getattr(plan, name) is None and name in NEEDED[kind]:
            errors[name] = f"The goal “{kind.label}” needs this."
        elif getattr(plan, name) is not None and name not in USED[kind]:
            errors[name] = f"The goal “{kind.label}” has no use for this. Leave it empty."
    for name, least in (("survival", 0.5), ("confidence", 0.5), ("margin", 0.01)):
        if (share := getattr(plan, name)) is not None and not least <= share < 1:
            errors[name] = f"The {name} must be at least {least:g} ({100 * least:g} %), and short of all."
    if errors:
        raise ValidationError(errors)


@contextmanager
def _at_fields(prefix: str = "") -> Iterator[None]:
    try:
        yield
    except FitError as error:
        if not error.options:
            raise ValidationError(str(error)) from error
        name = error.options[0]
        raise ValidationError(
            {prefix + name if prefix else _FIELD_OF_OPTION.get(name, name): str(error)}
        ) from error
