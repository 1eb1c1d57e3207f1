"""The chance of failing as Φ((x − μ)/σ), from counts at each x, with likelihood-ratio bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import log_ndtr, stdtrit

from models_engine.errors import FitError
from models_engine.values import Floats

_FARTHEST = 2.0
# A staircase underestimates σ. So a bound is the outer of two: from the likelihood, and from it times σ.
_TILTS = (0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Probit:
    """σ is held to at most `largest_sigma`. A short staircase cannot rule out any scatter by itself."""

    x: Floats
    failures: Floats
    survivors: Floats
    largest_sigma: float
    # The `estimate`, if an earlier search of these counts has found it.
    known: tuple[float, float, float] | None = None

    @property
    def gap(self) -> tuple[float, float] | None:
        """The highest x that was survived and the lowest that failed, unless the two outcomes overlap."""
        low, high = self.x[self.survivors > 0].max(), self.x[self.failures > 0].min()
        return (low, high) if low <= high else None

    def log_likelihood(self, mu: float, sigma: float) -> float:
        z = (self.x - mu) / sigma
        return float(self.failures @ log_ndtr(z) + self.survivors @ log_ndtr(-z))

    @cached_property
    def estimate(self) -> tuple[float, float, float]:
        """μ, σ and the log-likelihood. With no overlap σ tends to 0, and μ is the middle of the gap."""
        if self.known:
            return self.known
        if gap := self.gap:
            here = self.x == gap[0]
            counts = np.array([self.failures[here].sum(), self.survivors[here].sum()])
            counts = counts[counts > 0]
            return (gap[0] + gap[1]) / 2, 0.0, float(counts @ np.log(counts / counts.sum()))
        sigma, best = self._over_sigma(lambda sigma: self._best_mu(sigma)[1])
        return self._best_mu(sigma)[0], sigma, best

    def percentile_bound(self, z: float, level: float) -> float:
        """What μ + z·σ exceeds with confidence `level`; infinite if the counts set no bound."""
        outer = min if level >= 0.5 else max
        return outer(self._percentile_bound(z, level, tilt) for tilt in _TILTS)

    def sigma_interval(self, confidence: float) -> tuple[float, float]:
        ends = []
        for tilt, far, beyond in zip(
            _TILTS, (self._smallest_sigma, self.largest_sigma), (0.0, np.inf), strict=True
        ):
            _, sigma, top = self._peaks[tilt]
            floor = top - self._drop((1 + confidence) / 2)

            def excess(value: float, tilt: float = tilt, floor: float = floor) -> float:
                return float(self._best_mu(value)[1] + tilt * np.log(value) - floor)

            ends.append(beyond if excess(far) > 0 else brentq(excess, far, max(sigma, self._smallest_sigma)))
        return ends[0], ends[1]

    @cached_property
    def _peaks(self) -> dict[float, tuple[float, float, float]]:
        sigma, top = self._over_sigma(lambda sigma: self._best_mu(sigma)[1] + _TILTS[1] * np.log(sigma))
        return {_TILTS[0]: self.estimate, _TILTS[1]: (self._best_mu(sigma)[0], sigma, top)}

    def _percentile_bound(self, z: float, level: float, tilt: float) -> float:
        mu, sigma, top = self._peaks[tilt]
        centre, side, floor = mu + z * sigma, -1 if level >= 0.5 else 1, top - self._drop(level)

        def excess(point: float) -> float:
            return (
                self._over_sigma(lambda s: self.log_likelihood(point - z * s, s) + tilt * np.log(s))[1]
                - floor
            )

        if excess(centre) <= 0:
            return centre
        if excess(centre + side * _FARTHEST) > 0:
            return side * np.inf
        return float(brentq(excess, centre, centre + side * _FARTHEST, xtol=1e-9))

    @property
    def _smallest_sigma(self) -> float:
        return self.largest_sigma * 1e-5

    def _drop(self, level: float) -> float:
        # Student's t on the rarer outcome's count, as the normal is too narrow for a short staircase.
        freedom = max(min(self.failures.sum(), self.survivors.sum()) - 1, 2)
        return float(stdtrit(freedom, level)) ** 2 / 2

    def _best_mu(self, sigma: float) -> tuple[float, float]:
        ends = (self.x.min() - 4 * sigma, self.x.max() + 4 * sigma)
        return _maximise(lambda mu: self.log_likelihood(mu, sigma), ends, 1e-7 * sigma)

    def _over_sigma(self, function: Callable[[float], float]) -> tuple[float, float]:
        """The σ at which `function` is greatest, and its value there.

        One search is enough: the likelihood is concave in 1/σ, so it has one peak.
        """
        ends = np.log(self._smallest_sigma), np.log(self.largest_sigma)
        # The slight pull towards large σ moves the search off the plateau that small ones share.
        log_sigma, _ = _maximise(lambda value: function(np.exp(value)) + 1e-10 * value, ends, 1e-8)
        return float(np.exp(log_sigma)), function(np.exp(log_sigma))


def _maximise(
    function: Callable[[float], float], ends: tuple[float, float], tolerance: float
) -> tuple[float, float]:
    found = minimize_scalar(lambda value: -function(value), bounds=ends, options={"xatol": tolerance})
    if not found.success:
        raise FitError("The probit likelihood has no clear maximum. Test more specimens near the limit.")
    return float(found.x), float(-found.fun)
