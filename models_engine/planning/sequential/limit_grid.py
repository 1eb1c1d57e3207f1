"""A posterior for the mean and scatter of lg strength, on a grid that closes in on it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from models_engine.values import Flags, Floats

USUAL_SCATTER = 0.025
_SCATTERS, _MEANS = 14, 32
_SCATTER_RANGE = (0.0007, 0.5)
# Of ln σ. Both priors are Student's t, so that runs soon overrule them.
_SCATTER_DOUBT, _FREEDOM = 0.6, 5
_NEGLIGIBLE = 9.0
_TILT = 1.5
_MOST_GROUPS, _MOST_PATTERNS = 60, 48


@dataclass(frozen=True)
class Prior:
    """The median strength is about `centre` ± `doubt`, and its scatter about `scatter`, all in lg S."""

    centre: float
    doubt: float
    scatter: float = USUAL_SCATTER

    def log_density(self, mu: Floats, log_sigma: Floats) -> Floats:
        scores = (mu - self.centre) / self.doubt, (log_sigma - np.log(self.scatter)) / _SCATTER_DOUBT
        return (
            -(_FREEDOM + 1) / 2 * (np.log1p(scores[0] ** 2 / _FREEDOM) + np.log1p(scores[1] ** 2 / _FREEDOM))
        )


@dataclass(frozen=True, eq=False)
class LimitGrid:
    """Flat arrays, with a value for each node. The weights add up to 1."""

    mu: Floats
    sigma: Floats
    weights: Floats

    def breaks(self, x: Floats) -> Floats:
        """The chance that lg S = x is above a specimen's strength: a row for each node."""
        return np.asarray(ndtr((x - self.mu[:, None]) / self.sigma[:, None]))

    def moments(self, values: Floats) -> tuple[float, float]:
        mean = float(self.weights @ values)
        return mean, float(np.sqrt(self.weights @ (values - mean) ** 2))

    def in_scatters(self) -> "LimitGrid":
        """Weighted so that errors count against σ. Else the slight chance of a huge σ draws the tests."""
        weights = self.weights / self.sigma**_TILT
        return LimitGrid(self.mu, self.sigma, weights / weights.sum())

    def gains(self, targets: Floats, failing: Floats, pending: Floats) -> Floats:
        """By how much one outcome is expected to shrink the variance of each target (rows) at each load.

        `failing` and `pending` are chances of failure at each node: at the loads to choose from, and in
        tests whose outcomes will be known anyway.
        """
        shares, weights = self._after(pending)
        chance = weights @ failing
        variance = np.maximum(chance * (1 - chance), 1e-12)
        found = []
        for target in targets:
            centred = target - (weights @ target)[:, None]
            found.append(shares @ (((weights * centred) @ failing) ** 2 / variance))
        return np.array(found)

    def _after(self, pending: Floats) -> tuple[Floats, Floats]:
        """The ways in which the pending tests may end: the chance of each, and the posterior after it."""
        joint = self.weights[None, :]
        for failing in pending.T:
            joint = np.concatenate([joint * failing, joint * (1 - failing)])
            shares = joint.sum(axis=1)
            if len(joint) > _MOST_PATTERNS:
                marks = (np.arange(_MOST_PATTERNS) + 0.5) / _MOST_PATTERNS * shares.sum()
                kept = np.searchsorted(np.cumsum(shares), marks)
                joint = joint[kept] / shares[kept, None] / _MOST_PATTERNS
            else:
                joint = joint[shares > 1e-9]
        shares = joint.sum(axis=1)
        return shares, joint / shares[:, None]


def limit_grid(x: Floats, broke: Flags, prior: Prior, in_time: Floats | None = None) -> LimitGrid:
    """`in_time` is each run's chance of failing before it was stopped, were it above its own limit."""
    failures, failure_counts = _grouped(x[broke][None, :])
    columns = np.array([-x, np.ones(len(x)) if in_time is None else in_time])
    survivors, survivor_counts = _grouped(columns[:, ~broke])

    def log_posterior(mu: Floats, log_sigma: Floats) -> Floats:
        mean, sigma = mu[:, :, None], np.exp(log_sigma)[:, None, None]
        scores = (mean + survivors[0]) / sigma
        lasting = (
            log_ndtr(scores)
            if in_time is None
            else np.log(1 - survivors[1] + survivors[1] * ndtr(scores) + 1e-300)
        )
        breaking = log_ndtr((failures[0] - mean) / sigma)
        return (
            breaking @ failure_counts + lasting @ survivor_counts + prior.log_density(mu, log_sigma[:, None])
        )

    ends = [failures[0].min() if broke.any() else max([prior.centre, *x]) + 3 * prior.doubt]
    if broke.all() or in_time is not None:
        ends.append(min(prior.centre, ends[0]) - 3 * prior.doubt)
    if not broke.all():
        ends.append(-survivors[0].min())
    smallest, largest = min(_SCATTER_RANGE[0], prior.scatter / 3), max(_SCATTER_RANGE[1], prior.scatter)
    log_sigma = np.linspace(np.log(smallest), np.log(largest), _SCATTERS)
    low, high = min(ends) - 4 * np.exp(log_sigma), max(ends) + 4 * np.exp(log_sigma)
    for _ in range(8):
        mu = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, _MEANS)
        density = log_posterior(mu, log_sigma)
        mass = density + np.log(high - low)[:, None]
        closer = _closer(mu, log_sigma, density, mass)
        if closer is None:
            break
        log_sigma, low, high = closer
    weights = np.exp(mass - mass.max()).ravel()
    kept = weights > 1e-6
    sigma = np.repeat(np.exp(log_sigma[: len(mu)]), _MEANS)
    return LimitGrid(mu.ravel()[kept], sigma[kept], weights[kept] / weights[kept].sum())


def _closer(
    mu: Floats, log_sigma: Floats, density: Floats, mass: Floats
) -> tuple[Floats, Floats, Floats] | None:
    """The scatters, and each one's range of means, that hold the posterior. None if these will do."""
    rows = np.arange(_SCATTERS)
    first, last = _span(density > density.max(axis=1, keepdims=True) - _NEGLIGIBLE)
    low, high = mu[rows, first], mu[rows, last]
    matters = mass.max(axis=1) > mass.max() - _NEGLIGIBLE
    if np.any((last - first)[matters] < _MEANS / 3):
        return log_sigma, low, high
    (top,), (bottom,) = _span(matters[None, :])
    if bottom - top >= _SCATTERS / 2:
        return None
    closer = np.linspace(log_sigma[top], log_sigma[bottom], _SCATTERS)
    return (
        closer,
        np.full(_SCATTERS, low[top : bottom + 1].min()),
        np.full(_SCATTERS, high[top : bottom + 1].max()),
    )


def _span(marked: Flags) -> tuple[np.ndarray, np.ndarray]:
    """In each row, the places just before the first mark and just after the last."""
    size = marked.shape[1]
    return np.maximum(marked.argmax(axis=1) - 1, 0), np.minimum(
        size - marked[:, ::-1].argmax(axis=1), size - 1
    )


def _grouped(columns: Floats) -> tuple[Floats, Floats]:
    """Means and counts of many runs. Groups are smallest where the first row is, as those runs say most."""
    size = columns.shape[1]
    if size <= _MOST_GROUPS:
        return columns, np.ones(size)
    starts = np.unique((np.linspace(0, 1, _MOST_GROUPS, endpoint=False) ** 2 * size).astype(int))
    counts = np.diff(starts, append=size).astype(float)
    return np.add.reduceat(columns[:, np.argsort(columns[0])], starts, axis=1) / counts, counts
