"""The lives at which a curve is handed on."""

import math

import numpy as np
from numpy.typing import ArrayLike

from models_engine.curve import Curve
from models_engine.entered import EnteredCurve
from models_engine.entered.curve import SHORTEST_LIFE
from models_engine.errors import FitError
from models_engine.runs import positive
from models_engine.values import Floats, shown, spaced

SHORTEST, LONGEST = 1.0, 1e12
MOST_LIVES = 200
MOST_PER_DECADE = 50
PER_DECADE = 4
# Between lives that are closer than this, a slope would be mostly rounding.
_CLOSEST = 1.001


def life_grid(first: float, last: float, per_decade: int = PER_DECADE) -> Floats:
    """Lives in cycles from `first` to `last`, evenly spaced in lg N and rounded to three figures between.

    They must lie from 1 to 10¹² cycles, with at most 50 in a decade and 200 in all.

    Example:
        >>> from models_engine.handover import life_grid
        >>> life_grid(1e4, 2e5, per_decade=2).tolist()
        [10000.0, 31600.0, 100000.0, 200000.0]
    """
    first, last = float(_in_reach(first)), float(_in_reach(last))
    if last < first * _CLOSEST:
        raise FitError(f"The last life must be longer than the first, which is {spaced(first)} cycles.")
    if per_decade not in range(1, MOST_PER_DECADE + 1):
        raise FitError(
            f"The points in a decade must be a whole number from 1 to {MOST_PER_DECADE}, "
            f"not {shown(per_decade)}."
        )
    steps = np.arange(1, math.ceil(per_decade * math.log10(last / first)))
    between = [float(f"{life:.3g}") for life in first * 10 ** (steps / per_decade)]
    return checked_lives([first, *(life for life in between if life * _CLOSEST < last), last])


def checked_lives(lives: ArrayLike) -> Floats:
    """In rising order, and each once."""
    found = np.unique(_in_reach(lives))
    if not 2 <= len(found) <= MOST_LIVES:
        raise FitError(f"A table takes from 2 to {MOST_LIVES} different lives, and this has {len(found)}.")
    if (close := np.flatnonzero(found[1:] < found[:-1] * _CLOSEST)).size:
        one, other = found[close[0] : close[0] + 2]
        raise FitError(
            f"The lives {one:.12g} and {other:.12g} are within 0.1 % of each other. Leave one out."
        )
    return found


def usual_span(curve: Curve) -> tuple[float, float]:
    """Whole decades that hold the tests, or an entered curve's corners and what follows them."""
    if isinstance(curve, EnteredCurve):
        first, last = curve.corner_cycles[0], curve.corner_cycles[-1]
        if not curve.is_table:
            first = min(first / 10, SHORTEST_LIFE)
        if curve.ends_level or not curve.is_table:
            last *= 2
    else:
        first, last = curve.runs.cycles[curve.runs.failed].min(), curve.longest_test
    first = np.clip(10.0 ** math.floor(math.log10(first)), SHORTEST, LONGEST / 10)
    return float(first), float(np.clip(10.0 ** math.ceil(math.log10(last)), 10 * first, LONGEST))


def _in_reach(lives: ArrayLike) -> Floats:
    found = positive("A life", lives)
    if (beyond := found[(found < SHORTEST) | (found > LONGEST)]).size:
        raise FitError(f"A life must be from 1 to 10¹² cycles, not {beyond[0]:g}.")
    return found
