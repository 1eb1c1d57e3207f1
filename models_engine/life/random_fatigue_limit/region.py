"""Likelihood-ratio bounds: the extremes of a quantity over all laws whose deviance is within a cut-off.

The laws that give the extreme strength at a ladder of lives are kept. A bound at any load or life is the
envelope of their percentile curves, so bounds on life and on strength are exact inverses.

A *rung* is one life of that ladder. An *arm* is a narrow extension of the region. With few runs the scatter
can be put down to life or to the limit, and each explanation gives an arm, which a local search never leaves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from models_engine.life.random_fatigue_limit.life_distribution import (
    Law,
    log_life,
    log_strength,
    log_terms,
    to_scores,
)
from models_engine.life.random_fatigue_limit.likelihood import (
    LIMIT,
    SIGMA,
    TAU,
    Likelihood,
    Maximum,
    jacobian,
    law_at,
)
from models_engine.stats.likelihood.region_search import Frame, solve_in_region
from models_engine.values import Floats

# A quantity of a law, and its derivatives by beta0, ln exponent, ln sigma, mu and ln tau.
Quantity = Callable[[Law], tuple[float, Floats]]

RUNGS, MOST_EXTRA_RUNGS = 7, 6
WIDEST_GAP = 0.02
# In ln N, below the shortest life and above the longest.
RUNGS_BELOW, RUNGS_ABOVE = np.array([-14, -5, -2, -0.8]), np.array([1.2, 3, 7, 18, 45])
# Up to this many distinct runs the region often has several arms, and a search gets a second start.
SMALL_CAMPAIGN = 60
# An upper bound on strength this many times the estimate comes from a flat curve, and bounds nothing.
OPEN_RATIO = 10
_UNIT = np.eye(5)

PARAMETERS: dict[str, Quantity] = {
    "beta1": lambda law: (-float(law.exponent), -law.exponent * _UNIT[1]),
    "sigma": lambda law: (float(law.sigma), law.sigma * _UNIT[2]),
    "mu_gamma": lambda law: (float(np.exp(law.mu)), np.exp(law.mu) * _UNIT[3]),
    "sigma_gamma": lambda law: (float(law.tau), law.tau * _UNIT[4]),
}


def intercept(log_unit: float) -> Quantity:
    """beta0 for loads in their own unit, where the highest failure's load is exp(log_unit)."""
    return lambda law: (
        float(law.beta0 + law.exponent * log_unit),
        _UNIT[0] + law.exponent * log_unit * _UNIT[1],
    )


def limit_percentile(score: float) -> Quantity:
    def quantity(law: Law) -> tuple[float, Floats]:
        limit = float(np.exp(law.mu + score * law.tau))
        return limit, limit * (_UNIT[3] + score * law.tau * _UNIT[4])

    return quantity


