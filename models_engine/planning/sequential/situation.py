"""What is known when a load is to be chosen, checked and in logarithms."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from models_engine.errors import FitError
from models_engine.life.staircase.model import runout_count
from models_engine.planning.goal import ANY_LOAD, MOST_CYCLES, Goal, Guess, one_number
from models_engine.runs import Runs, positive, read_runs
from models_engine.values import Flags, Floats, ReadOnlyDict

MOST_PENDING = 1000
# Where a curve usually ends if it has a knee, and where tests are usually stopped, in lg N.
USUAL_KNEE, USUAL_STOP = float(np.log10(2e6)), 7.0
USUAL_SLOPE = 8.0
_SHORT_RUNOUT = 1e6


@dataclass(frozen=True, eq=False)
class Situation:
    """`pending` is in lg S. `runout_limit` is in cycles, and None if unknown."""

    runs: Runs
    goal: Goal
    guess: Guess | None
    runout_limit: float | None
    pending: Floats
    lowest: float
    highest: float

    @cached_property
    def x(self) -> Floats:
        return np.log10(self.runs.stress)

    @cached_property
    def y(self) -> Floats:
        """lg N, or NaN where it is not known."""
        return np.log10(self.runs.cycles)

    @cached_property
    def timed_failures(self) -> Flags:
        return self.runs.failed & ~np.isnan(self.y)

    @cached_property
    def z(self) -> float:
        """The goal's percentile, in standard deviations from the median."""
        return float(ndtri(1 - self.goal.survival))

    @cached_property
    def stop(self) -> float:
        """lg N at which the next test would be stopped."""
        if self.runout_limit:
            return float(np.log10(self.runout_limit))
        wanted = np.log10(3 * (self.goal.life or 1)) if self.goal.kind == "strength" else 0
        return float(max(USUAL_STOP, wanted, *self.y[self.timed_failures]))

    def loads_to_choose(self, wanted: Floats) -> tuple[Floats, Flags]:
        """These loads and the nearest that machine and material allow, and which of them are allowed."""
        loads = np.union1d(wanted, wanted.clip(self.lowest, self.highest))
        return loads, (loads >= self.lowest) & (loads <= self.highest)


def checked_runs(stress: Any, runout: Any, cycles: Any) -> Runs:
    """As `read_runs`, but there may be none yet."""
    if all(_is_empty(column) for column in (stress, runout, cycles)):
        return Runs(np.empty(0), np.empty(0), np.empty(0, dtype=bool), ReadOnlyDict())
    if runout is None:
        raise FitError("runout is missing. Give true for each run that was stopped unbroken, and else false.")
    runs = read_runs(stress, cycles, runout, {}, needs_cycles=False)
    for load in (runs.stress.min(), runs.stress.max()):
        one_number("stress", load, ANY_LOAD)
    return runs


def checked_limit(runs: Runs, runout_limit: Any) -> float | None:
    """As given, or as the run-outs show it. A short one among the failures is only a test broken off."""
    if runout_limit is not None:
        return one_number("runout_limit", runout_limit, (1, MOST_CYCLES))
    limit = runout_count(runs)
    if limit and limit < _SHORT_RUNOUT and runs.failed.any():
        alone = runs.runout.sum() == 1 and runs.stress[runs.runout][0] >= runs.stress[runs.failed].min()
        if alone or np.any(runs.cycles[runs.failed] > 2 * limit):
            return None
    return limit


def checked_pending(pending: Any) -> Floats:
    loads = np.empty(0) if _is_empty(pending) else positive("pending", pending, "load")
    if loads.ndim != 1 or len(loads) > MOST_PENDING:
        raise FitError(f"pending must be a flat list of at most {MOST_PENDING} loads.", options=["pending"])
    return np.sort(np.log10(loads))


def checked_range(lowest: Any, highest: Any) -> tuple[float, float]:
    low = 0.0 if lowest is None else one_number("lowest", lowest, ANY_LOAD)
    high = np.inf if highest is None else one_number("highest", highest, ANY_LOAD)
    if low > high:
        raise FitError(
            f"The lowest load allowed, {low:g}, is above the highest, {high:g}.",
            options=["lowest", "highest"],
        )
    return low, high


def _is_empty(column: Any) -> bool:
    try:
        return column is None or len(column) == 0
    except TypeError:
        return False
