"""A whole campaign before its first test: the loads, the precision to expect, and the machine time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models_engine.errors import FitError
from models_engine.planning import lengths, load_levels
from models_engine.planning.goal import Goal, Guess
from models_engine.planning.load_levels import GuessedLine
from models_engine.planning.machine_time import MachineTime, checked_count, checked_number, machine_time
from models_engine.planning.precision import (
    FEWEST_SPECIMENS,
    MOST_MEASURED,
    OVERLAP_IS_LIKELY,
    Precision,
    expected_precision,
    unmeasured,
)
from models_engine.planning.sequential.situation import checked_runs
from models_engine.planning.sequential.suggestion import next_load
from models_engine.values import spaced

MOST_SPECIMENS = 500
_SHORTEST_LIFE, _WIDEST_SCATTER = 1e3, 1.0


@dataclass(frozen=True)
class Test:
    """`place` counts from 1. `cycles` is the guessed median life, at most the run-out limit."""

    place: int
    load: float
    cycles: float


@dataclass(frozen=True)
class Schedule:
    """The tests that are still to come, by `line`: the guess, corrected by the first `results`."""

    tests: tuple[Test, ...]
    line: GuessedLine
    results: int


@dataclass(frozen=True)
class CampaignPlan:
    """What to expect of a campaign. None of it is a measurement.

    Attributes:
        goal: As it was given.
        line: The guess, with usual values for what was left out.
        specimens: Those at hand.
        runout_limit: In cycles.
        first_load: Where to start.
        span: The lowest and highest load. Near the limit, nine in ten of the loads are expected within it.
        precision: How far the design bound will lie below the estimate. None if a warning says why not.
        time: None without a frequency.
        warnings: Sentences on what stands in the way of the goal.

    Example:
        >>> from models_engine.planning import Goal, Guess, plan_campaign
        >>> plan = plan_campaign(goal=Goal("limit"), guess=Guess(300), specimens=20, runout_limit=1e7)
        >>> plan.span[0] < plan.first_load < plan.span[1], len(plan.schedule().tests)
        (True, 1)
    """

    goal: Goal
    line: GuessedLine
    specimens: int
    runout_limit: float
    first_load: float
    span: tuple[float, float]
    precision: Precision | None
    time: MachineTime | None
    warnings: tuple[str, ...]

    def schedule(
        self,
        *,
        stress: ArrayLike = (),
        cycles: ArrayLike = (),
        runout: ArrayLike = (),
        used: int | None = None,
    ) -> Schedule:
        """The tests that remain after these results, which are in the order of testing.

        `used` counts the specimens that are spent or spoken for, if there are more of those than results.
        Near the limit only the first test is known beforehand: ask `next_load` for each of the others.
        """
        runs = checked_runs(stress, runout, cycles)
        used, stop = len(runs) if used is None else used, math.log10(self.runout_limit)
        if self.goal.kind == "limit":
            return Schedule(() if used else (Test(1, self.first_load, self.runout_limit),), self.line, 0)
        timed = np.flatnonzero(~np.isnan(runs.cycles))
        taken = timed[: load_levels.results_that_count(len(timed))]
        line = self.line
        if len(taken):
            line = line.corrected(runs.stress[taken], runs.cycles[taken], runs.runout[taken])
        loads = load_levels.level_loads(self.goal, line, self.runout_limit)
        lives = 10 ** np.minimum(line.log_life(loads), stop)
        tests = [
            Test(place, loads[level], float(lives[level]))
            for place, level in enumerate(load_levels.level_order(self.goal, self.specimens), 1)
        ]
        return Schedule(tuple(tests[used:]), line, len(taken))


def plan_campaign(
    *,
    goal: Goal,
    guess: Guess,
    specimens: int,
    runout_limit: float,
    frequency: float | None = None,
    machines: int = 1,
    fewest_to_meet: int = FEWEST_SPECIMENS,
) -> CampaignPlan:
    """Plan a campaign from a rough guess.

    Args:
        goal: What it is to find out, and how tightly.
        guess: A rough idea of the curve. Its unit is that of the loads.
        specimens: How many are at hand.
        runout_limit: The cycles at which tests are stopped.
        frequency: In Hz. Without it there are no hours.
        machines: How many test at the same time.
        fewest_to_meet: With fewer specimens the goal is not taken as met, however close the bound.

    Raises:
        FitError: A number is out of range, or tests this long cannot reach the goal. Its `options` name the
            argument, or the field of the goal.

    Example:
        >>> from models_engine.planning import Goal, Guess, plan_campaign
        >>> plan = plan_campaign(
        ...     goal=Goal("strength", life=1e6, margin=0.15),
        ...     guess=Guess(300, life=1e6, slope=8),  # MPa
        ...     specimens=12, runout_limit=1e7, frequency=50,
        ... )
        >>> [test.load for test in plan.schedule().tests[:4]]
        [400.0, 300.0, 245.0, 271.0]
        >>> plan.precision.typical < plan.precision.unlucky, 100 < plan.time.hours < 250
        (True, True)
    """
    specimens = checked_count("specimens", specimens, FEWEST_SPECIMENS, MOST_SPECIMENS)
    runout_limit = checked_number("runout_limit", runout_limit, 1e4, 1e12, "run-out limit")
    checked_number("survival", goal.survival, 0.5, 1)
    line = GuessedLine.of(guess, runout_limit)
    if goal.kind == "limit":
        line = line.at_its_knee(runout_limit)
        first = next_load(stress=[], runout=[], goal=goal, guess=guess, runout_limit=runout_limit).load
        low, high = lengths.span_near_limit(goal, line, specimens)
        span = min(low, first), max(high, first)
        cycles = lengths.near_limit(goal, line, specimens, runout_limit)
    else:
        _require_in_reach(goal, line, runout_limit)
        loads = load_levels.level_loads(goal, line, runout_limit)
        if len(set(loads)) < len(loads) or not 1e-9 < loads[-1] < loads[0] < 1e12:
            raise FitError(
                f"This guess gives loads from {loads[-1]:g} to {loads[0]:g}, which make no four levels to "
                "test at. Check its strength, life and slope.",
                options=["slope"],
            )
        first, span = loads[0], (loads[-1], loads[0])
        cycles = lengths.in_finite_range(goal, line, specimens, runout_limit)
    no_promise = unmeasured(goal, line, specimens)
    fewest = checked_count("fewest_to_meet", fewest_to_meet, FEWEST_SPECIMENS, MOST_MEASURED)
    return CampaignPlan(
        goal=goal,
        line=line,
        specimens=specimens,
        runout_limit=runout_limit,
        first_load=first,
        span=span,
        precision=None if no_promise else expected_precision(goal, line, specimens, runout_limit, fewest),
        time=machine_time(cycles, frequency, machines),
        warnings=(*filter(None, [no_promise]), *_warnings(goal, line, specimens, runout_limit)),
    )


def _require_in_reach(goal: Goal, line: GuessedLine, runout_limit: float) -> None:
    if line.life_scatter > _WIDEST_SCATTER:
        raise FitError(
            f"The slope times the scatter of lg S is a scatter of {line.life_scatter:.3g} in lg N. "
            f"A plan takes at most {_WIDEST_SCATTER:g}, and a metal has about 0.2.",
            options=["scatter"],
        )
    if goal.kind == "curve":
        return
    aimed, stop = load_levels.aimed_life(goal, line), spaced(runout_limit)
    field = "life" if goal.kind == "strength" else "load"
    if aimed < math.log10(_SHORTEST_LIFE):
        whose = "The goal's life" if goal.kind == "strength" else "By the guess, the life at the goal's load"
        raise FitError(
            f"{whose} is under {spaced(_SHORTEST_LIFE)} cycles, where a straight S-N line is no guide. "
            f"Check the {field}.",
            options=[field],
        )
    if aimed < math.log10(runout_limit):
        return
    if goal.kind == "strength":
        raise FitError(
            f"Tests are stopped at {stop} cycles, so no failure can be seen beyond this life. Raise the "
            "run-out limit, or aim at the fatigue limit, which is the strength at the run-out limit.",
            options=[field],
        )
    raise FitError(
        f"By the guess, most specimens outlast {stop} cycles at this load, so tests cannot show its life. "
        "Raise the run-out limit, or plan a test with no failures.",
        options=[field],
    )


def _warnings(goal: Goal, line: GuessedLine, specimens: int, runout_limit: float) -> Iterator[str]:
    if goal.kind == "limit":
        if specimens < OVERLAP_IS_LIKELY and goal.survival > 0.5:
            yield (
                f"With under {OVERLAP_IS_LIKELY} specimens, failures and run-outs may not overlap in load. "
                "The result then has a design bound, but no estimate for this survival to hold it against."
            )
        return
    lives = load_levels.level_lives(goal, line, runout_limit)
    if goal.kind != "curve" and lives[-1] < load_levels.aimed_life(goal, line) + 0.3:
        yield (
            "The run-out limit leaves little room to test below the goal's load, and that widens the bound. "
            "A limit of ten times the goal's life would do better."
        )
    if lives[-1] > 6.3:
        yield (
            "The plan takes the curve to be straight down to its lowest load. If the material has a fatigue "
            "limit above that, more specimens will run out, which takes longer and changes the margin."
        )
