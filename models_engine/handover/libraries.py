"""A curve as the constants of pyLife's `WoehlerCurve` and of py-fatigue's `SNCurve`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from models_engine.handover.approximation import Form, Target, nearest_line
from models_engine.handover.broken_line import BrokenLine
from models_engine.handover.departure import Departure, departure
from models_engine.values import ReadOnlyDict

_PYLIFE = Form(pieces=2, least_fall=1e-3)
_PY_FATIGUE_EXACT_PIECES, _PY_FATIGUE_PIECES = 20, 8
# py-fatigue raises ten to each intercept, which must not overflow.
_LARGEST_INTERCEPT = 280
# pyLife's TN and TS span from 10 % to 90 %, which is this many standard deviations.
_SCATTER_SPAN = 2 * float(ndtri(0.9))


@dataclass(frozen=True)
class Constants:
    """One curve for one library.

    Attributes:
        values: For pyLife, the entries of a pandas Series, in amplitudes. For py-fatigue, the keywords of
            `SNCurve`, in ranges. `k_2` or `endurance` is left out where it is infinite, as it is by default.
        departure: How far the library's answers lie from the curve. Design constants are never above it.
        notes: Sentences on how to read them.
        shifted: For pyLife's median: how far its own shift to the survival `shifted_to` lies from the
            curve's percentile. That shift carries no confidence.

    Example:
        >>> from models_engine import entered_curve
        >>> from models_engine.handover import hand_on
        >>> curve = entered_curve(slope=5, knee_load=200, knee_cycles=1e6, survival=0.5)
        >>> found = hand_on(curve, measure="amplitude")
        >>> [found.pylife["median"].values[name] for name in ("k_1", "ND", "SD")]
        [5.0, 1000000.0, 200.0]
        >>> found.py_fatigue["median"].values["endurance"], found.py_fatigue["median"].departure.is_exact
        (1000000.0, True)
    """

    values: Mapping[str, Any]
    departure: Departure
    notes: tuple[str, ...] = ()
    shifted: Departure | None = None
    shifted_to: float | None = None


def for_pylife(target: Target, to_amplitude: float, survival: float) -> tuple[Constants, BrokenLine]:
    """With the line that they describe. They have no scatter, so that pyLife moves them nowhere."""
    line = nearest_line(target, _PYLIFE, _PYLIFE.pieces)
    values = {"k_1": 1 / line.falls[0], "ND": 10 ** line.x[1], "SD": to_amplitude * 10 ** line.y[1]}
    if line.ends_level:
        notes = ["With no k_2, pyLife gives an unlimited life below SD."]
    else:
        values["k_2"] = 1 / line.falls[-1]
        notes = ["SD is no endurance limit here: the line goes on below it, with the slope k_2."]
    values |= {"TN": 1, "TS": 1, "failure_probability": 1 - survival}
    tidy = ReadOnlyDict({name: _tidy(value) for name, value in values.items()})
    return Constants(tidy, departure(line, target.line), tuple(notes)), line


def with_scatter(
    median: Constants, line: BrokenLine, spans: tuple[float, float], survival: float, percentile: BrokenLine
) -> Constants:
    """`spans` has lg of the strength at 10 % survival over that at 90 %, on the first piece and at the end.

    pyLife moves the first piece by TN along the lives, and its corner by TS along the loads.
    """
    on_the_slope, at_the_end = spans[0], spans[1] if line.pieces > 1 else spans[0]
    share, falls = float(ndtri(survival)) / _SCATTER_SPAN, line.falls
    load = line.y[1] - share * at_the_end
    life = line.x[1] + share * (at_the_end - on_the_slope) / falls[0]
    moved = BrokenLine(life + np.array([-1, 0, 1]), load + np.array([falls[0], 0, -falls[-1]]))
    scatter = {"TN": _tidy(10 ** (on_the_slope / falls[0])), "TS": _tidy(10**at_the_end)}
    return replace(
        median,
        values=ReadOnlyDict({**median.values, **scatter}),
        shifted=departure(moved, percentile),
        shifted_to=survival,
    )


def for_py_fatigue(target: Target, to_amplitude: float) -> Constants:
    log_factor = math.log10(2 * to_amplitude)
    least_fall = float(np.abs(target.line.y + log_factor).max() + 0.1) / _LARGEST_INTERCEPT
    # Its search among the corners fails if one comes before ten cycles.
    form = Form(_PY_FATIGUE_EXACT_PIECES, least_fall, first_corner=1.001)
    line = nearest_line(target, form, _PY_FATIGUE_PIECES)
    sloping = line.pieces - line.ends_level
    slopes = 1 / line.falls[:sloping]
    intercepts = line.x[:sloping] + slopes * (line.y[:sloping] + log_factor)
    values: dict[str, Any] = {"slope": tuple(map(_tidy, slopes)), "intercept": tuple(map(_tidy, intercepts))}
    notes = ["With no endurance, the last slope goes on to any life."]
    if line.ends_level:
        values["endurance"] = _tidy(10 ** line.x[-2])
        notes = ["py-fatigue gives an unlimited life in place of any beyond the endurance."]
        if line.y[-1] + log_factor < 0:
            notes.append(
                "The limit is a range below 1, for which get_stress of py-fatigue 2.1 is wrong beyond the "
                "endurance. Use get_cycles."
            )
    return Constants(ReadOnlyDict(values), departure(line, target.line), tuple(notes))


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")
