"""Tests of whether a straight line suits the data."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from models_engine.errors import FitError
from models_engine.stats.distributions import Distribution
from models_engine.stats.levels import level_moments
from models_engine.stats.linear.regression import (
    NO_SCATTER,
    least_squares,
    log_likelihood,
    maximum_likelihood,
    straight_line,
)
from models_engine.values import Flags, Floats, Indices


@dataclass(frozen=True)
class FTest:
    f: float
    numerator_freedom: int
    denominator_freedom: int

    @property
    def p(self) -> float:
        return float(fdtrc(self.numerator_freedom, self.denominator_freedom, self.f))


def lack_of_fit(x: Floats, y: Floats, levels: Indices) -> FTest | None:
    """ASTM E739's test of the level means against the line. It needs three levels and replicates."""
    counts, means, squares = level_moments(levels, y)
    between, within = len(counts) - 2, len(y) - len(counts)
    if between < 1 or within < 1 or squares.sum() / within <= NO_SCATTER**2:
        return None
    intercept, gradient = straight_line(x, y)
    misfit = counts @ (intercept + gradient * level_moments(levels, x)[1] - means) ** 2
    return FTest(float(misfit / between / (squares.sum() / within)), between, within)


def curvature(
    x: Floats, y: Floats, failed: Flags, levels: Indices, distribution: Distribution
) -> tuple[FTest, float] | None:
    """The test of a term in x², and that term's coefficient. It needs failures on three levels.

    The likelihood ratio is put on the F scale, where it is exact for normal scatter without run-outs.
    """
    if len(np.unique(levels[failed])) < 3:
        return None
    design = np.vander(x - x[failed].mean(), 3, increasing=True)
    try:
        line, bent = (
            maximum_likelihood(least_squares(design[:, :k], y, failed), distribution) for k in (2, 3)
        )
    except FitError:
        return None
    if not (line.sigma and bent.sigma):
        return None
    before, after = (log_likelihood(fit.deviations, fit.sigma, failed, distribution) for fit in (line, bent))
    failures = int(failed.sum())
    f = np.expm1(2 * max(after - before, 0) / failures) * (failures - 3)
    return FTest(float(f), 1, failures - 3), float(bent.coefficients[2])
