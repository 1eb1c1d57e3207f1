"""The random-fatigue-limit likelihood and its maxima. Loads are fractions of the highest failure's.

A point is ln N at that load, the logarithm of the S-N slope there, sigma, the median limit, and tau. These
are far less entangled than beta0, beta1 and mu. Each scatter s enters as ln √(s² + knee²), so a search
reaches zero scatter in a few steps and can leave it again.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from models_engine.errors import FitError
from models_engine.life.random_fatigue_limit.life_distribution import Law, log_terms
from models_engine.stats.likelihood.region_search import Frame
from models_engine.stats.linear.regression import straight_line
from models_engine.values import Flags, Floats

LEVEL, SLOPE, SIGMA, LIMIT, TAU = range(5)
SIGMA_KNEE, TAU_KNEE = 0.15, 0.02
# The likelihood has no upper bound as sigma → 0 and tau → ∞ together, so both are kept in a range.
SIGMA_RANGE, TAU_RANGE = (0.01, 10.0), (0.001, 0.4)
SLOPE_RANGE = (0.3, 500.0)
LOWEST_LIMIT, HIGHEST_LIMIT = 1e-4, 0.995
# Failures, and run-outs, that stand for a larger campaign while starts are tried and bounds are sought.
THINNED = 500
# How far each coordinate may plausibly move where the data says nothing about it.
_VAGUE = np.array([3.0, 1.0, 0.7, 0.3, 0.7])


def law_at(point: Floats) -> Law:
    level, slope, sigma, limit, tau = point
    exponent = np.exp(slope) * (1 - limit)
    return Law(
        level + exponent * np.log1p(-limit),
        exponent,
        np.sqrt(np.exp(2 * sigma) - SIGMA_KNEE**2),
        np.log(limit),
        np.sqrt(np.exp(2 * tau) - TAU_KNEE**2),
    )


def jacobian(point: Floats, law: Law) -> Floats:
    """Of beta0, ln exponent, ln sigma, mu and ln tau (rows) by the point's coordinates (columns)."""
    left = 1 - point[LIMIT]
    shift = law.exponent * np.log(left)
    found = np.zeros((5, 5))
    found[0] = 1, shift, 0, -(shift + law.exponent) / left, 0
    found[1, SLOPE], found[1, LIMIT] = 1, -1 / left
    found[2, SIGMA], found[4, TAU] = 1 + (SIGMA_KNEE / law.sigma) ** 2, 1 + (TAU_KNEE / law.tau) ** 2
    found[3, LIMIT] = 1 / point[LIMIT]
    return found


def _point(level: float, slope: float, sigma: float, limit: float, tau: float) -> Floats:
    softened = np.log(np.hypot([sigma, tau], [SIGMA_KNEE, TAU_KNEE]))
    return np.array([level, np.log(slope), softened[0], limit, softened[1]])


