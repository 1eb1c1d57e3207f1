"""Whether the scatter of lg N changes with load, whatever the shape of the curve."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from models_engine.stats.linear.regression import NO_SCATTER
from models_engine.values import Floats

FEWEST_FREEDOM = 5
# ln of the scatter at the lowest load over that at the highest.
_LOG_RATIOS = np.linspace(-4, 4, 81)


@dataclass(frozen=True)
class ScatterTrend:
    """The scatter on each side of the x `divide`, and the chance of so strong a trend if there is none."""

    divide: float
    at_lower_loads: float
    at_higher_loads: float
    p: float


def scatter_trend(x: Floats, y: Floats, levels: int) -> ScatterTrend | None:
    """The restricted likelihood ratio for ln σ linear in x, about a polynomial. None with too few lives.

    The restricted likelihood counts degrees of freedom properly, so the test holds in small samples.
    """
    size = min(levels, 3 if len(x) < 30 else 5)
    freedom, scaled = len(x) - size, (x - (x.max() + x.min()) / 2) / np.ptp(x)
    if freedom < FEWEST_FREEDOM:
        return None
    columns, values = np.column_stack([np.vander(scaled, size), y]), []
    for log_ratio in _LOG_RATIOS:
        triangle = abs(np.diag(np.linalg.qr(columns * np.exp(log_ratio * scaled)[:, None], mode="r")))
        sigma = max(triangle[-1] / np.sqrt(freedom), NO_SCATTER)
        values.append(log_ratio * scaled.sum() - np.log(triangle[:-1]).sum() - freedom * np.log(sigma))
    best, even = int(np.argmax(values)), len(values) // 2

    # What is reported is the failures' own scatter about the curve, not the trend's value at its ends.
    weights = np.exp(_LOG_RATIOS[best] * scaled)
    basis = np.linalg.qr(columns[:, :-1] * weights[:, None])[0]
    deviations, spare = y - basis @ (basis.T @ (y * weights)) / weights, 1 - (basis**2).sum(axis=1)
    loads, counts = np.unique(x, return_counts=True)
    halfway = int(np.argmin(abs(np.cumsum(counts)[:-1] - len(x) / 2)))
    divide = float(loads[halfway : halfway + 2].mean())
    if min(spare[x < divide].sum(), spare[x > divide].sum()) < 1 or abs(deviations).max() <= NO_SCATTER:
        return None
    low, high = (
        np.sqrt((deviations[half] ** 2).sum() / spare[half].sum()) for half in (x < divide, x > divide)
    )
    return ScatterTrend(divide, float(low), float(high), float(chdtrc(1, 2 * (values[best] - values[even]))))
