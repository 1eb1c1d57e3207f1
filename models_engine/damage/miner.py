"""The Palmgren–Miner sum of counted cycles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models_engine.errors import FitError
from models_engine.values import Flags, Floats, read_only


@dataclass(frozen=True, eq=False)
class Damage:
    """What one pass through a load history does. Failure is at a sum of 1.

    Attributes:
        each: The n/N of each cycle. `per_repeat` is their sum, and `repeats` the passes to failure.

    Example:
        >>> from models_engine.damage import miner_damage
        >>> damage = miner_damage(counts=[10, 1000], lives=[1e4, 1e6])
        >>> damage.each.tolist(), damage.repeats
        ([0.001, 0.001], 500.0)
    """

    each: Floats

    @property
    def per_repeat(self) -> float:
        return float(self.each.sum())

    @property
    def repeats(self) -> float:
        return 1 / self.per_repeat if self.per_repeat else np.inf

    def share(self, chosen: Flags) -> float:
        return float(self.each[chosen].sum()) / (self.per_repeat or 1)


def miner_damage(counts: ArrayLike, lives: ArrayLike) -> Damage:
    """The Palmgren–Miner damage of counted cycles.

    Args:
        counts: How often each cycle comes in one pass, as `rainflow` gives them.
        lives: The constant-amplitude life of each, in cycles. Infinity does no damage.

    Example:
        >>> from models_engine.damage import miner_damage
        >>> damage = miner_damage(counts=[10, 1000], lives=[1e4, 1e6])
        >>> damage.per_repeat
        0.002
    """
    applied, allowed = np.asarray(counts, dtype=float), np.asarray(lives, dtype=float)
    if applied.shape != allowed.shape or not np.all(np.isfinite(applied) & (applied >= 0) & (allowed > 0)):
        raise FitError("Each cycle needs a count of zero or more, and a life above zero.")
    return Damage(read_only(applied / allowed))