@dataclass(frozen=True, eq=False)
class Maximum:
    point: Floats
    log_likelihood: float


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Distinct runs, failures (side 0) before run-outs (side −1), each with the count it stands for."""

    log_load: Floats
    log_cycles: Floats
    sides: Floats
    counts: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, log_load: Floats, log_cycles: Floats, runout: Flags) -> "Likelihood":
        rows, counts = np.unique(np.column_stack([runout, log_load, log_cycles]), axis=0, return_counts=True)
        least = LOWEST_LIMIT * np.exp(log_load[~runout].min())
        low = _point(log_cycles.min() - 50, SLOPE_RANGE[0], SIGMA_RANGE[0], least, TAU_RANGE[0])
        high = _point(log_cycles.max() + 50, SLOPE_RANGE[1], SIGMA_RANGE[1], HIGHEST_LIMIT, TAU_RANGE[1])
        return cls(rows[:, 1], rows[:, 2], -rows[:, 0], counts.astype(float), low, high)

    @cached_property
    def thinned(self) -> "Likelihood":
        """Runs taken evenly through the order of load and life, weighted to stand for all."""
        groups = [np.flatnonzero(self.sides == side) for side in (0, -1)]
        if max(map(len, groups)) <= THINNED:
            return self
        counts = self.counts.copy()
        for group in groups:
            if len(group) > THINNED:
                running = np.cumsum(counts[group])
                each = running[-1] / THINNED
                taken = np.searchsorted(running, (np.arange(THINNED) + 0.5) * each)
                counts[group] = each * np.bincount(taken, minlength=len(group))
        kept = counts > 0
        rows = {name: getattr(self, name)[kept] for name in ("log_load", "log_cycles", "sides")}
        return replace(self, counts=counts[kept], **rows)

    def evaluate(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""
        law = law_at(point)
        values, slopes = log_terms(law, self.log_load, self.log_cycles, self.sides)
        return float(values @ self.counts), slopes[:5] @ self.counts @ jacobian(point, law)

    def information(self, point: Floats) -> Floats:
        """An estimate of the Fisher information: the sum of the outer products of the runs' gradients.

        A small diagonal keeps it positive definite even where a parameter is not identified.
        """
        law = law_at(point)
        scores = jacobian(point, law).T @ log_terms(law, self.log_load, self.log_cycles, self.sides)[1][:5]
        return (scores * self.counts) @ scores.T + np.diag(_VAGUE**-2)

    def edges(self, point: Floats) -> Floats:
        """−1 for each coordinate at the bottom of its range, +1 at the top, and else 0."""
        return (point > self.high - 1e-5).astype(float) - (point < self.low + 1e-5)

    def maxima(self) -> list[Maximum]:
        """The distinct local maxima, best first."""
        found = [self.thinned.climb(start) for start in self.thinned.starts()]
        distinct: list[Maximum] = []
        for one in sorted(filter(None, found), key=lambda one: -one.log_likelihood):
            if not distinct or distinct[-1].log_likelihood - one.log_likelihood > 1e-4:
                distinct.append(one)
        if self.thinned is not self:
            distinct = list(filter(None, (self.climb(one.point) for one in distinct[:2])))
        if not distinct:
            raise FitError("The fit did not converge. Check the loads and lives, or use the Basquin line.")
        return sorted(distinct, key=lambda one: -one.log_likelihood)

    def starts(self) -> list[Floats]:
        """Three starting points for the search, which differ in the endurance limit.

        One has it just under the lowest failure, one lower with little scatter, and one far below the tests.
        """
        failed = self.sides == 0
        loads, lives = np.exp(self.log_load[failed]), self.log_cycles[failed]
        starts = []
        for share, tau, of_spread in ((0.97, 0.05, 0.6), (0.75, 0.015, 1.0), (0.25, 0.15, 0.8)):
            limit = share * loads.min()
            abscissa = np.log((1 - limit) / (loads - limit + 0.3 * tau * limit))
            level, exponent = straight_line(abscissa, lives)
            sigma = of_spread * float(np.std(lives - exponent * abscissa))
            start = _point(level, max(exponent / (1 - limit), 1), max(sigma, 0.05), limit, tau)
            starts.append(np.clip(start, self.low, self.high))
        return starts

    def climb(self, start: Floats) -> Maximum | None:
        """The maximum above `start`, or None if the optimiser does not report one."""
        for _ in range(3):
            frame = Frame.around(start, self.thinned.information(start), self.low, self.high)

            def falling(step: Floats, frame: Frame = frame) -> tuple[float, Floats]:
                value, gradient = self.evaluate(frame.point(step))
                return -value, -gradient @ frame.axes

            options = {"ftol": 1e-9 * max(1, self.counts.sum() / 1000), "maxiter": 80}
            found = minimize(
                falling, np.zeros(5), jac=True, method="SLSQP", constraints=frame.box(5), options=options
            )
            if not np.isfinite([found.fun, *found.x]).all():
                return None
            start = frame.point(found.x)
            if found.success:
                return Maximum(start, -float(found.fun))
        return None
