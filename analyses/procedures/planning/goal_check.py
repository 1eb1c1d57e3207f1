"""Which model answers a goal, and whether the design bound that the user is shown has met it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analyses.procedures.prediction import Prediction, Question
from analyses.results import formatting
from analyses.results.inputs import Inputs
from models_engine import FitError
from models_engine.life.staircase.model import outcomes, runout_count
from models_engine.planning import Goal
from models_engine.runs import Runs, read_runs

# A few specimens that happen to agree give a narrow bound. Stopping there would spoil its confidence.
FEWEST_RUNS = {"limit": 15, "strength": 10, "life": 10, "curve": 12}
FEWEST_FAILURES = {"limit": 3, "strength": 5, "life": 5, "curve": 8}
_CURVE_POINTS = 5
# A goal's life may be this factor outside the tests, and a curve must span this one.
_NEAR_THE_TESTS, _SHORTEST_CURVE = 2.0, 10.0

Answer = Callable[[Question], Prediction]


@dataclass(frozen=True)
class GoalCheck:
    """`gap` is 1 − `bound`/`estimate`. For a curve they are where it is widest, at `life`.

    The numbers are None if the fit gives none. A goal with no margin is never `met`.
    """

    met: bool
    sentence: str
    estimate: float | None = None
    bound: float | None = None
    gap: float | None = None
    life: float | None = None


def model_for(goal: Goal) -> str:
    """The name of the procedure whose design bound answers this goal."""
    return "staircase" if goal.kind == "limit" else "compare_models"


def check_goal(*, goal: Goal, inputs: Inputs, answer: Answer) -> GoalCheck:
    """Judge a finished analysis of `model_for(goal)`, from its `inputs` and its calculator.

    `answer` is a `Predictor.answer`, or `lambda question: predict(analysis=..., question=question)`.
    """
    used = inputs.constant_amplitude().included()
    runs = read_runs(used.load, used.cycles, used.runout, {}, needs_cycles=False)
    if goal.kind == "limit":
        (stated, *_) = inputs.per_run("runout_limit")
        telling, _ = outcomes(runs, stated or runout_count(runs))
    else:
        telling = runs.failed | ~(runs.cycles < _finite_range(runs)[0])
    return judge(goal, runs, answer, inputs.quantity.unit, len(set(used.where(telling).labels())))


def judge(goal: Goal, runs: Runs, answer: Answer, unit: str, specimens: int | None = None) -> GoalCheck:
    """`specimens` is for runs among which some are retests, or were broken off too soon to tell anything."""
    try:
        worst = max(map(answer, _questions(goal, runs, answer)), key=_gap)
    except FitError:
        if goal.kind != "limit":
            return GoalCheck(False, "The runs so far give no design value.")
        return GoalCheck(False, "There is no estimate yet, as failures and run-outs do not overlap in load.")
    if not 0 < worst.estimate < math.inf:
        what = "an unlimited life, which tests cannot show" if worst.estimate else "no value"
        return GoalCheck(False, f"At the goal the fitted curve gives {what}.")
    gap, life = _gap(worst), worst.question.cycles if goal.kind != "limit" else None
    standing = _standing(goal, worst, unit)
    lacking = _lacking(goal, runs, len(runs) if specimens is None else specimens)
    met = goal.margin is not None and gap <= goal.margin and not lacking
    if goal.margin is None:
        sentence = standing
    elif gap > goal.margin:
        sentence = f"The goal of {formatting.percent(goal.margin)} is not met yet. {standing}"
    elif lacking:
        sentence = f"The goal of {formatting.percent(goal.margin)} is not met yet: {lacking}. {standing}"
    else:
        sentence = f"The goal of {formatting.percent(goal.margin)} is met. {standing}"
    return GoalCheck(met, sentence, worst.estimate, worst.value, gap, life)


def _gap(found: Prediction) -> float:
    return 1 - found.value / found.estimate if 0 < found.estimate < math.inf else 1.0


def _questions(goal: Goal, runs: Runs, answer: Answer) -> list[Question]:
    if goal.kind == "life":
        return [Question(load=goal.load, survival=goal.survival, confidence=goal.confidence)]
    lives = [goal.life or 1.0]  # A staircase gives the same strength at any life.
    if goal.kind == "curve":
        shortest, longest = _finite_range(runs)
        # One long life would otherwise put the end below every test, where the bound stays wide.
        at_lowest = answer(Question(load=float(runs.stress[runs.failed].min()), survival=goal.survival))
        ends = shortest, min(longest, max(at_lowest.estimate, shortest))
        lives = [float(f"{life:.2g}") for life in np.geomspace(*ends, _CURVE_POINTS)]
    return [Question(cycles=life, survival=goal.survival, confidence=goal.confidence) for life in lives]


def _finite_range(runs: Runs) -> tuple[float, float]:
    """From the shortest failure to the longest."""
    lives = runs.cycles[runs.failed & ~np.isnan(runs.cycles)]
    return (float(lives.min()), float(lives.max())) if len(lives) else (1.0, 1.0)


def _standing(goal: Goal, found: Prediction, unit: str) -> str:
    label = formatting.design_label(goal.survival, goal.confidence)
    if goal.kind == "life":
        subject = f"life at {formatting.load(goal.load or 0)} {unit}"
        bound, estimate = formatting.cycles(found.value), formatting.cycles(found.estimate)
    else:
        at = f"strength at {formatting.round_cycles(found.question.cycles or 1)}"
        subject = "endurance limit" if goal.kind == "limit" else at
        bound, estimate = (f"{formatting.load(value)} {unit}" for value in (found.value, found.estimate))
    if not found.value:
        return f"The runs cannot yet show an {label} design {subject}."
    start = "Where the curve is least sure, the" if goal.kind == "curve" else "The"
    # Rounded up, so that a gap just over the margin never reads as equal to it.
    gap = formatting.percent(math.ceil(1000 * _gap(found) - 1e-9) / 1000)
    return f"{start} {label} design {subject} is {bound}, which is {gap} below the estimate of {estimate}."


def _lacking(goal: Goal, runs: Runs, specimens: int) -> str:
    """Why a bound that is close enough is not yet to be trusted."""
    if specimens < (fewest := FEWEST_RUNS[goal.kind]):
        apart = f", and there are {specimens} besides retests and tests that were broken off"
        return f"fewer than {fewest} runs can agree by chance{apart if specimens < len(runs) else ''}"
    if runs.failed.sum() < (fewest := FEWEST_FAILURES[goal.kind]):
        return f"it needs at least {fewest} failures"
    shortest, longest = _finite_range(runs)
    if goal.kind == "curve" and longest < _SHORTEST_CURVE * shortest:
        return "the failures span less than a decade of life"
    if (
        goal.kind == "strength"
        and not shortest / _NEAR_THE_TESTS <= (goal.life or 0) <= 1.05 * runs.cycles.max()
    ):
        return "its life lies outside the tests"
    if (
        goal.kind == "life"
        and not runs.stress[runs.failed].min() / 1.01 <= (goal.load or 0) <= 1.01 * runs.stress.max()
    ):
        return "its load lies outside those at which specimens failed"
    return ""
