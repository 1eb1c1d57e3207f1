"""Remake the coefficients of a plan's precision: `python -m benchmarks.planning.plan_precision`.

Run it when the design bounds, the levels of a plan or `next_load` change. It takes about seven minutes.
`benchmarks.planning.plans` then checks the promises on campaigns that were not used here.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import linprog

from benchmarks.planning import planned_campaigns as simulated
from models_engine.planning import Goal, Guess, precision
from models_engine.planning.load_levels import GuessedLine
from models_engine.values import Floats

FINITE_CAMPAIGNS, LIMIT_CAMPAIGNS = 2100, 400
SURVIVALS, CONFIDENCES = (0.5, 0.9, 0.95, 0.977, 0.99, 0.999), (0.75, 0.9, 0.95, 0.99)
_SIZES, _DOUBTS = (precision.FEWEST_SPECIMENS, precision.MOST_MEASURED), (0.02, precision.MOST_DOUBT)

# A goal's kind, the terms of a campaign, and the margin that its fit showed.
Row = tuple[str, Floats, float]


def _between(generator: np.random.Generator, *ranges: tuple[float, float]) -> Floats:
    return np.exp(generator.uniform(*np.log(ranges).T))


def _row(curve: Any, goal: Goal, line: GuessedLine, specimens: int, stop: float) -> Row:
    margin = simulated.margin_of(*simulated.estimate_and_bound(curve, goal))
    return goal.kind, precision.terms(goal, line, specimens, stop), margin


def in_finite_range(number: int) -> Iterator[Row]:
    generator = np.random.default_rng([20261224, number])
    kind: Any = ("strength", "life", "curve")[number % 3]
    size, slope, scatter, doubt = _between(
        generator, _SIZES, precision.SLOPES, precision.LIFE_SCATTERS, _DOUBTS
    )
    specimens, stop = round(size), float(generator.choice([2e6, 1e7, 1e7, 1e8]))
    life = 10 ** generator.uniform(4.3, np.log10(stop) - 0.3)
    line, goal = GuessedLine(300, life, slope, scatter / slope, doubt), Goal(kind, life=life, load=300)
    truth = simulated.lives_about(simulated.line_near(line, generator))
    curve = simulated.fitted(kind, simulated.follow_table(goal, line, specimens, stop, truth, generator))
    other = replace(goal, survival=generator.choice(SURVIVALS), confidence=generator.choice(CONFIDENCES))
    return (_row(curve, one, line, specimens, stop) for one in (goal, other))


def near_limit(number: int) -> Iterator[Row]:
    """One campaign is fitted at five of its lengths."""
    generator = np.random.default_rng([20261225, number])
    scatter, doubt = _between(generator, precision.LIMIT_SCATTERS, _DOUBTS)
    goal = Goal("limit", generator.choice(sorted([*SURVIVALS, 0.9])))
    line, guess = GuessedLine(300, 1e6, 8, scatter, doubt), Guess(300, scatter=scatter, doubt=doubt)
    sizes = np.round(np.array([8, 14, 25, 44, 77]) * np.exp(generator.uniform(-0.28, 0.26))).astype(int)
    truth = simulated.lives_at_a_limit(simulated.line_near(line, generator))
    runs = simulated.follow_suggestions(goal, guess, sizes[-1], 1e7, truth, generator)
    for size in sizes:
        curve = simulated.fitted("limit", {name: column[:size] for name, column in runs.items()})
        confidence = generator.choice(sorted([*CONFIDENCES, 0.95]))
        yield _row(curve, replace(goal, confidence=confidence), line, size, 1e7)


def quantile_regression(terms: Floats, values: Floats, share: float) -> Floats:
    """By the dual of its linear programme."""
    solved = linprog(-values, A_eq=terms.T, b_eq=(1 - share) * terms.sum(axis=0), bounds=(0, 1))
    return np.asarray(-solved.eqlin.marginals)


def main() -> None:
    warnings.simplefilter("ignore")
    rows = [row for number in range(FINITE_CAMPAIGNS) for row in in_finite_range(number)]
    rows += [row for number in range(LIMIT_CAMPAIGNS) for row in near_limit(number)]
    for kind in precision.COEFFICIENTS:
        terms, margins = (np.array([row[place] for row in rows if row[0] == kind]) for place in (1, 2))
        gaps = np.log(np.clip(-np.log10(np.maximum(1 - margins, 1e-9)), 1e-4, None))
        found = tuple(
            tuple(quantile_regression(terms, gaps, share).round(3).tolist()) for share in (0.5, 0.9)
        )
        print(f'"{kind}": {found},')


if __name__ == "__main__":
    main()
