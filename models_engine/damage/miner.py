"""The Palmgren–Miner sum of counted cycles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models_engine.errors import FitError
from models_engine.values import Flags, Floats, read_only


@dataclass(frozen=True, eq=False)
class Damage:
    """`each` is the damage of every cycle, in one pass through the history."""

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
    applied, allowed = np.asarray(counts, dtype=float), np.asarray(lives, dtype=float)
    if applied.shape != allowed.shape or not np.all(np.isfinite(applied) & (applied >= 0) & (allowed > 0)):
        raise FitError("Each cycle needs a count of zero or more, and a life above zero.")
    return Damage(read_only(applied / allowed))
