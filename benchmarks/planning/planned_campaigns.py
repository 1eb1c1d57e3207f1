"""Simulated campaigns that follow a plan, and the margin that Striation's own fit then shows."""

from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.truths import LogLife
from models_engine import Curve, FitError, compare_models, fit
from models_engine.planning import Goal, Guess, next_load
from models_engine.planning.load_levels import (
    CORRECTED_AFTER,
    SCATTER_DOUBT,
    SLOPE_DOUBT,
    GuessedLine,
    level_loads,
    level_order,
)
from models_engine.values import Floats


def line_near(line: GuessedLine, generator: np.random.Generator) -> GuessedLine:
    """A truth that is as far from the guess as a plan allows for."""
    off = generator.standard_normal(3)
    slope = line.slope * np.exp(SLOPE_DOUBT * off[1])
    life_scatter = line.life_scatter * np.exp(SCATTER_DOUBT * off[2])
    strength = line.strength * 10 ** (line.doubt * off[0])
    return replace(line, strength=strength, slope=slope, scatter=life_scatter / slope)


def lives_about(line: GuessedLine) -> LogLife:
    return lambda stress, e, v: line.log_life(stress) + line.life_scatter * e


def follow_table(
    goal: Goal,
    guess: GuessedLine,
    specimens: int,
    stop: float,
    truth: LogLife,
    generator: np.random.Generator,
) -> dict[str, Any]:
    """The runs of a lab that reads its next load from the plan's table."""
    stress, lives, loads = np.zeros(specimens), np.zeros(specimens), level_loads(goal, guess, stop)
    for done, level in enumerate(level_order(goal, specimens)):
        if done in CORRECTED_AFTER:
            line = guess.corrected(stress[:done], np.minimum(lives[:done], stop), lives[:done] > stop)
            loads = level_loads(goal, line, stop)
        stress[done] = loads[level]
        lives[done] = 10 ** min(float(truth(loads[level], *generator.standard_normal(2))), 99)
    return {"stress": stress, "cycles": np.minimum(lives, stop), "runout": lives > stop}


def follow_suggestions(
    goal: Goal, guess: Guess, specimens: int, stop: float, truth: LogLife, generator: np.random.Generator
) -> dict[str, Any]:
    """The runs of a lab that asks before each test what to test next."""
    stress, lives = np.zeros(specimens), np.zeros(specimens)

    def runs(done: int) -> dict[str, Any]:
        return {
            "stress": stress[:done],
            "cycles": np.minimum(lives[:done], stop),
            "runout": lives[:done] > stop,
        }

    for done in range(specimens):
        stress[done] = next_load(**runs(done), goal=goal, guess=guess, runout_limit=stop).load
        lives[done] = 10 ** min(float(truth(stress[done], *generator.standard_normal(2))), 99)
    return runs(specimens)


def lives_at_a_limit(line: GuessedLine) -> LogLife:
    """A specimen lasts for ever below its own limit. Above, it fails on a line whose knee is at `life`."""

    def log_life(stress: Any, e: Floats, v: Floats) -> Floats:
        breaks = np.log10(stress / line.strength) > line.scatter * v
        return np.where(breaks, line.log_life(stress) + 0.2 * e, np.inf)

    return log_life


def fitted(kind: str, runs: dict[str, Any]) -> Curve | None:
    """As the page of the series fits them."""
    try:
        return fit("staircase", **runs) if kind == "limit" else compare_models(**runs).curve
    except FitError:
        return None


def judged_lives(curve: Curve, survival: float) -> Floats:
    """Where `goal_check` reads a whole curve. That also works out intervals, which is too slow here."""
    loads, lives = curve.runs.stress[curve.runs.failed], curve.runs.cycles[curve.runs.failed]
    longest = np.clip(curve.life(loads.min(), survival), lives.min(), lives.max())
    return np.array([float(f"{life:.2g}") for life in np.geomspace(lives.min(), longest, 5)])


def estimate_and_bound(curve: Any, goal: Goal) -> tuple[float, float]:
    """For a whole curve, where they are farthest apart. Runs that show no bound have one of zero."""
    levels = goal.survival, goal.confidence
    try:
        if curve is None:
            return 1, 0
        if goal.kind == "limit":
            return curve.limit(0.5 if curve.probit.gap else goal.survival), curve.limit(*levels)
        if goal.kind == "life":
            return curve.life(goal.load, goal.survival), curve.life(goal.load, *levels)
        lives = judged_lives(curve, goal.survival) if goal.kind == "curve" else np.array([goal.life])
        pairs = zip(curve.strength(lives, goal.survival), curve.strength(lives, *levels), strict=True)
        return min(pairs, key=lambda pair: pair[1] / pair[0])
    except FitError:
        return 1, 0


def margin_of(estimate: float, bound: float) -> float:
    return 1.0 if np.isinf(estimate) or not estimate else float(1 - bound / estimate)
