"""A percentile curve of the knee model, or the outermost of those that a region allows."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import chdtri, log_ndtr, ndtr, ndtri, ndtri_exp, stdtrit

from models_engine.errors import FitError
from models_engine.life.knee.region import Region
from models_engine.stats.inversion import GRID
from models_engine.values import Floats

LOADS_AT_ONCE = 128
MOST_STEPS = 200
TOLERANCE = 1e-13
FURTHEST_LOAD = 250


@dataclass(frozen=True, eq=False)
class Lines:
    """Each node's line, pushed to its own confidence bound: a lower one where `deviate` is positive.

    A score w is split into u = `precision`·y + `moving`(x), which scales with the unknown 1/σ, and
    `fixed`(x), which has the variance `leverage`(x). Its bound is Jennett and Welch's (1939) form of the
    non-central t: `shrink`·u + fixed + deviate·√(leverage + `spread`·u²). Polynomials rise along axis 0.
    """

    precision: Floats
    moving: Floats
    fixed: Floats
    leverage: Floats
    shrink: Floats
    spread: Floats
    deviate: Floats

    @classmethod
    def exact(cls, line: Floats) -> Self:
        zero = np.zeros(1)
        return cls(line[2:], line[:2, None], np.zeros((2, 1)), np.zeros((3, 1)), zero + 1, zero, zero)

    @classmethod
    def bounded(cls, region: Region, score: float) -> Self:
        """Each node's line at its confidence bound. `score` is the normal deviate of the confidence.

        A node whose endurance limit is already unlikely has used up part of the deviance that the confidence
        allows. Its line may move only by the rest, so its deviate is `score`·√`spare`.
        """
        covariance, precision = region.covariances, region.lines[:, 2]
        shared = covariance[:, :2, 2] / covariance[:, 2, 2:]
        rest = covariance[:, :2, :2] - shared[:, :, None] * covariance[:, None, :2, 2]
        moving, (count, freedom) = shared.T * precision, _sample_size(region)
        student = -stdtrit(freedom, ndtr(-abs(score) * np.sqrt(region.spare))) * np.sign(score)
        # Jennett and Welch take s/σ to be normal, with this mean and the variance 1/(2·freedom), which is
        # rough in small samples. So `deviate` is not the normal one, but the one that their formula turns
        # into Student's t. The bound on the median of a plain line is then exact.
        mean = 1 - 1 / (4 * freedom)
        return cls(
            precision=precision,
            moving=moving,
            fixed=region.lines[:, :2].T - moving,
            leverage=np.array([rest[:, 0, 0], 2 * rest[:, 0, 1], rest[:, 1, 1]]),
            shrink=mean * np.sqrt(freedom / count),
            spread=1 / (2 * count),
            deviate=mean * student / np.sqrt(1 + student**2 / (2 * freedom)),
        )

    def score(self, x: Floats, y: Floats) -> Floats:
        moving, fixed, leverage = self._at(x)
        u = self.precision * y + moving
        return self.shrink * u + fixed + self.deviate * np.sqrt(leverage + self.spread * u * u)

    def life(self, x: Floats, score: Floats | float) -> Floats:
        moving, fixed, leverage = self._at(x)
        return self._solve(score - fixed, moving, leverage)

    def slope(self) -> Floats:
        return -self._solve(-self.fixed[1], self.moving[1], self.leverage[2])

    def _solve(self, target: Floats, moving: Floats, leverage: Floats) -> Floats:
        square = np.maximum(self.shrink**2 - self.deviate**2 * self.spread, 1e-15)
        u = (
            self.shrink * target - self.deviate * np.sqrt(self.spread * target**2 + leverage * square)
        ) / square
        return (u - moving) / self.precision

    def _at(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        moving, fixed, leverage = self.moving, self.fixed, self.leverage
        return (
            moving[0] + moving[1] * x,
            fixed[0] + fixed[1] * x,
            leverage[0] + (leverage[1] + leverage[2] * x) * x,
        )


def sigma_interval(region: Region, score: float) -> tuple[float, float]:
    (count, freedom), tail = _sample_size(region), ndtr(-score * np.sqrt(region.spare))
    low, high = (np.sqrt(count / chdtri(freedom, p)) / region.lines[:, 2] for p in (tail, 1 - tail))
    return float(low.min()), float(high.max())


def _sample_size(region: Region) -> tuple[Floats, Floats]:
    """The number of failures that would fix σ as well as these runs do, and its degrees of freedom.

    Without run-outs the variance of h = 1/σ is h²/(2n), and this is solved for n. Small-sample formulas,
    which assume no run-outs, can then be used.
    """
    count = np.maximum(region.lines[:, 2] ** 2 / (2 * region.covariances[:, 2, 2]), 3)
    return count, count - 2


@dataclass(frozen=True, eq=False)
class Envelope:
    """The lowest (`side` +1) or highest (−1) of the curves on which a share `failed` has failed."""

    limits: Floats
    lines: Lines
    failed: float
    side: int

    def life(self, x: Floats) -> Floats:
        parts = [self._life(x[at : at + LOADS_AT_ONCE, None]) for at in range(0, len(x), LOADS_AT_ONCE)]
        return np.concatenate(parts)

    def load(self, y: Floats, low: float, high: float, *, first: bool) -> Floats:
        """The last x whose life reaches y, or with `first` the first whose life does not pass it.

        The root is sought in the share that has failed, which stays smooth where life leaps to infinity.
        """
        grid = np.unique(np.clip((low + high) / 2 + (high - low) / 2 * GRID, -FURTHEST_LOAD, FURTHEST_LOAD))
        lives = self.life(grid)
        lives = np.minimum.accumulate(lives) if first else np.maximum.accumulate(lives[::-1])[::-1]
        reached = np.searchsorted(-lives, -y, side="right")
        roots = np.where(reached == 0, -np.inf, np.inf)
        inside = np.flatnonzero((reached > 0) & (reached < len(grid)))
        for start in range(0, len(inside), LOADS_AT_ONCE):
            at = inside[start : start + LOADS_AT_ONCE]
            roots[at] = self._root(grid[reached[at] - 1], grid[reached[at]], y[at])
        return roots

    def _life(self, x: Floats) -> Floats:
        can_fail = ndtr(self.limits[:, 0] + self.limits[:, 1] * x)
        finite = can_fail > self.failed
        scores = ndtri(np.where(finite, self.failed / np.maximum(can_fail, self.failed), 0.5))
        lives = np.where(finite, self.lines.life(x, scores), np.inf)
        return self.side * (self.side * lives).min(axis=1)

    def _excess(self, x: Floats, y: Floats) -> Floats:
        x, y = x[:, None], y[:, None]
        shares = log_ndtr(self.limits[:, 0] + self.limits[:, 1] * x) + log_ndtr(self.lines.score(x, y))
        outermost = self.side * (self.side * shares).max(axis=1)
        return ndtri_exp(np.minimum(outermost, -1e-300)) - ndtri(self.failed)

    def _root(self, low: Floats, high: Floats, y: Floats) -> Floats:
        """The x between `low` and `high` at which life is y, by the Illinois form of false position.

        The answer errs towards the lower load, where life is at least y.
        """
        under, over = np.minimum(self._excess(low, y), 0), np.maximum(self._excess(high, y), 1e-300)
        moved = np.zeros(len(y))
        for _ in range(MOST_STEPS):
            at = np.flatnonzero(high - low > 4 * TOLERANCE * (1 + abs(low)))
            if not len(at):
                return low - TOLERANCE
            margin = TOLERANCE * (1 + abs(low[at]))
            x = low[at] + (high[at] - low[at]) * under[at] / (under[at] - over[at])
            x = np.clip(x, low[at] + margin, high[at] - margin)
            excess = self._excess(x, y[at])
            short = excess <= 0
            up, down = at[short], at[~short]
            over[up] /= 1 + (moved[up] > 0)
            under[down] /= 1 + (moved[down] < 0)
            low[up], under[up], moved[up] = x[short], excess[short], 1
            high[down], over[down], moved[down] = x[~short], excess[~short], -1
        raise FitError("The load for this life could not be found. Ask for a life nearer the tests.")
