"""Groups of runs as Basquin lines with one slope: by what factor does each outlive the first?"""

from dataclasses import dataclass

import numpy as np

from models_engine.life.shared.straightness import require_falling
from models_engine.runs import Runs
from models_engine.stats.distributions import NORMAL
from models_engine.stats.linear import regression
from models_engine.stats.linear.bounds import choose_bounds
from models_engine.values import Indices


@dataclass(frozen=True)
class ParallelLines:
    """`shifts` are in lg N, for each group after the first, with 95 % `intervals` if there is scatter."""

    slope: float
    shifts: tuple[float, ...]
    intervals: tuple[tuple[float, float] | None, ...]


def fit_parallel_lines(runs: Runs, groups: Indices, seed: int) -> ParallelLines:
    """`groups` numbers each run's group from 0."""
    shifts = [groups == group for group in range(1, groups.max() + 1)]
    design = np.column_stack([np.ones(len(runs)), -np.log10(runs.stress), *shifts])
    start = regression.least_squares(design, np.log10(runs.cycles), runs.failed)
    fitted = regression.maximum_likelihood(start, NORMAL)
    require_falling(fitted.coefficients[1])
    intervals: list[tuple[float, float] | None] = [None] * len(shifts)
    if fitted.sigma:
        bounds = choose_bounds(fitted, runs.levels, NORMAL, seed)
        low, high = (bounds.coefficients(level)[2:].tolist() for level in (0.975, 0.025))
        intervals = list(zip(low, high, strict=True))
    return ParallelLines(
        float(fitted.coefficients[1]), tuple(fitted.coefficients[2:].tolist()), tuple(intervals)
    )
