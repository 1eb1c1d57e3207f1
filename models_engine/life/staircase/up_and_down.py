"""The staircase rule, and its evaluation after Dixon and Mood (1948)."""

from dataclasses import dataclass

import numpy as np

from models_engine.errors import FitError
from models_engine.stats.levels import group_levels
from models_engine.values import Flags, Floats, Indices

# As a share of the step: how far a measured load may be from its place on the ladder.
_OFF_STEP = 0.25
LEAST_VARIANCE = 0.3
# A failure up to this many times the highest run-out's load is still near the limit.
NEAR_LIMIT = 1.15


@dataclass(frozen=True)
class Ladder:
    """Evenly spaced loads. `rungs` numbers each run's from the lowest."""

    lowest: float
    step: float
    rungs: Indices

    def follows_the_rule(self, failed: Flags) -> bool:
        """Down one step after a failure, and up one after a survival."""
        return bool(np.all(np.diff(self.rungs) == np.where(failed[:-1], -1, 1)))


def find_ladder(loads: Floats) -> Ladder | None:
    for levels in (np.unique(loads, return_inverse=True)[1], group_levels(loads)):
        if levels.max() == 0:
            continue
        step, lowest = np.polyfit(levels, loads, 1)
        if (
            np.all(np.abs(loads - (lowest + step * levels)) <= _OFF_STEP * step)
            and levels.max() < len(loads) - 1
        ):
            return Ladder(float(lowest), float(step), levels)
    return None


def is_staircase(loads: Floats, failed: Flags) -> bool:
    """Whether these runs, in their order, follow the rule for long enough that it is no chance."""
    ladder = find_ladder(loads) if len(loads) > 5 else None
    return bool(ladder and failed.any() and not failed.all() and ladder.follows_the_rule(failed))


def is_limit_search(loads: Floats, failed: Flags) -> bool:
    """Whether these runs are a staircase, or else lie about the limit with none in the finite range."""
    if is_staircase(loads, failed):
        return True
    if min(failed.sum(), (~failed).sum()) < 2 or len(loads) < 5:
        return False
    above, runs = loads / loads[~failed].max(), len(loads)
    # A start that was far too high leaves a few failures up there.
    few_above = (above > 1.005).sum() <= 0.4 * runs and (above > NEAR_LIMIT).sum() <= runs // 8
    return bool(few_above and (~failed).mean() >= 0.35)


@dataclass(frozen=True)
class DixonMood:
    """`variance` is that of the counted runs' rungs. Below 0.3 the deviation's formula fails."""

    mean: float
    deviation: float
    variance: float
    counted: int
    counts_failures: bool


def dixon_mood(ladder: Ladder | None, failed: Flags) -> DixonMood:
    if ladder is None:
        raise FitError(
            "Dixon–Mood needs loads in even steps, and these are not. Use the method probit.",
            options=["method"],
        )
    counts_failures = bool(failed.sum() <= (~failed).sum())
    rungs = ladder.rungs[failed == counts_failures]
    mean = ladder.lowest + ladder.step * (rungs.mean() + (-0.5 if counts_failures else 0.5))
    deviation = 1.62 * ladder.step * (max(rungs.var(), LEAST_VARIANCE) + 0.029)
    return DixonMood(float(mean), float(deviation), float(rungs.var()), len(rungs), counts_failures)
