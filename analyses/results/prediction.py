"""The calculator: life at a load, or strength at a life."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.results.inputs import Inputs
from models_engine import Curve, FitError

INTERVAL_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Question:
    """Give `load` or `cycles`; the other one is the answer."""

    load: float | None = None
    cycles: float | None = None
    survival: float = 0.5
    confidence: float | None = None
    covariates: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Prediction:
    """`value` answers the question as asked: it is `estimate`, or with a confidence, its lower bound."""

    question: Question
    solved_for: str
    value: float
    estimate: float
    interval: tuple[float, float] | None
    load_quantity: str
    load_unit: str
    extrapolated: bool
    warnings: tuple[str, ...]


def answer(curve: Curve, inputs: Inputs, question: Question, notes: Sequence[str] = ()) -> Prediction:
    if (question.load is None) == (question.cycles is None):
        raise FitError("Give either a load, to get a life, or cycles, to get a strength.")
    solve: Any
    bounds: Any
    if question.load is not None:
        given, solved_for, solve, bounds = question.load, "cycles", curve.life, curve.life_interval
    else:
        assert question.cycles is not None
        given, solved_for, solve, bounds = question.cycles, "load", curve.strength, curve.strength_interval
    survival, covariates = question.survival, question.covariates
    estimate = float(solve(given, survival, **covariates))
    value = float(solve(given, survival, question.confidence, **covariates))
    interval = None
    if curve.has_scatter:
        low, high = bounds(given, survival, INTERVAL_CONFIDENCE, **covariates)
        interval = float(low), float(high)
    load, cycles = (given, value) if solved_for == "cycles" else (value, given)
    outside = curve.range_warnings(
        stress=load if 0 < load < math.inf else None,
        cycles=cycles if 0 < cycles < math.inf else None,
        **covariates,
    )
    if value == 0:
        notes = [*notes, "These runs cannot show any safe value at this survival and confidence."]
    return Prediction(
        question=question,
        solved_for=solved_for,
        value=value,
        estimate=estimate,
        interval=interval,
        load_quantity=inputs.load_quantity,
        load_unit=inputs.quantity.unit,
        extrapolated=bool(outside),
        warnings=(*outside, *notes, *inputs.cautions(), *curve.warnings),
    )


def reproduces(curve: Curve, stored: Mapping[str, float]) -> bool:
    """Allows for another processor or SciPy release, and for nothing an engineer would notice."""
    return all(
        math.isclose(curve.parameters.get(name, math.nan), value, rel_tol=1e-4, abs_tol=1e-6)
        for name, value in stored.items()
    )
