"""The equations solved exactly through two or three load levels, after Selvakumar et al. (2016)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from models_engine.life.limit_equations.equation import LimitEquation
from models_engine.runs import Runs, positive
from models_engine.stats.levels import level_moments
from models_engine.values import Floats, Indices, counted

# Seven levels give 35 triples and 21 pairs.
MOST_LEVELS = 7
_DEGENERATE = "no curve of this shape passes through these levels"


@dataclass(frozen=True)
class LevelLives:
    """The levels in use, from the highest load. `numbers` count all tested levels; `note` says who is out."""

    numbers: Indices
    stress: Floats
    cycles: Floats
    failures: Indices
    lowest_failure: float
    note: str

    def solution(self, numbers: tuple[int, ...], parameters: Mapping[str, float]) -> "Solution":
        return Solution(
            numbers, parameters, contradicted=parameters["endurance_limit"] >= self.lowest_failure
        )


@dataclass(frozen=True)
class Solution:
    """With no physical solution, `parameters` is empty and `reason` says why.

    A solution is `contradicted` if a specimen on another level failed at or below its limit.
    """

    levels: tuple[int, ...]
    parameters: Mapping[str, float] = field(default_factory=dict)
    reason: str = ""
    contradicted: bool = False

    @property
    def remark(self) -> str:
        if self.reason:
            return f"No physical solution: {self.reason}."
        return "A specimen failed at or below this limit." if self.contradicted else ""

    @property
    def label(self) -> str:
        return ", ".join(map(str, self.levels))

    @property
    def limit(self) -> float | None:
        return self.parameters.get("endurance_limit")

    def error(self, measured_limit: float | None) -> float | None:
        """The size of the limit's error, as a fraction of the measured limit."""
        return abs(self.limit / measured_limit - 1) if self.limit and measured_limit else None


def level_lives(runs: Runs) -> LevelLives:
    """Geometric mean loads and lives. A level with a run-out has no known mean life, and is left out."""
    counts, log_stress, _ = level_moments(runs.levels, np.log(runs.stress))
    log_cycles = level_moments(runs.levels, np.log(runs.cycles))[1]
    complete = np.flatnonzero(level_moments(runs.levels, runs.runout.astype(float))[1] == 0)[::-1]
    note = "Levels are numbered from the highest load."
    if censored := len(counts) - len(complete):
        note += f" Left out for having run-outs, and so no known mean life: {counted(censored, 'level')}."
    if len(complete) > MOST_LEVELS:
        note += (
            f" Of {len(complete)} levels where all failed, {MOST_LEVELS} are used: the highest, the lowest "
            "and others evenly spaced in rank."
        )
        complete = complete[np.linspace(0, len(complete) - 1, MOST_LEVELS).round().astype(int)]
    stress, cycles = np.exp(log_stress[complete]), np.exp(log_cycles[complete])
    lowest_failure = float(runs.stress[runs.failed].min(initial=np.inf))
    return LevelLives(len(counts) - complete, stress, cycles, counts[complete], lowest_failure, note)


def solve_triples(equation: LimitEquation, levels: LevelLives) -> list[Solution]:
    """All three parameters from each three levels (the paper's Tables 2, 3 and 7)."""

    def limit(stress: Floats, lives: Floats) -> float:
        # With x the distance above the lowest load and e the limit's, lives·(x − e) is linear in x.
        x = equation.distance(stress, stress[-1])
        second_difference = np.roll(x, 1) - np.roll(x, -1)
        bend = second_difference @ lives
        if abs(bend) <= 1e-12 * (abs(second_difference) @ lives):
            return np.nan
        return equation.load_at(second_difference @ (lives * x) / bend, stress[-1])

    return _solve(equation, levels, 3, limit)


def solve_pairs(equation: LimitEquation, levels: LevelLives, measured_limit: float) -> list[Solution]:
    """The other two parameters from each two levels, given the limit (Tables 5 and 8)."""
    limit = float(positive("measured_limit", measured_limit))
    return _solve(equation, levels, 2, lambda stress, lives: limit)


def solve_pairs_to_static_end(
    equation: LimitEquation, levels: LevelLives, static_end: float
) -> list[Solution]:
    """The parameters from each two levels, given the load at which life is zero (Table 6)."""
    end = float(positive("The static end", static_end))

    def limit(stress: Floats, lives: Floats) -> float:
        if stress[0] >= end * (1 - 1e-12):
            raise _Unphysical("the higher load is not below the tensile strength")
        scaled = lives / equation.distance(end, stress)
        span = equation.distance(stress[0], stress[1])
        return equation.load_at(span * scaled[0] / (scaled[0] - scaled[1]), stress[1])

    return _solve(equation, levels, 2, limit)


class _Unphysical(Exception):
    pass


def _solve(
    equation: LimitEquation, levels: LevelLives, size: int, find_limit: Callable[[Floats, Floats], float]
) -> list[Solution]:
    solutions = []
    for subset in map(list, combinations(range(len(levels.numbers)), size)):
        numbers, stress, cycles = (
            tuple(levels.numbers[subset].tolist()),
            levels.stress[subset],
            levels.cycles[subset],
        )
        try:
            if np.any(cycles[1:] <= cycles[:-1] * (1 + 1e-12)):
                raise _Unphysical("life does not rise as the load falls")
            lives = cycles * stress**equation.power
            with np.errstate(all="ignore"):
                parameters = _through(equation, stress, lives, find_limit(stress, lives))
            solutions.append(levels.solution(numbers, parameters))
        except _Unphysical as reason:
            solutions.append(Solution(numbers, reason=str(reason)))
    return solutions


def _through(equation: LimitEquation, stress: Floats, lives: Floats, limit: float) -> dict[str, float]:
    if np.isnan(limit):
        raise _Unphysical(_DEGENERATE)
    if limit <= 0:
        raise _Unphysical(f"the limit would be {limit:.5g}, which is not above zero")
    if limit >= stress[-1] * (1 - 1e-12):
        raise _Unphysical("the limit is not below the lowest load")
    nearness = 1 / equation.distance(stress, limit)
    numerator = (lives[-1] - lives[0]) / (nearness[-1] - nearness[0])
    offset = numerator * nearness[0] - lives[0]
    if offset < 0:
        raise _Unphysical(equation.negative_offset)
    parameters = {name: float(value) for name, value in equation.named(limit, numerator, offset).items()}
    if not np.isfinite(list(parameters.values())).all():
        raise _Unphysical(_DEGENERATE)
    return parameters
