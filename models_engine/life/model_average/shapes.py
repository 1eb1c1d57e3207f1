"""The shapes that an S-N curve may have, and what is assumed of each before the runs are seen.

Every shape's point starts with lg N at x = 0, and the logarithms of its mean fall with x and of its scatter.
Those three have the priors under which a straight line gets its exact tolerance bound. The rest of a point
is standard normal deviates, which each `Prior` turns into its own quantity.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, log_ndtr, ndtr

from models_engine.stats.distributions import NORMAL, SMALLEST_EXTREME_VALUE, Distribution
from models_engine.stats.likelihood.censored_law import Law
from models_engine.values import Flags, Floats

LEVEL, FALL, SIGMA = range(3)
SHARED = 3
# The mean fall is taken between ±ANCHOR. Most runs lie near there, so a bend leaves it nearly unchanged.
ANCHOR = 0.7


class Prior(NamedTuple):
    """A normal distribution."""

    mean: float
    deviation: float

    def at(self, deviate: Floats) -> Floats:
        return self.mean + self.deviation * deviate


# The slope grows towards low loads as exp(−bend·x): it typically doubles across the failures, and may halve.
BEND = Prior(0.35, 0.45)
# Scatter grows likewise as exp(−trend·x). A flatter curve scatters more, so the trend takes part of the bend.
GROWING, FREE_TREND, SLIGHT_TREND = Prior(0.55, 0.35), Prior(0.2, 0.4), Prior(0.1, 0.3)
TREND_PER_BEND = 0.6
# In lg S: the median endurance limit above the lowest failure, and the logarithm of its scatter.
LIMIT, LOG_LIMIT_SCATTER = Prior(-0.04, 0.06), Prior(float(np.log(0.05)), 0.7)
# For a rounded knee: the normal score of the upper slope over the lower, and its place among the lives.
SLOPE_RATIO, KNEE_PLACE = Prior(-0.4, 1.0), Prior(0.35, 0.6)
# The logarithm of the knee's half-width, in lg N.
LOG_KNEE_WIDTH = Prior(float(np.log(0.2)), 1.0)
# For a sharp knee: its x, and the logarithm of the slope below it over that above.
KNEE_LOAD, LOG_SLOPE_GAIN = Prior(-0.4, 0.4), Prior(0.9, 0.5)


@dataclass(frozen=True)
class Campaign:
    """Where the tests lie. `half_width` is the lg S in one unit of x; the lives are the failures' lg N.

    A bend or a trend is followed from x = 1 down to `lowest_x`.
    """

    half_width: float
    lowest_x: float
    middle_life: float
    half_span: float


@dataclass(frozen=True, eq=False)
class Shape(Law):
    campaign: Campaign
    distribution: Distribution

    @property
    def deviates(self) -> int:
        """How many of them follow the shared parameters."""
        return 0

    def is_possible(self, points: Floats) -> Flags:
        """Whether a material could have each curve."""
        return np.ones(points.shape[1], dtype=bool)


@dataclass(frozen=True, eq=False)
class LifeShape(Shape):
    """Life scatters about a line that may bend, by an amount that may change with load."""

    bends: bool = False
    trend: Prior | None = None

    @property
    def deviates(self) -> int:
        return self.bends + (self.trend is not None)

    def is_possible(self, points: Floats) -> Flags:
        """Scatter must not change so fast that the 10 % life rises with load, at either end."""
        lowest = self.campaign.lowest_x
        lives = LifeShape.log_life(self, points, np.array([[lowest], [lowest + 1e-3], [1 - 1e-3], [1]]), 0.1)
        return (lives[0] > lives[1]) & (lives[2] > lives[3])

    def scores(self, points: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        loads, places = np.unique(x, return_inverse=True)
        location, log_scatter = self._location_and_scatter(points, loads[:, None])
        places = places.ravel()
        return (y - location[places]) * np.exp(-log_scatter)[places], -log_scatter[places]

    def log_life(self, points: Floats, x: Floats, share_failed: float | Floats) -> Floats:
        location, log_scatter = self._location_and_scatter(points, x)
        return location + np.exp(log_scatter) * self.distribution.quantile(share_failed)

    def _location_and_scatter(self, points: Floats, x: Floats) -> tuple[Floats, Floats]:
        """Beyond the campaign's ends the curve goes straight on, and its scatter stays as it is."""
        tested, trend, run = np.clip(x, self.campaign.lowest_x, 1), np.zeros(1), x
        if self.bends:
            bend = BEND.at(points[SHARED])
            # The curve through both anchors whose slope is proportional to exp(−bend·x).
            width = 2 * ANCHOR * exprel(-2 * ANCHOR * bend)
            bend = np.where(abs(bend) < 1e-9, 1e-9, bend)
            change = np.expm1(-bend * (tested + ANCHOR))
            run = (-change / bend + (1 + change) * (x - tested)) * (2 * ANCHOR / width) - ANCHOR
            trend = TREND_PER_BEND * bend
        if self.trend:
            trend = trend + self.trend.at(points[SHARED + self.bends])
        return points[LEVEL] - np.exp(points[FALL]) * run, points[SIGMA] - trend * tested


