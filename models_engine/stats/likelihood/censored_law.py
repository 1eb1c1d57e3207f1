"""The likelihood of right-censored lives under any law, for many parameter values at once.

`x` is what a life depends on, such as a scaled lg S, and `y` is lg N. `points` has a row for each parameter
and a column for each candidate. `x` and `y` come as columns, so every result has a row for each run and a
column for each candidate.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models_engine.stats.distributions import NORMAL, Distribution
from models_engine.stats.linear.regression import straight_line
from models_engine.values import Flags, Floats

# Numbers in one working array. This bounds memory, and is small enough to stay in the processor's cache.
BLOCK = 16_384
# Turns the density of lg N into that of ln N, in which all models are compared.
LOG_LN10 = float(np.log(np.log(10)))


class Law(ABC):
    """How lives are distributed. A law gives a score z that rises with life and follows `distribution`."""

    distribution: Distribution = NORMAL

    @abstractmethod
    def scores(self, points: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """z, and the logarithm of dz/dy."""

    @abstractmethod
    def log_life(self, points: Floats, x: Floats, share_failed: float) -> Floats:
        """The y by which this share has failed; infinite if it never does."""

    def log_density(self, points: Floats, x: Floats, y: Floats) -> Floats:
        z, log_rate = self.scores(points, x, y)
        return self.distribution.log_density(z) + log_rate

    def log_survival(self, points: Floats, x: Floats, y: Floats) -> Floats:
        return self.distribution.log_survival(self.scores(points, x, y)[0])


@dataclass(frozen=True, eq=False)
class Rows:
    """Distinct runs in a fixed order, each with the number of runs that it stands for."""

    x: Floats
    y: Floats
    counts: Floats

    @classmethod
    def of(cls, x: Floats, y: Floats) -> "Rows":
        distinct, counts = np.unique(x + 1j * y, return_counts=True)
        return cls(distinct.real.copy(), distinct.imag.copy(), counts.astype(float))

    def thinned(self, most: int) -> "Rows":
        """Rows taken evenly through bands of x, and through the scatter within each band."""
        if len(self.x) <= most:
            return self
        levels = np.cumsum(np.diff(self.x, prepend=self.x[0]) > 0)
        bands = levels * int(np.sqrt(most) / 2) // (levels[-1] + 1)
        gradient = straight_line(self.x, self.y)[1] if levels[-1] else 0.0
        order = np.lexsort((np.round(self.y - gradient * self.x, 9), bands))
        running = np.cumsum(self.counts[order])
        each = running[-1] / most
        taken, times = np.unique(
            order[np.searchsorted(running, (np.arange(most) + 0.5) * each)], return_counts=True
        )
        return Rows(self.x[taken], self.y[taken], each * times)


@dataclass(frozen=True, eq=False)
class Sample:
    failures: Rows
    runouts: Rows

    @classmethod
    def of(cls, x: Floats, y: Floats, failed: Flags) -> "Sample":
        return cls(Rows.of(x[failed], y[failed]), Rows.of(x[~failed], y[~failed]))

    @cached_property
    def line(self) -> tuple[float, float, float]:
        """The intercept, the fall of y with x and the scatter of a line through the failures, for a start."""
        x, y = self.failures.x, self.failures.y
        intercept, gradient = straight_line(x, y)
        return intercept, max(-gradient, 0.1), max(float(np.std(y - gradient * x)), 0.03)

    def thinned(self, most: int) -> "Sample":
        """At most so many failures and as many run-outs, weighted to stand for all."""
        failures, runouts = self.failures.thinned(most), self.runouts.thinned(most)
        return self if failures is self.failures and runouts is self.runouts else Sample(failures, runouts)

    def weighted(self, factor: float) -> "Sample":
        return Sample(*(replace(rows, counts=factor * rows.counts) for rows in (self.failures, self.runouts)))

    def log_likelihood(self, law: Law, points: Floats) -> Floats:
        """With the density of ln N. It is −inf for a point at which the law overflows."""
        total = np.full(points.shape[1], -LOG_LN10 * self.failures.counts.sum())
        with np.errstate(all="ignore"):
            for rows, term in ((self.failures, law.log_density), (self.runouts, law.log_survival)):
                step = max(BLOCK // points.shape[1], 32)
                for start in range(0, len(rows.x), step):
                    part = slice(start, start + step)
                    total += rows.counts[part] @ term(points, rows.x[part, None], rows.y[part, None])
        return np.where(np.isfinite(total), total, -np.inf)
