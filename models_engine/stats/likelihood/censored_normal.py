"""The likelihood of normal deviations with some censored, for many candidate curves at once.

Arrays have one row for each candidate. The unknowns are the deviations' `location` and their
`precision`, 1/σ. A deviance is −2·ln L, less a constant.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, log_ndtr

from models_engine.values import Floats

MOST_STEPS = 60
LEAST_SQUARES = 1e-26


@dataclass(frozen=True)
class CensoredNormal:
    """`mean` and `squares` sum up the failures. `censored` has a column for each distinct run-out.

    `weights` counts those run-outs, and is zero where a candidate gives them unlimited life.
    """

    failures: int
    mean: Floats
    squares: Floats
    censored: Floats
    weights: Floats

    def deviance(self, location: Floats, precision: Floats) -> Floats:
        squares = self.squares + self.failures * (self.mean - location) ** 2
        survivals = log_ndtr(-self._scores(location, precision))
        of_failures = precision**2 * squares - 2 * self.failures * np.log(precision)
        return of_failures - 2 * (self.weights * survivals).sum(axis=1)

    def best(self) -> tuple[Floats, Floats]:
        """The location and precision of greatest likelihood."""
        count, location = self.failures, self.mean
        beyond = np.maximum(self.censored - location[:, None], 0)
        squares = np.maximum(self.squares, LEAST_SQUARES)
        precision = np.sqrt(count / (squares + (self.weights * beyond**2).sum(axis=1)))
        for _ in range(MOST_STEPS if self.censored.size else 0):
            curvature, pull = self._parabolas(location, precision)
            total = count + curvature.sum(axis=1)
            centre = (count * self.mean + (curvature * self.censored).sum(axis=1)) / total
            apart = self.censored - centre[:, None]
            spread = squares + count * (self.mean - centre) ** 2 + (curvature * apart**2).sum(axis=1)
            before = location, precision
            precision = _positive_root(spread, (pull * apart).sum(axis=1), count)
            location = centre + pull.sum(axis=1) / (total * precision)
            if np.max(abs(precision / before[1] - 1) + abs(location - before[0]) * precision) < 1e-6:
                break
        return location, precision

    def best_location(self, precision: Floats) -> Floats:
        location = self.mean
        for _ in range(MOST_STEPS if self.censored.size else 0):
            curvature, pull = self._parabolas(location, precision)
            moment = self.failures * self.mean + (curvature * self.censored + pull / precision[:, None]).sum(
                1
            )
            before, location = location, moment / (self.failures + curvature.sum(axis=1))
            if np.max(abs(location - before) * precision) < 1e-6:
                break
        return location

    def furthest(self, quantile: float, ceiling: float, side: int) -> Floats:
        """The lowest (`side` −1) or highest (+1) location + quantile·σ with a deviance up to `ceiling`."""
        count = self.failures
        location, precision = self.best()
        least, estimate = self.deviance(location, precision), location + quantile / precision
        # On this scale, which is Student's t, the deviance is nearly a straight line and Newton is quick.
        wanted = np.sqrt(np.expm1(np.maximum((ceiling - least) / count, 1e-8)))
        distance = wanted / precision
        for _ in range(MOST_STEPS):
            percentile = estimate + side * distance
            precision = self._best_precision(percentile, quantile, precision)
            location = percentile - quantile / precision
            rise = np.clip((self.deviance(location, precision) - least) / count, 1e-14, 600)
            hazards = (self.weights * _hazard(self._scores(location, precision))).sum(axis=1)
            gradient = 2 * precision * abs(count * precision * (self.mean - location) + hazards) / count
            reached = np.sqrt(np.expm1(rise))
            step = (wanted - reached) * 2 * reached * np.exp(-rise) / np.maximum(gradient, 1e-300)
            distance = np.clip(distance + step, distance / 4, distance * 4)
            if np.all(abs(step) < 1e-4 * (distance + 1 / precision)):
                break
        return estimate + side * distance

    def _best_precision(self, percentile: Floats, quantile: float, precision: Floats) -> Floats:
        count, offset, apart = self.failures, self.mean - percentile, self.censored - percentile[:, None]
        for _ in range(MOST_STEPS):
            curvature, pull = self._parabolas(percentile - quantile / precision, precision)
            spread = self.squares + count * offset**2 + (curvature * apart**2).sum(axis=1)
            linear = count * offset * quantile + ((curvature * quantile + pull) * apart).sum(axis=1)
            before, precision = precision, _positive_root(spread, linear, count)
            if np.max(abs(precision / before - 1)) < 1e-4:
                break
        return precision

    def _scores(self, location: Floats, precision: Floats) -> Floats:
        return (self.censored - location[:, None]) * precision[:, None]

    def _parabolas(self, location: Floats, precision: Floats) -> tuple[Floats, Floats]:
        """Each run-out's −ln(survival) as curvature·z²/2 + pull·z, near its present score z."""
        scores = self._scores(location, precision)
        hazard = _hazard(scores)
        curvature = np.clip(hazard * (hazard - scores), 0, 1)
        return self.weights * curvature, self.weights * (hazard - curvature * scores)


def _hazard(scores: Floats) -> Floats:
    return np.sqrt(2 / np.pi) / erfcx(np.maximum(scores, -30) / np.sqrt(2))


def _positive_root(square: Floats, linear: Floats, constant: float) -> Floats:
    """The positive x with square·x² + linear·x = constant, in a form that loses no digits."""
    total = np.sqrt(linear**2 + 4 * square * constant) + abs(linear)
    return np.where(linear >= 0, 2 * constant / total, total / (2 * square))