@dataclass(frozen=True, eq=False)
class LimitedLifeShape(LifeShape):
    """The same, but a specimen whose own endurance limit is above the load never fails."""

    @property
    def deviates(self) -> int:
        return super().deviates + 2

    def log_density(self, points: Floats, x: Floats, y: Floats) -> Floats:
        loads, places = np.unique(x, return_inverse=True)
        can_fail = log_ndtr(self._limit_scores(points, loads[:, None]))
        return super().log_density(points, x, y) + can_fail[places.ravel()]

    def log_survival(self, points: Floats, x: Floats, y: Floats) -> Floats:
        immune = ndtr(-self._limit_scores(points, x))
        return np.log(immune + (1 - immune) * np.exp(super().log_survival(points, x, y)))

    def log_life(self, points: Floats, x: Floats, share_failed: float | Floats) -> Floats:
        can_fail = ndtr(self._limit_scores(points, x))
        finite = can_fail > share_failed
        among_them = np.where(finite, share_failed / np.maximum(can_fail, share_failed), 0.5)
        return np.where(finite, super().log_life(points, x, among_them), np.inf)

    def _limit_scores(self, points: Floats, x: Floats) -> Floats:
        above_lowest_failure = (x + 1) * self.campaign.half_width
        return (above_lowest_failure - LIMIT.at(points[-2])) * np.exp(-LOG_LIMIT_SCATTER.at(points[-1]))


@dataclass(frozen=True, eq=False)
class TwoSlopeShape(LifeShape):
    """Life scatters about two lines with a sharp knee. A smooth curve would pass above that corner."""

    @property
    def deviates(self) -> int:
        return 3

    def _location_and_scatter(self, points: Floats, x: Floats) -> tuple[Floats, Floats]:
        knee, gain = KNEE_LOAD.at(points[SHARED]), np.exp(LOG_SLOPE_GAIN.at(points[SHARED + 1]))
        here, low, high = (
            np.maximum(at, knee) + gain * np.minimum(at - knee, 0) for at in (x, -ANCHOR, ANCHOR)
        )
        run = (here - low) * (2 * ANCHOR / (high - low)) - ANCHOR
        trend = FREE_TREND.at(points[SHARED + 2]) * np.clip(x, self.campaign.lowest_x, 1)
        return points[LEVEL] - np.exp(points[FALL]) * run, points[SIGMA] - trend


@dataclass(frozen=True, eq=False)
class StrengthShape(Shape):
    """Strength scatters about two slopes joined by a rounded knee, which is a hyperbola in x and lg N."""

    @property
    def deviates(self) -> int:
        return 3

    def scores(self, points: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        turn, width, knee_life, knee_x, steepness, scatter = self._constants(points)
        beyond = y - knee_life
        root = np.sqrt(beyond * beyond + width**2)
        strength = knee_x - steepness * ((1 - turn) * beyond - turn * root)
        return (x - strength) / scatter, np.log((1 - turn - turn * beyond / root) * (steepness / scatter))

    def log_life(self, points: Floats, x: Floats, share_failed: float) -> Floats:
        turn, width, knee_life, knee_x, steepness, scatter = self._constants(points)
        drop = (knee_x + scatter * self.distribution.quantile(share_failed) - x) / steepness
        ratio = 1 - 2 * turn
        return knee_life + ((1 - turn) * drop + turn * np.sqrt(drop * drop + ratio * width**2)) / ratio

    def _constants(self, points: Floats) -> tuple[Floats, ...]:
        """`turn` runs from 0, for a straight line, to a half, for a curve that ends level."""
        middle, anchor = self.campaign.middle_life, ANCHOR * self.campaign.half_span
        turn = (1 - np.maximum(ndtr(SLOPE_RATIO.at(points[SHARED])), 1e-6)) / 2
        knee_life = middle + self.campaign.half_span * KNEE_PLACE.at(points[SHARED + 1])
        width = np.exp(LOG_KNEE_WIDTH.at(points[SHARED + 2]))
        short, long = (
            (1 - turn) * (life - knee_life) - turn * np.hypot(life - knee_life, width)
            for life in (middle - anchor, middle + anchor)
        )
        fall = np.exp(points[FALL])
        steepness = 2 * anchor / (long - short) / fall
        knee_x = (points[LEVEL] - middle) / fall + steepness * (long + short) / 2
        return turn, width, knee_life, knee_x, steepness, np.exp(points[SIGMA]) / fall


def weighted_shapes(campaign: Campaign) -> list[tuple[float, Shape]]:
    """Each shape with its prior weight. Plain shapes have little, because the wider ones contain them."""
    lognormal, weibull = (campaign, NORMAL), (campaign, SMALLEST_EXTREME_VALUE)
    return [
        (2, LifeShape(*lognormal)),
        (4, LifeShape(*weibull)),
        (5, LifeShape(*lognormal, trend=GROWING)),
        (16, LifeShape(*lognormal, bends=True, trend=FREE_TREND)),
        (5, LifeShape(*weibull, bends=True, trend=FREE_TREND)),
        (3, LimitedLifeShape(*weibull)),
        (2, LimitedLifeShape(*lognormal, bends=True, trend=SLIGHT_TREND)),
        (2, TwoSlopeShape(*lognormal)),
        (1.5, StrengthShape(*lognormal)),
    ]