@dataclass(frozen=True, eq=False)
class Envelope:
    """The lowest (`side` −1) or highest (+1) of several laws' curves for a share Φ(score) failed.

    The first of `points` is the estimate.
    """

    points: Floats
    score: float
    side: int

    def joined(self, others: Sequence["Envelope"]) -> "Envelope":
        """This envelope, widened by the laws of the others."""
        points = np.vstack([self.points, *(other.points for other in others)])
        return replace(self, points=points[np.sort(np.unique(points, axis=0, return_index=True)[1])])

    def log_life(self, log_load: Floats) -> Floats:
        return self._outermost(log_life, log_load)

    def log_strength(self, log_cycles: Floats) -> Floats:
        found = self._outermost(log_strength, log_cycles)
        if self.side < 0 or len(self.points) == 1:
            return found
        estimate = log_strength(law_at(self.points[0]), log_cycles, self.score)
        return np.where(found > estimate + np.log(OPEN_RATIO), np.inf, found)

    def _outermost(self, solve: Callable[[Law, Floats, float], Floats], given: Floats) -> Floats:
        distinct, position = np.unique(given, return_inverse=True)
        laws = law_at(self.points.T[:, :, None])
        parts = np.array_split(distinct, 1 + len(distinct) * len(self.points) // 50_000)
        found = [(self.side * solve(laws, part, self.score)).max(axis=0) for part in parts]
        return self.side * np.concatenate(found)[position]


@dataclass(frozen=True, eq=False)
class Region:
    """The laws whose deviance from the best of `maxima` is at most `cutoff`."""

    likelihood: Likelihood
    maxima: list[Maximum]
    cutoff: float
    _envelopes: dict[tuple[float, int], Envelope] = field(default_factory=dict)

    def extreme(self, quantity: Quantity, side: int) -> Floats:
        """The point at which `quantity` is lowest (`side` −1) or highest (+1)."""

        def reach(point: Floats) -> float:
            return side * quantity(law_at(point))[0]

        starts = sorted(self._landmarks, key=reach)[-self._tries :]
        return max((self._push(quantity, side, start) for start in starts), key=reach)

    def envelope(self, score: float, side: int) -> Envelope:
        if (score, side) not in self._envelopes:
            self._envelopes[score, side] = Envelope(self._outermost_points(score, side), score, side)
        return self._envelopes[score, side]

    def _outermost_points(self, score: float, side: int) -> Floats:
        points, rungs = [*self._landmarks, self.extreme(limit_percentile(score), side)], self._rungs()
        strengths = list(log_strength(law_at(np.transpose(points)[:, :, None]), rungs, score))

        def push(index: int, start: int) -> None:
            points.append(
                self._push_strength(rungs[index], score, side, points[start], strengths[start][index])
            )
            strengths.append(log_strength(law_at(points[-1]), rungs, score))

        scatters = np.array(self._landmarks)[:, [SIGMA, TAU]]
        for index in range(len(rungs)):
            push(index, int(np.argmax([side * row[index] for row in strengths])))
            if self._tries > 1 and index % 2 == 0:
                # The other arm is the one that splits the scatter most differently between life and limit.
                push(index, int(np.argmax(abs(scatters - points[-1][[SIGMA, TAU]]).sum(axis=1))))
        for _ in range(MOST_EXTRA_RUNGS):
            gaps = _gaps(side * np.array(strengths))
            index = int(np.argmax(gaps)) + 1
            if gaps[index - 1] < WIDEST_GAP:
                break
            rungs = np.insert(rungs, index, rungs[index - 1 : index + 1].mean())
            added = log_strength(law_at(np.transpose(points)), rungs[index], score)
            strengths = list(np.insert(strengths, index, added, axis=1))
            push(index, int(np.argmax(side * added)))
        useful = {0, len(self._landmarks), *np.argmax(side * np.array(strengths), axis=0)}
        return np.array([points[index] for index in sorted(useful)])

    def _rungs(self) -> Floats:
        likelihood = self.likelihood
        lives = likelihood.log_cycles[likelihood.sides == 0]
        # A run-out far beyond every failure must not spread the rungs thin.
        shortest, longest = lives.min(), min(likelihood.log_cycles.max(), lives.max() + 2)
        inner = np.linspace(shortest, longest, RUNGS)
        return np.concatenate([shortest + RUNGS_BELOW, inner, longest + RUNGS_ABOVE])

    @cached_property
    def _landmarks(self) -> list[Floats]:
        """The maxima and the region's far corners. Searches start from these, as it may have several arms."""
        floor = self.maxima[0].log_likelihood - self.cutoff / 2
        points = [one.point for one in self.maxima if one.log_likelihood >= floor]
        for name, index in (("mu_gamma", LIMIT), ("sigma", SIGMA), ("sigma_gamma", TAU)):
            for side in (-1, 1):
                start = points[int(np.argmax([side * point[index] for point in points]))]
                points.append(self._push(PARAMETERS[name], side, start))
        return points

    @cached_property
    def _tangent(self) -> tuple[float, Floats]:
        """The offset and the linear term that let a thinned sample stand in for a large campaign.

        With them, its log-likelihood at the estimate has the whole campaign's gradient and the value
        cutoff/2. It is then zero on the region's edge.
        """
        best = self.maxima[0].point
        value, gradient = self.likelihood.thinned.evaluate(best)
        return self.cutoff / 2 - value, self.likelihood.evaluate(best)[1] - gradient

    def _margin(self, point: Floats, value: float, gradient: Floats) -> tuple[float, Floats]:
        """The log-likelihood left before the region's edge, and its gradient."""
        offset, tilt = self._tangent
        return value + offset + float(tilt @ (point - self.maxima[0].point)), gradient + tilt

    def _frame(self, start: Floats) -> Frame:
        runs = self.likelihood.thinned
        return Frame.around(start, runs.information(start), runs.low, runs.high)

    def _push(self, quantity: Quantity, side: int, start: Floats) -> Floats:
        """The point of the region at which `quantity` is most extreme, by a local search from `start`."""
        frame, law = self._frame(start), law_at(start)
        scale = -side * self._radius / np.linalg.norm(quantity(law)[1] @ jacobian(start, law) @ frame.axes)

        def problem(step: Floats) -> tuple[float, Floats, Floats, Floats]:
            point = frame.point(step)
            law = law_at(point)
            value, slopes = quantity(law)
            margin, gradient = self._margin(point, *self.likelihood.thinned.evaluate(point))
            rising = scale * slopes @ jacobian(point, law) @ frame.axes
            return scale * value, rising, np.array([margin]), (gradient @ frame.axes)[None]

        return solve_in_region(problem, frame, 5, 1e-6)

    def _push_strength(self, rung: float, score: float, side: int, start: Floats, strength: float) -> Floats:
        """The law in the region with the most extreme strength at the life `rung`, searched from `start`.

        Solving for the strength at every step would be slow. It is a sixth unknown instead, and a constraint
        holds the share failed at that load and life to Φ(`score`).
        """
        runs, frame, tail = self.likelihood.thinned, self._frame(start), 1.0 if score < 0 else -1.0
        loads, cycles = np.append(runs.log_load, strength), np.append(runs.log_cycles, rung)
        sides = np.append(runs.sides, tail)

        def terms(point: Floats, load: float) -> tuple[float, Floats, float, Floats, float]:
            law, loads[-1] = law_at(point), load
            chain = jacobian(point, law)
            values, slopes = log_terms(law, loads, cycles, sides)
            of_runs = float(values[:-1] @ runs.counts), slopes[:5, :-1] @ runs.counts @ chain
            margin, gradient = self._margin(point, *of_runs)
            reached, rising = to_scores(values[-1], slopes[:, -1], sides[-1])
            return margin, gradient @ frame.axes, float(reached), rising[:5] @ chain @ frame.axes, rising[5]

        *_, by_law, by_load = terms(start, strength)
        if not by_load > 0:
            return start  # So far out, the share failed no longer changes with the load.
        # The sixth unknown is the departure from the strength's linear forecast.
        forecast = -by_law / by_load
        spread = float(np.linalg.norm(forecast))
        direction = np.append(forecast, 0.3 * spread)
        objective = -side * self._radius * direction / spread

        def problem(step: Floats) -> tuple[float, Floats, Floats, Floats]:
            load = float(np.clip(strength + direction @ step, -500, 500))
            margin, gradient, reached, by_law, by_load = terms(frame.point(step), load)
            tie = -side * (np.append(by_law, 0) + by_load * direction)
            constraints = np.array([margin, side * (score - reached)])
            return objective @ step, objective, constraints, np.array([np.append(gradient, 0), tie])

        return solve_in_region(problem, frame, 6, 1e-3)

    @property
    def _tries(self) -> int:
        return 2 if len(self.likelihood.sides) <= SMALL_CAMPAIGN else 1

    @property
    def _radius(self) -> float:
        return float(np.sqrt(max(self.cutoff, 1e-6)))


def _gaps(reaches: Floats) -> Floats:
    """How far the envelope may fall short between each two rungs, over its distance from the estimate.

    `reaches` has a row for each law, the estimate's first. If the law that leads at one rung is far behind
    at the next, and the other way round, a third would lead between them.
    """
    leaders, envelope, left = reaches.argmax(axis=0), reaches.max(axis=0), np.arange(reaches.shape[1] - 1)
    behind = np.minimum(
        envelope[1:] - reaches[leaders[:-1], left + 1], envelope[:-1] - reaches[leaders[1:], left]
    )
    distance = np.maximum(envelope - reaches[0], 1e-4)
    gaps = behind / (2 * (distance[1:] + distance[:-1]))
    return np.where(np.minimum(distance[1:], distance[:-1]) < np.log(OPEN_RATIO), gaps, 0)
