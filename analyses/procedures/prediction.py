"""The calculator: life at a load, strength at a life, or the largest covariate that both allow."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from analyses.procedures.covariates import ALL_COVARIATES
from analyses.results import formatting
from analyses.results.inputs import Inputs
from analyses.results.result_types import StoredFit
from models_engine import Curve, FitError
from specimens.importing.text import listed
from specimens.quantities import Quantity

INTERVAL_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Question:
    """Of `load`, `cycles` and any covariate with a limit, the one left out is the answer."""

    load: float | None = None
    cycles: float | None = None
    survival: float = 0.5
    confidence: float | None = None
    covariates: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, asked: Mapping[str, Any]) -> "Question":
        """From flat names, as a form, a request or the command line gives them. A zero is a value."""
        given = {name: value for name, value in asked.items() if value is not None and value != ""}
        covariates: dict[str, Any] = {name: given.pop(name) for name in ALL_COVARIATES if name in given}
        return cls(**given, covariates=covariates)


@dataclass(frozen=True)
class Detail:
    """Something that was worked out on the way to an answer, such as the stress at a notch."""

    name: str
    title: str
    value: float
    unit: str


@dataclass(frozen=True)
class Prediction:
    """`value` answers the question as asked: it is `estimate`, or with a confidence, its lower bound."""

    question: Question
    solved_for: str
    value: float
    estimate: float
    interval: tuple[float, float] | None
    parts: Mapping[str, float]
    load_quantity: str
    load_unit: str
    extrapolated: bool
    warnings: tuple[str, ...]
    is_largest_tested: bool = False
    details: tuple[Detail, ...] = ()


@dataclass(frozen=True)
class Predictor:
    """`curve` is there if the answers come from one, and `warnings` then hold for all of them."""

    parameters: Mapping[str, float]
    answer: Callable[[Question], Prediction]
    curve: Curve | None = None
    warnings: Sequence[str] = ()


def curve_predictor(curve: Curve, inputs: Inputs, stored: StoredFit | None = None) -> Predictor:
    of_fit = stored["warnings"] if stored else curve.warnings
    standing_warnings = (*inputs.cautions(curve.covariate_names), *inputs.pooling_warnings(curve), *of_fit)
    return Predictor(
        curve.parameters, partial(answer, curve, inputs.quantity, standing_warnings), curve, standing_warnings
    )


def _left_out(known: Mapping[str, float | None]) -> str:
    """The one quantity that is not given, and so is the answer."""
    unknown = [name for name, value in known.items() if value is None]
    if len(unknown) == 1:
        return unknown[0]
    if len(known) == 2:
        raise FitError("Give either a load, to get a life, or cycles, to get a strength.")
    how_many, which = ("two", "The third") if len(known) == 3 else ("all but one", "That one")
    raise FitError(f"Give {how_many} of {listed(list(known))}. {which} is the answer.")


def answer(
    curve: Curve, quantity: Quantity, standing_warnings: Sequence[str], question: Question
) -> Prediction:
    """`standing_warnings` hold for every answer from this curve."""
    notes: list[str] = []
    limits = {one.name: one.limit for one in curve.covariates if one.limit}
    known: dict[str, Any] = {"load": question.load, "cycles": question.cycles}
    known |= {name: question.covariates.get(name) for name in limits}
    solved_for = _left_out(known)
    survival, covariates = question.survival, dict(question.covariates)
    solve: Any
    bounds: Any = None
    if solved_for == "cycles":
        solve, bounds = partial(curve.life, known["load"]), partial(curve.life_interval, known["load"])
    elif solved_for == "load":
        solve, bounds = (
            partial(curve.strength, known["cycles"]),
            partial(curve.strength_interval, known["cycles"]),
        )
    else:
        solve = partial(limits[solved_for].solve, curve, known["load"], known["cycles"])
    estimate = float(solve(survival, **covariates))
    value = float(solve(survival, question.confidence, **covariates))
    interval = None
    if curve.has_scatter and bounds is not None:
        low, high = bounds(survival, INTERVAL_CONFIDENCE, **covariates)
        interval = float(low), float(high)
    parts = curve.life_parts(known["load"], **covariates) if solved_for == "cycles" else {}

    known[solved_for] = value if 0 < value < math.inf else None
    covariates |= {name: known[name] for name in limits if known[name] is not None}
    is_largest = solved_for in limits and math.isclose(value, curve.runs.columns[solved_for].max())
    outside = curve.range_warnings(stress=known["load"], cycles=known["cycles"], **covariates)
    if value == 0:
        notes.append("These runs cannot show any safe value at this survival and confidence.")
    elif math.isinf(value):
        notes.append("An unlimited life is the model's claim. The tests show only the cycles that they ran.")
    elif is_largest:
        notes.append(limits[solved_for].at_largest.format(value=ALL_COVARIATES[solved_for].words(value)))
    return Prediction(
        question=question,
        solved_for=solved_for,
        value=value,
        estimate=estimate,
        interval=interval,
        parts={name: float(life) for name, life in parts.items()},
        load_quantity=quantity.name,
        load_unit=quantity.unit,
        extrapolated=bool(outside),
        warnings=(*outside, *notes, *standing_warnings),
        is_largest_tested=is_largest,
    )


def as_json(prediction: Prediction) -> dict[str, Any]:
    """JSON has no infinity, so an unlimited value is None, with a flag."""
    asked, interval = prediction.question, None
    if prediction.interval:
        low, high = prediction.interval
        interval = {
            "confidence": INTERVAL_CONFIDENCE,
            "low": _finite(low),
            "high": _finite(high),
            "low_unlimited": math.isinf(low),
            "high_unlimited": math.isinf(high),
        }
    known = {"load": asked.load, "cycles": asked.cycles, **dict.fromkeys(ALL_COVARIATES), **asked.covariates}
    return {
        "solved_for": prediction.solved_for,
        **known,
        prediction.solved_for: _finite(prediction.value),
        "unlimited": math.isinf(prediction.value),
        "load_quantity": prediction.load_quantity,
        "load_unit": prediction.load_unit,
        "survival": asked.survival,
        "confidence": asked.confidence,
        "interval": interval,
        "parts": {name: _finite(life) for name, life in prediction.parts.items()},
        "details": {one.name: _finite(one.value) for one in prediction.details},
        "extrapolated": prediction.extrapolated,
        "warnings": list(prediction.warnings),
    }


def as_lines(*predictions: Prediction) -> list[dict[str, str]]:
    """For people. Several answers at one load, such as the median and a bound, share their details."""
    details = [
        {"title": one.title, "text": f"{formatting.load(one.value)} {one.unit}".rstrip(), "detail": ""}
        for prediction in predictions[-1:]
        for one in prediction.details
    ]
    return [*(line for prediction in predictions for line in _answer_lines(prediction)), *details]


def _answer_lines(prediction: Prediction) -> list[dict[str, str]]:
    """The estimate and its interval, the stages of a median life, and any bound."""
    asked = prediction.question
    number = {"cycles": formatting.life, "load": formatting.load}.get(
        prediction.solved_for, partial(formatting.significant, digits=3)
    )
    covariate = ALL_COVARIATES.get(prediction.solved_for)
    unit = (
        covariate.unit
        if covariate
        else {"cycles": "cycles", "load": prediction.load_unit}[prediction.solved_for]
    )

    def line(title: str, value: float, detail: str = "") -> dict[str, str]:
        text = "none" if value == 0 else number(value) + (f" {unit}" if math.isfinite(value) else "")
        return {"title": title, "text": text, "detail": detail}

    # What holds for this answer alone stands in its line, so that it is not read of the one beside it.
    own = (
        [covariate.limit.largest_label]
        if prediction.is_largest_tested and covariate and covariate.limit
        else []
    )
    own += ["extrapolated"] if prediction.extrapolated else []
    interval = (
        [f"95 % interval {' to '.join(map(number, prediction.interval))}"] if prediction.interval else []
    )
    title = "Median" if asked.survival == 0.5 else f"{formatting.percent(asked.survival)} survival"
    lines = [
        line(title, prediction.estimate, "; ".join(interval + (own if asked.confidence is None else [])))
    ]
    if asked.survival == 0.5:
        lines += [line(name.replace("_", " ").capitalize(), life) for name, life in prediction.parts.items()]
    if asked.confidence is not None:
        label = formatting.design_label(asked.survival, asked.confidence)
        kind = "at most" if covariate else "lower bound"
        lines.append(line(f"Design {label}", prediction.value, "; ".join([kind, *own])))
    return lines


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def reproduces(found: Mapping[str, float], stored: Mapping[str, float]) -> bool:
    """Allows for another processor or SciPy release, and for nothing an engineer would notice."""
    return all(
        math.isclose(found.get(name, math.nan), value, rel_tol=1e-4, abs_tol=1e-40)
        for name, value in stored.items()
    )
