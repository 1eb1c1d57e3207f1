"""How far what is handed on lies from the curve."""

import math
from dataclasses import dataclass

import numpy as np

from models_engine.handover.broken_line import ROUNDING, BrokenLine
from models_engine.values import Floats, spaced

# In lg S, which is 0.05 %. The steps of a table's level part add up to less.
_NOTABLE = 2e-4


@dataclass(frozen=True)
class Departure:
    """What the other program answers, over what the curve does. A ratio above 1 is on the unsafe side.

    `str()` gives it as a sentence, with each figure rounded outwards.

    Attributes:
        cycles: The first and the last life of the range for which this holds.
        strength: The least and the greatest ratio of strengths, at those lives.
        life: The least and the greatest ratio of lives, at the loads to which the curve gives those lives.
            It is infinite if the program gives an unlimited life there.
        furthest_at: The life at which the strengths differ most.
        misses_level: The curve ends level, and the program's goes on falling. `life` does not cover that.

    Example:
        >>> from models_engine.handover import Departure
        >>> print(Departure((10, 900), strength=(0.9877, 1), life=(0.91, 1), furthest_at=200))
        From 10 to 900 cycles, strength is up to 1.3\u202f% too low, and life is up to 9\u202f% too short.
    """

    cycles: tuple[float, float]
    strength: tuple[float, float]
    life: tuple[float, float]
    furthest_at: float
    misses_level: bool = False

    @property
    def is_exact(self) -> bool:
        return self.strength == (1, 1)

    @property
    def is_safe(self) -> bool:
        """Whether no strength is above the curve's."""
        return self.strength[1] <= 1

    def __str__(self) -> str:
        span = f"From {spaced(self.cycles[0])} to {spaced(self.cycles[1])} cycles"
        if self.is_exact:
            return f"{span}, it is exact."
        strength, life = _sides(self.strength, "low", "high"), _sides(self.life, "short", "long")
        below = " Below the curve's level end, it goes on falling and gives shorter lives."
        return f"{span}, strength is {strength}, and life is {life}.{below if self.misses_level else ''}"


def departure(line: BrokenLine, curve: BrokenLine) -> Departure:
    """Both are straight between their corners, so they are furthest apart at a corner of either."""
    first, last = (float(f"{10**end:.12g}") for end in curve.x[[0, -1]])
    lives = np.union1d(curve.x, np.clip(line.x, curve.x[0], curve.x[-1]))
    above = line.log_strength(lives) - curve.log_strength(lives)
    if np.abs(above).max() < 2 * ROUNDING:
        return Departure((first, last), (1.0, 1.0), (1.0, 1.0), first)
    # Life jumps at the load of a level part, so each corner is looked at from just above and just below.
    loads = np.add.outer(np.append(curve.y, line.y), [-ROUNDING, ROUNDING]).ravel()
    loads = loads[(loads < curve.y[0]) & (loads > curve.y[-1])]
    longer = line.log_life(loads) - curve.log_life(loads) if loads.size else np.zeros(1)

    def ratios(logarithms: Floats, rounding: float) -> tuple[float, float]:
        with np.errstate(over="ignore"):
            found = 10 ** np.where(np.abs(logarithms) < rounding, 0, logarithms)
        return float(found.min()), float(found.max())

    furthest = float(10 ** lives[np.abs(above).argmax()])
    misses_level = curve.ends_level and not line.ends_level and above[-1] < -_NOTABLE
    strength, life = ratios(above, 2 * ROUNDING), ratios(longer, 100 * ROUNDING)
    return Departure((first, last), strength, life, furthest, bool(misses_level))


def _sides(ratios: tuple[float, float], less: str, more: str) -> str:
    least, greatest = ratios
    parts = []
    if least < 1:
        parts.append(f"up to {_amount(1 - least, 1 / max(least, 1e-300))} too {less}")
    if math.isinf(greatest):
        parts.append("unlimited at loads where the curve's is not")
    elif greatest > 1:
        parts.append(f"up to {_amount(greatest - 1, greatest)} too {more}")
    return " or ".join(parts) or "exact"


def _amount(share: float, factor: float) -> str:
    if factor < 2:
        return f"{_rounded_up(max(100 * share, 0.01)):g}\u202f%"
    return f"{spaced(_rounded_up(factor))} times"


def _rounded_up(value: float) -> float:
    """To two figures."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.ceil(value / step - 1e-9) * step
