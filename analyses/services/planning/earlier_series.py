"""A guess from the curve of an earlier series."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from scipy.special import ndtr

from accounts.access import visible
from accounts.models import User
from accounts.records import Conflict
from analyses.models import Analysis, Plan
from analyses.models.plan import PlanKind
from analyses.procedures.prediction import Question
from analyses.results import formatting
from analyses.services.planning.outlook import USED
from analyses.services.predicting import predict
from models_engine import FitError
from models_engine.stats.linear.regression import straight_line
from specimens.models import Series, Status
from specimens.quantities import conversion_factor

_ONE_SIGMA_SHORT = float(ndtr(1))


@dataclass(frozen=True)
class TakenGuess:
    """`fields` are a plan's. `remarks` may name the earlier series, so they are for the actor alone."""

    fields: dict[str, float | None]
    remarks: list[str]


def series_with_a_curve(user: User) -> QuerySet[Series]:
    fitted = Analysis.objects.standing().filter(dashboard_of=OuterRef("pk"), status=Status.DONE)
    return visible(user, Series).filter(Exists(fitted), archived_at=None)


def guess_from(*, actor: User, earlier: Series, plan: Plan, series: Series) -> TakenGuess:
    """Read the earlier series' curve near the plan's goal, in the load quantity of `series`."""
    if plan.kind == PlanKind.NO_FAILURES:
        raise _refusal("A test with no failures takes no guess.")
    seen: Any = visible(actor, Analysis)
    analysis = seen.standing().filter(dashboard_of=earlier, status=Status.DONE).first()
    if analysis is None or not analysis.can_predict:
        raise _refusal("That series has no fitted curve to take a guess from.")
    inputs = analysis.read_inputs()
    # The analysis' own copy says what its numbers mean, even if the series was relabelled since.
    ratio, quantity = inputs.series[0].get("stress_ratio"), inputs.quantity
    if ratio is not None and series.stress_ratio is not None and not math.isclose(ratio, series.stress_ratio):
        raise _refusal(
            f"That series was tested at R = {ratio:g}, and this one is at R = {series.stress_ratio:g}. "
            "Strength changes with the ratio in a way that one curve cannot tell. Type a guess instead."
        )
    factor = conversion_factor(quantity, series.quantity, series.stress_ratio if ratio is None else ratio)
    if factor is None:
        why = " without a stress ratio below 1" if quantity.kind == series.quantity.kind else ""
        raise _refusal(
            f"Its {quantity.title.lower()} cannot be turned into a {series.quantity.title.lower()}{why}."
        )
    try:
        fields, extrapolated = _read_curve(analysis, plan, series, factor)
    except (FitError, Conflict) as error:
        raise _refusal(f"Its curve gives no guess for this goal. {error}") from error
    remarks = [f"The guess is from “{earlier}”{', which is simulated' if inputs.simulated else ''}."]
    if factor != 1:
        remarks.append(f"Its {quantity.title.lower()} was multiplied by {formatting.load(factor)}.")
    if (ratio is None) != (series.stress_ratio is None):
        remarks.append("Only one of the two states its stress ratio. They are taken to be the same.")
    if extrapolated:
        remarks.append("The goal lies outside what that series tested, so the guess is rough.")
    return TakenGuess({name: value for name, value in fields.items() if name in USED[plan.kind]}, remarks)


def _read_curve(
    analysis: Analysis, plan: Plan, series: Series, factor: float
) -> tuple[dict[str, float | None], bool]:
    runs = analysis.read_inputs().constant_amplitude().included().having("load").having("cycles")
    loads, lives = np.log10(runs.load[~runs.runout]), np.log10(runs.cycles[~runs.runout])
    slope = None
    if plan.kind == PlanKind.LIMIT:
        if (life := series.runout_limit) is None:
            raise ValidationError({"runout_limit": "Give the run-out limit first."})
    else:
        if analysis.model == "staircase" or len(set(loads)) < 2:
            raise FitError("It has no lives at several loads.")
        slope = -straight_line(loads, lives)[1]
        life = plan.life if plan.kind == PlanKind.STRENGTH and plan.life else _rounded(10 ** lives.mean(), 1)
        if plan.kind == PlanKind.LIFE and plan.load:
            at_load = predict(analysis=analysis, question=Question(load=plan.load / factor)).value
            life = _rounded(at_load, 2) if 1 <= at_load <= 10 ** lives.max() else life
    median = predict(analysis=analysis, question=Question(cycles=life))
    if not 0 < median.value < math.inf or (slope is not None and slope < 0.5):
        raise FitError("It shows no strength that falls with life.")
    try:
        short = predict(analysis=analysis, question=Question(cycles=life, survival=_ONE_SIGMA_SHORT)).value
    except FitError:
        short = 0  # It has no scatter, and the usual one stands in.
    has_scatter = 0.1 < short / median.value < 0.999
    fields = {
        "guess_strength": _rounded(median.value * factor),
        "guess_life": life,
        "guess_slope": slope and _rounded(slope),
        "guess_scatter": _rounded(math.log10(median.value / short), 2) if has_scatter else None,
    }
    return fields, median.extrapolated


def _rounded(value: float, figures: int = 3) -> float:
    return float(f"{value:.{figures}g}")


def _refusal(message: str) -> ValidationError:
    return ValidationError({"guess_from": message})
