"""From a curve to its points and constants."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from models_engine.curve import Curve
from models_engine.entered import EnteredCurve
from models_engine.errors import FitError
from models_engine.handover import libraries
from models_engine.handover.approximation import Target
from models_engine.handover.broken_line import ROUNDING, trace
from models_engine.handover.libraries import Constants
from models_engine.handover.lives import PER_DECADE, checked_lives, life_grid, usual_span
from models_engine.handover.points import Points, points_of, remarks_on
from models_engine.handover.subject import Subject, amplitude_factor, require_own_measure, scatter_spans
from models_engine.life.staircase import StaircaseCurve
from models_engine.probabilities import checked_probability
from models_engine.runs import finite
from models_engine.values import Flags, Floats, ReadOnlyDict, read_only, spaced

USUAL_SURVIVAL, USUAL_CONFIDENCE = 0.9, 0.95
_NO_RATIO = "A maximum gives an amplitude or a range only with one stress ratio, below 1."


@dataclass(frozen=True, eq=False)
class Handover:
    """What `hand_on` gives. `points`, `pylife` and `py_fatigue` each map "median" and "design" to their own.

    One that cannot be had is absent, and `omissions` says why.

    Attributes:
        lives: In cycles, rising.
        measure: Of the points. pyLife's constants are always amplitudes, and py-fatigue's are ranges.
        warnings: On what is extrapolated or level. The fit's own are in `Curve.warnings`.

    Example:
        >>> from models_engine import entered_curve
        >>> from models_engine.handover import hand_on
        >>> found = hand_on(entered_curve(weld_class=90, convention="iiw"), measure="range")
        >>> list(found.points), found.omissions
        (['design'], ('There is no median: the curve was entered for another survival, with no scatter.',))
    """

    lives: Floats
    measure: str
    points: Mapping[str, Points]
    pylife: Mapping[str, Constants]
    py_fatigue: Mapping[str, Constants]
    omissions: tuple[str, ...]
    warnings: tuple[str, ...]


def hand_on(
    curve: Curve,
    *,
    measure: str,
    lives: ArrayLike | None = None,
    give_as: str | None = None,
    survival: float | None = None,
    confidence: float | None = None,
    stress_ratio: float | None = None,
    **covariates: Any,
) -> Handover:
    """The median and the design curve as points, and as constants for pyLife and py-fatigue.

    Args:
        curve: From `fit`, `compare_models` or `entered_curve`.
        measure: What the curve's loads are: "amplitude", "range" or "maximum".
        lives: From 2 to 200, in cycles; see `life_grid`. By default, the decades that were tested. The
            constants are made for the range from the first to the last.
        give_as: The measure of the points. By default it is the curve's own.
        survival: Of the design curve. By default 0.9, or that of an entered curve.
        confidence: Of the design curve. By default 0.95. An entered curve takes none.
        stress_ratio: R, which a maximum needs to be converted, and a Walker curve to predict.
        **covariates: As for `Curve.strength`, with one value each.

    Example:
        >>> from models_engine import fit
        >>> from models_engine.handover import hand_on
        >>> curve = fit("basquin", stress=[400, 400, 200, 200], cycles=[0.8e4, 1.25e4, 0.8e6, 1.25e6])
        >>> found = hand_on(curve, measure="amplitude", give_as="range", lives=[1e4, 1e6, 1e7])
        >>> found.points["median"].loads.round().tolist(), found.points["median"].extrapolated.tolist()
        ([800.0, 400.0, 283.0], [False, False, True])
        >>> round(found.pylife["median"].values["k_2"], 2), found.pylife["design"].departure.is_safe
        (6.64, True)
    """
    require_lives(curve)
    ratio = None if stress_ratio is None else float(finite("stress_ratio", stress_ratio))
    give_as = give_as or measure
    to_amplitude, from_asked = amplitude_factor(measure, ratio), amplitude_factor(give_as, ratio)
    require_own_measure(curve, measure)
    if give_as != measure and not (to_amplitude and from_asked):
        raise FitError(f"{_NO_RATIO} State it, or hand the curve on as “{measure}”.")
    factor = to_amplitude / from_asked if to_amplitude and from_asked else 1.0
    if ratio is not None and "stress_ratio" in curve.covariate_names:
        covariates["stress_ratio"] = ratio
    if several := [name for name, value in covariates.items() if np.ndim(value)]:
        raise FitError(f"One curve is handed on at a time, so {several[0]} takes one value.")
    curve.range_warnings(**covariates)  # It refuses what the curve does not use.
    subjects, omissions = _subjects(Subject(curve, covariates), survival, confidence)
    grid = _usual_grid(curve, subjects.values()) if lives is None else checked_lives(lives)

    points, pylife, py_fatigue = {}, {}, {}
    warnings: list[str] = []
    outside: list[str] = []
    for name, subject in subjects.items():
        strengths = subject.strength(grid)
        if not (shows := subject.can_show(strengths)).all():
            omissions.append(_cannot_show(name, grid, shows))
            continue
        target = subject.target(grid, is_design=name == "design")
        points[name] = points_of(subject, target, grid, strengths, factor)
        warnings += remarks_on(name, points[name])
        outside += curve.range_warnings(strengths, grid, **covariates)
        if to_amplitude is None:
            omissions.append(f"There are no constants for pyLife or py-fatigue. {_NO_RATIO}")
        elif target.line.y[0] - target.line.y[-1] < ROUNDING:
            omissions.append(f"The {name} curve is level at all these lives, so it gives no constants.")
        else:
            pylife[name] = _for_pylife(subject, target, grid, to_amplitude, subjects.get("design"))
            py_fatigue[name] = libraries.for_py_fatigue(target, to_amplitude)
    if not points:
        raise FitError(" ".join(omissions))
    if outside:
        warnings.append(" ".join(["At the points that are marked as extrapolated:", *dict.fromkeys(outside)]))
    return Handover(
        lives=read_only(grid),
        measure=give_as,
        points=ReadOnlyDict(points),
        pylife=ReadOnlyDict(pylife),
        py_fatigue=ReadOnlyDict(py_fatigue),
        omissions=tuple(dict.fromkeys(omissions)),
        warnings=tuple(warnings),
    )


def require_lives(curve: object) -> None:
    if isinstance(curve, StaircaseCurve):
        raise FitError("A staircase gives a strength at one life, and so no curve to hand on.")
    if not isinstance(curve, Curve):
        raise FitError("This gives no load for each life, and so no curve to hand on.")


def _subjects(
    median: Subject, survival: float | None, confidence: float | None
) -> tuple[dict[str, Subject], list[str]]:
    """Those of the two that the curve can give, and why it cannot give the other."""
    curve = median.curve
    if survival is not None and checked_probability("survival", survival) < 0.5:
        raise FitError(f"A design curve needs a survival of at least 0.5 (50 %), not {survival:g}.")
    if isinstance(curve, EnteredCurve):
        design = median.at(curve.survival if survival is None else survival, confidence)
        design.strength(curve.longest_test)  # It refuses a confidence, or a survival that it cannot give.
        if design.survival == 0.5:
            return {"median": median}, ["There is no design curve: at 50 % survival it is the median."]
        if curve.sigma is None:
            why = "There is no median: the curve was entered for another survival, with no scatter."
            return {"design": design}, [why]
    elif curve.has_scatter:
        design = median.at(survival or USUAL_SURVIVAL, USUAL_CONFIDENCE if confidence is None else confidence)
    else:
        return {"median": median}, ["There is no design curve: the failures show no scatter."]
    return {"median": median, "design": design}, []


def _usual_grid(curve: Curve, subjects: Iterable[Subject]) -> Floats:
    """Without the lives at which one of the curves shows no strength, unless too few would be left."""
    grid = life_grid(*usual_span(curve))
    for subject in subjects:
        shown = grid[subject.can_show(subject.strength(grid))]
        grid = shown if len(shown) > PER_DECADE else grid
    return grid


def _cannot_show(name: str, grid: Floats, shows: Flags) -> str:
    remedy = "Test more specimens, or ask for a lower survival or confidence."
    if shows.sum() > 1:
        remedy = f"Choose lives from {spaced(grid[shows][0])} to {spaced(grid[shows][-1])} cycles."
    elif name == "median":
        remedy = "Choose lives nearer the tests."
    life = spaced(grid[~shows][0])
    return f"The {name} curve is left out: the runs show no such strength at {life} cycles. {remedy}"


def _for_pylife(
    subject: Subject, target: Target, grid: Floats, to_amplitude: float, design: Subject | None
) -> Constants:
    """Only the median carries the scatter."""
    constants, line = libraries.for_pylife(target, to_amplitude, subject.survival)
    curve = subject.curve
    if target.is_design or not (curve.has_scatter or getattr(curve, "sigma", None)):
        return constants
    # A straight piece is asked at its start, where the scatter of a limit has no part in it.
    on_the_slope = line.x[0] if constants.departure.is_exact else line.x[:2].mean()
    spans = scatter_spans(subject, [10**on_the_slope, grid[-1]])
    percentile = subject.at(design.survival if design else USUAL_SURVIVAL)
    if spans is None or not percentile.can_show(percentile.strength(grid)).all():
        return constants
    return libraries.with_scatter(
        constants, line, spans, percentile.survival, trace(percentile.strength, grid)
    )
