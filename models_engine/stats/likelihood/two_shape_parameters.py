"""Likelihood inference for lg N = shape(S; p, q) + location + σ·ε, with p and q in a box.

Location and σ are solved for at each (p, q), so every search is in two dimensions. A confidence region
is a mesh of (p, q), each node with its furthest location: a bound at any load is then one minimum.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize

from models_engine.errors import FitError
from models_engine.stats.likelihood.censored_normal import CensoredNormal
from models_engine.values import Flags, Floats

Shape = Callable[[Floats, Floats, Floats], Floats]
Range = tuple[float, float]

BLOCK = 200_000
STARTS = 3
MESH_ROWS, MESH_COLUMNS = 41, 25
_STENCIL = 1e-6 * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])


@dataclass(frozen=True)
class Estimate:
    p: float
    q: float
    location: float
    sigma: float
    deviance: float


class ShapeLikelihood:
    """`shape` broadcasts. Inside the box it is finite at every failure, and never −inf at a run-out."""

    def __init__(
        self, shape: Shape, box: tuple[Range, Range], loads: Floats, log_cycles: Floats, failed: Flags
    ) -> None:
        self.shape, self.box, self.failures = shape, box, int(failed.sum())
        self._loads, index, self._counts = np.unique(loads[failed], return_inverse=True, return_counts=True)
        self._means = np.bincount(index, log_cycles[failed]) / self._counts
        self._within = float(((log_cycles[failed] - self._means[index]) ** 2).sum())
        runouts = np.column_stack([loads, log_cycles])[~failed]
        self._runouts, self._repeats = np.unique(runouts, axis=0, return_counts=True)

    def maximise(self) -> Estimate:
        """Profile over p on a grid, then polish each of the best dips."""
        rows = np.linspace(*self.box[0], 25)
        columns, profile = self._profile(rows, rounds=3)
        padded = np.concatenate([[np.inf], profile, [np.inf]])
        dips = np.flatnonzero((profile <= padded[:-2]) & (profile <= padded[2:]))
        starts = dips[np.argsort(profile[dips])][:STARTS]
        found = [self._polish(rows[start], columns[start], profile[start]) for start in starts]
        return min(found, key=lambda estimate: estimate.deviance)

    def deviance(self, p: Floats, q: Floats) -> Floats:
        """The deviance at each pair of shape parameters, with the location and σ that suit it best."""
        p, q = np.broadcast_arrays(p, q)
        parts = [sample.deviance(*sample.best()) for sample in self._samples(p.ravel(), q.ravel())]
        return np.concatenate(parts).reshape(p.shape)

    def mesh(self, best: Estimate, cutoff: float) -> tuple[Floats, Floats]:
        """Nodes that fill the region of (p, q) within `cutoff` of the best, up to its very edge."""
        ceiling = best.deviance + cutoff
        rows = _crowded(*self._extent(best, ceiling), MESH_ROWS)
        centres, profile = self._profile(rows)
        rows, inside = rows[profile <= ceiling], centres[profile <= ceiling]
        if not len(rows):
            return np.array([best.p]), np.array([best.q])
        outside = np.array(self.box[1])[:, None] + 0 * inside
        inside = np.where(self.deviance(rows, outside) <= ceiling, outside, inside)
        for _ in range(24):
            middle = (inside + outside) / 2
            within = self.deviance(rows, middle) <= ceiling
            inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
            if abs(outside - inside).max() < 1e-3 * np.median(inside[1] - inside[0]):
                break
        columns = _crowded(inside[0][:, None], inside[1][:, None], MESH_COLUMNS)
        p, q = np.repeat(rows, MESH_COLUMNS), columns.ravel()
        kept = self.deviance(p, q) <= ceiling + 1e-6
        return np.append(p[kept], best.p), np.append(q[kept], best.q)

    def furthest(self, p: Floats, q: Floats, quantile: float, ceiling: float, side: int) -> Floats:
        return np.concatenate([sample.furthest(quantile, ceiling, side) for sample in self._samples(p, q)])

    def sigma_bound(self, best: Estimate, p: Floats, q: Floats, cutoff: float, side: int) -> float:
        """Where the profile of σ over these nodes has risen by `cutoff`."""

        def excess(distance: float) -> float:
            least = np.inf
            for sample in self._samples(p, q):
                precision = np.full(len(sample.mean), np.exp(-side * distance) / best.sigma)
                least = min(least, sample.deviance(sample.best_location(precision), precision).min())
            return least - best.deviance - cutoff

        if cutoff < 1e-6:
            return best.sigma
        far = np.sqrt(cutoff / self.failures)
        while excess(far) < 0:
            far *= 2
        return best.sigma * float(np.exp(side * brentq(excess, 0, far, xtol=1e-6)))

    def _samples(self, p: Floats, q: Floats) -> Iterator[CensoredNormal]:
        for part in blocks(len(p), len(self._loads) + len(self._runouts)):
            nodes = p[part, None], q[part, None]
            deviations = self._means - self.shape(self._loads, *nodes)
            mean = (deviations * self._counts).sum(axis=1) / self.failures
            squares = self._within + ((deviations - mean[:, None]) ** 2 * self._counts).sum(axis=1)
            censored = self._runouts[:, 1] - self.shape(self._runouts[:, 0], *nodes)
            finite = np.isfinite(censored)
            censored = np.where(finite, censored, mean[:, None])
            yield CensoredNormal(self.failures, mean, squares, censored, np.where(finite, self._repeats, 0.0))

    def _profile(self, rows: Floats, rounds: int = 6) -> tuple[Floats, Floats]:
        """The best q for each p, and its deviance, by ever finer grids."""
        low, high = (np.full((len(rows), 1), end) for end in self.box[1])
        each = np.arange(len(rows))
        for _ in range(rounds):
            columns = low + (high - low) * np.linspace(0, 1, 11)
            deviances = self.deviance(rows[:, None], columns)
            at = deviances.argmin(axis=1)
            low, high = (
                columns[each, np.maximum(at - 1, 0), None],
                columns[each, np.minimum(at + 1, 10), None],
            )
        return columns[each, at], deviances[each, at]

    def _extent(self, best: Estimate, ceiling: float) -> Range:
        """The least and greatest p in the region, even if that is in several pieces."""
        near = best.p + np.outer([-1, 1], np.geomspace(1e-6, 0.1, 8)).ravel()
        rows = np.unique(np.clip([*np.linspace(*self.box[0], 25), *near, best.p], *self.box[0]))
        within = (self._profile(rows)[1] <= ceiling) | (rows == best.p)
        for _ in range(3):
            first, last = np.flatnonzero(within)[[0, -1]]
            lower = np.linspace(rows[max(first - 1, 0)], rows[first], 10)
            rows = np.append(lower, np.linspace(rows[last], rows[min(last + 1, len(rows) - 1)], 10))
            within = self._profile(rows)[1] <= ceiling
            within[9:11] = True
        return rows[within][0], rows[within][-1]

    def _polish(self, p: float, q: float, start: float) -> Estimate:
        def variance(point: Floats) -> tuple[float, Floats]:
            # Proportional to σ² without run-outs, so smooth even where the fit is exact.
            values = np.exp((self.deviance(*(point[:, None] + _STENCIL)) - start) / self.failures)
            return values[0], (values[1::2] - values[2::2]) / 2e-6

        options = {"ftol": 1e-15, "gtol": 1e-8, "maxiter": 300, "maxls": 12}
        found = minimize(variance, [p, q], jac=True, method="L-BFGS-B", bounds=self.box, options=options)
        # A line search that stalls has met rounding error at the optimum; running out of steps has not.
        if found.status == 1 or not np.isfinite(found.fun):
            raise FitError("The fit did not converge. Check the loads and lives, or use the Basquin line.")
        sample = next(self._samples(found.x[:1], found.x[1:]))
        location, precision = sample.best()
        deviance = sample.deviance(location, precision)[0]
        return Estimate(found.x[0], found.x[1], location[0], 1 / precision[0], deviance)


def blocks(count: int, width: int) -> Iterator[slice]:
    """Slices of `count` rows, few enough that a table `width` wide stays small."""
    step = max(1, BLOCK // width)
    return (slice(start, start + step) for start in range(0, count, step))


def _crowded(low: Floats | float, high: Floats | float, count: int) -> Floats:
    """Points that crowd towards both ends, where a region's edge turns fastest."""
    share = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return low * (1 - share) + high * share
