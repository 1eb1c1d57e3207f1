"""What should I test next?"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from models_engine.errors import FitError
from models_engine.life.staircase.up_and_down import NEAR_LIMIT, is_limit_search
from models_engine.planning.goal import Goal, Guess
from models_engine.planning.sequential import situation as given
from models_engine.planning.sequential import wording
from models_engine.planning.sequential.choice import Belief, Choice
from models_engine.planning.sequential.finite_life import finite_life
from models_engine.planning.sequential.near_limit import near_limit
from models_engine.planning.sequential.situation import Situation
from models_engine.runs import Runs
from models_engine.values import shown


@dataclass(frozen=True)
class Suggestion:
    """One load to test, and why.

    Attributes:
        load: In the measure and unit of the runs, rounded as it would be set on a machine.
        reason: One sentence, which names the aim.
        goal: The aim: the one given, or the one that the runs suggest.
        expected_cycles: The median length of the test, at most the run-out limit. None if unknown.
        failure_chance: That the specimen breaks before the run-out limit, as a fraction, if known.
        belief: What the planner now makes of the goal's value. None while nothing points to it.
        warnings: Sentences on what stands in the way of the goal.

    Example:
        >>> from models_engine.planning import next_load
        >>> suggestion = next_load(stress=[300], runout=[False])  # MPa
        >>> suggestion.goal.kind, suggestion.load < 300, suggestion.expected_cycles
        ('limit', True, None)
    """

    load: float
    reason: str
    goal: Goal
    expected_cycles: float | None
    failure_chance: float | None
    belief: Belief | None
    warnings: tuple[str, ...]


def next_load(
    *,
    stress: ArrayLike,
    runout: ArrayLike,
    cycles: ArrayLike | None = None,
    survival: float = 0.9,
    goal: Goal | None = None,
    guess: Guess | None = None,
    runout_limit: float | None = None,
    pending: ArrayLike = (),
    lowest: float | None = None,
    highest: float | None = None,
    unit: str = "",
) -> Suggestion:
    """The load at which the next specimen is expected to tell most about the goal.

    Without a `goal`, outcomes alone aim at the strength at the run-out limit. With `cycles` the aim is the
    whole curve, unless the runs are plainly a search for the limit, as a staircase is. The same runs always
    give the same load.

    Args:
        stress: Each finished run's load, in any one measure and unit. It may be empty if there is a `guess`.
        runout: True for each run that was stopped unbroken.
        cycles: Each run's cycles, or None where they are not known.
        survival: The share of parts that must survive, as a fraction. A `goal` brings its own.
        goal: What the campaign is to find out.
        guess: A rough idea of the curve. It steers the first loads, until the runs overrule it.
        runout_limit: The cycles at which tests are stopped. By default it is read from the run-outs.
        pending: Loads that are planned or on a machine. The suggestion complements them.
        lowest: The lowest load that the machine allows.
        highest: The highest load that machine and material allow.
        unit: Of the loads, for the sentences.

    Raises:
        FitError: The input is malformed, or there is neither a run nor a guess to start from.

    Example:
        >>> from models_engine.planning import Goal, next_load
        >>> stress = [300, 270, 285, 260, 275, 265]  # MPa; made-up runs
        >>> runout = [False, True, False, True, True, False]
        >>> 220 < next_load(stress=stress, runout=runout, survival=0.9).load < 270
        True
    """
    for name, value, kind in (("goal", goal, Goal), ("guess", guess, Guess)):
        if value is not None and not isinstance(value, kind):
            raise FitError(f"{name} must be a {kind.__name__}, not {shown(value)}.", options=[name])
    runs = given.checked_runs(stress, runout, cycles)
    goal = goal or Goal(_usual_aim(runs, cycles is not None), survival)
    situation = Situation(
        runs,
        goal,
        guess,
        given.checked_limit(runs, runout_limit),
        given.checked_pending(pending),
        *given.checked_range(lowest, highest),
    )
    choice = _choose(situation)
    return Suggestion(
        load=choice.load,
        reason=wording.reason(choice, goal, unit, len(situation.pending)),
        goal=goal,
        expected_cycles=choice.cycles and float(f"{choice.cycles:.3g}"),
        failure_chance=choice.failure_chance,
        belief=choice.belief,
        warnings=(*choice.warnings, *wording.held_back(choice)),
    )


def _usual_aim(runs: Runs, with_cycles: bool) -> Literal["limit", "curve"]:
    lives_unknown = np.isnan(runs.cycles[runs.failed] if runs.failed.any() else runs.cycles)
    if not with_cycles or (len(runs) and lives_unknown.all()):
        return "limit"
    return "limit" if is_limit_search(runs.stress, runs.failed) or _starts_at_the_limit(runs) else "curve"


def _starts_at_the_limit(runs: Runs) -> bool:
    """The first runs of a staircase: a few failures, all of them close above a run-out."""
    if len(runs) < 3 or not runs.runout.any() or not 0 < runs.failed.sum() < 6:
        return False
    return bool(runs.stress.max() <= NEAR_LIMIT * runs.stress[runs.runout].max())


def _choose(situation: Situation) -> Choice:
    goal, runs = situation.goal, situation.runs
    if not (len(runs) or len(situation.pending) or situation.guess):
        if goal.kind != "life" or goal.load is None:
            raise FitError(
                "There is nothing to start from. Give a first run, or a guess of the strength.",
                options=["guess"],
            )
        load = min(max(goal.load, situation.lowest), situation.highest)
        return Choice(load, "first", None, None, None, held=int(np.sign(goal.load - load)))
    if goal.kind == "limit":
        return near_limit(situation, situation.z)
    if situation.timed_failures.any() or (situation.guess and not len(runs)):
        return finite_life(situation)
    # With no life yet, the first need is a load at which specimens fail.
    choice = replace(near_limit(situation, z=1.5), belief=None)
    if runs.failed.any():
        lacking = (
            "No failure has its cycles, and this goal needs them. The load is chosen from outcomes alone."
        )
        return replace(choice, warnings=(*choice.warnings, lacking))
    return choice
