"""Confidence bounds on a regression's percentiles and parameters.

`rows` are rows of the caller's design, `quantile` is one of the standard error distribution, and the truth
exceeds a bound with confidence `level`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri, fdtri

from models_engine.stats.distributions import NORMAL, Distribution
from models_engine.stats.linear.bootstrap import RESAMPLES, Resamples, resample
from models_engine.stats.linear.regression import Regression
from models_engine.stats.linear.tolerance import tolerance_factor
from models_engine.values import Floats, Indices

MAX_BOOTSTRAP_FAILURES = 300
MAX_BOOTSTRAP_RUNS = 2000


@dataclass(frozen=True, eq=False)
class Bounds(ABC):
    fit: Regression
    covariance: Floats
    description: str
    band_name: str

    @abstractmethod
    def percentile(self, rows: Floats, quantile: float, level: float) -> Floats: ...

    @abstractmethod
    def sigma(self, level: float) -> float: ...

    def warnings(self) -> tuple[str, ...]:
        return ()

    def coefficients(self, level: float) -> Floats:
        return self.percentile(np.eye(len(self.fit.transform)), 0.0, level)

    def band(self, rows: Floats, quantile: float, confidence: float) -> tuple[Floats, Floats]:
        """Working and Hotelling's band. The inflation turns a maximum-likelihood σ into s."""
        size, failures = rows.shape[1], self.fit.failed.sum()
        weights = self._weights(rows, quantile)
        factor = np.sqrt(size * fdtri(size, failures - size, confidence) * failures / (failures - size))
        centre, half_width = weights @ self.fit.estimates, factor * self._standard_errors(weights)
        return centre - half_width, centre + half_width

    def _weights(self, rows: Floats, quantile: float) -> Floats:
        return np.column_stack([rows @ self.fit.transform, np.full(len(rows), quantile)])

    def _standard_errors(self, weights: Floats) -> Floats:
        return np.sqrt(np.einsum("ij,ij->i", weights @ self.covariance, weights))


class NoncentralT(Bounds):
    """Exact for normal scatter without run-outs, and a large-sample bound otherwise.

    The estimated location is split into a multiple of the estimated σ and a part uncorrelated with it,
    and σ gets the degrees of freedom that its variance implies.
    """

    @cached_property
    def _freedom_and_scale(self) -> tuple[float, float]:
        effective = self.fit.sigma**2 / (2 * self.covariance[-1, -1])
        freedom = max(effective - len(self.fit.transform), 1)
        return freedom, self.fit.sigma * np.sqrt(max(effective / freedom, 1))

    def percentile(self, rows: Floats, quantile: float, level: float) -> Floats:
        freedom, scale = self._freedom_and_scale
        weights = self._weights(rows, 0.0)
        shared = weights @ self.covariance[:, -1] / self.covariance[-1, -1]
        weights[:, -1] = -shared
        leverage = (self._standard_errors(weights) / self.fit.sigma) ** 2
        factor = tolerance_factor(quantile + shared, leverage, freedom, level)
        return weights @ self.fit.estimates + factor * scale

    def sigma(self, level: float) -> float:
        freedom, scale = self._freedom_and_scale
        return float(scale * np.sqrt(freedom / chdtri(freedom, 1 - level)))


@dataclass(frozen=True, eq=False)
class Bootstrap(Bounds):
    levels: Indices
    distribution: Distribution
    seed: int

    @cached_property
    def _resamples(self) -> Resamples:
        return resample(self.fit, self.levels, self.distribution, self.seed)

    def percentile(self, rows: Floats, quantile: float, level: float) -> Floats:
        weights = self._weights(rows, quantile)
        critical = self._resamples.critical_values(weights, level)
        return weights @ self.fit.estimates - critical * self._standard_errors(weights)

    def sigma(self, level: float) -> float:
        relative_error = np.sqrt(self.covariance[-1, -1]) / self.fit.sigma
        return float(
            self.fit.sigma * np.exp(-self._resamples.log_sigma_critical_value(level) * relative_error)
        )

    def warnings(self) -> tuple[str, ...]:
        share = self._resamples.refused_share
        if share < 0.05:
            return ()
        return (
            f"{100 * share:.0f} % of the simulated repeats of this campaign had too few failures to fit and "
            "were drawn again, so the confidence bounds are rough. More failures would firm them up.",
        )


def choose_bounds(fit: Regression, levels: Indices, distribution: Distribution, seed: int) -> Bounds:
    """The best bounds for a maximum-likelihood fit with scatter. Resampling waits until it is needed."""
    assert fit.covariance is not None
    if distribution is NORMAL and fit.failed.all():
        return NoncentralT(
            fit,
            fit.covariance,
            "exact, from the non-central t distribution",
            "Working–Hotelling band (ASTM E739)",
        )
    band_name = "Large-sample Working–Hotelling band"
    if fit.failed.sum() > MAX_BOOTSTRAP_FAILURES or len(fit.failed) > MAX_BOOTSTRAP_RUNS:
        return NoncentralT(fit, fit.covariance, "from a large-sample non-central t approximation", band_name)
    description = f"from a parametric bootstrap of the studentised percentile, with {RESAMPLES:,} resamples"
    return Bootstrap(fit, fit.covariance, description, band_name, levels, distribution, seed)
