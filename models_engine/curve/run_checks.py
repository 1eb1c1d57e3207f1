"""What the runs say against a fitted curve: unequal scatter, late failures, or another shape."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import stdtrit

from models_engine.curve.log_curves import BoundsAcrossModels
from models_engine.runs import Runs
from models_engine.stats.linear.regression import residual_scatter, straight_line
from models_engine.stats.linear.scatter_trend import scatter_trend
from models_engine.values import Floats, Indices, spaced

SIGNIFICANCE = 0.05
NOTABLE_SCATTER_RATIO = 1.5
NOTABLE_SLOPE_RATIO = 1.15
NOTABLE_LIFE_RATIO = 1.1
# Times the life on the line of the other failures.
NOTABLY_LATE = 2.5
MOST_LATE_FAILURES = 4
FEWEST_OTHER_FAILURES = 6


def unequal_scatter(runs: Runs) -> Iterator[str]:
    """A sentence on how the scatter changes with load, if it clearly does."""
    loads, failed = runs.stress[runs.failed], runs.failed
    trend = scatter_trend(np.log10(loads), np.log10(runs.cycles[failed]), len(np.unique(runs.levels[failed])))
    if trend is None or trend.p >= SIGNIFICANCE:
        return
    lower, upper = trend.at_lower_loads, trend.at_higher_loads
    if lower < upper and np.any(np.log10(runs.stress[runs.runout]) < trend.divide):
        return  # The run-outs cut the long lives off there, so the failures only seem to scatter less.
    if max(lower, upper) >= NOTABLE_SCATTER_RATIO * min(lower, upper):
        yield (
            f"The scatter is unequal: that of the failures' lg N is about {upper:.2g} at loads above "
            f"{spaced(10**trend.divide)}, and {lower:.2g} below."
        )


def late_failures(
    runs: Runs, slope_of: Callable[[Runs], float] = lambda runs: runs.slope_of_failures
) -> Iterator[str]:
    """A sentence on the few longest lives, if they lie far beyond the line of the rest and flatten it."""
    late = _late_failures(runs)
    if not len(late):
        return
    with_them, without = slope_of(runs), slope_of(runs.without(late))
    if with_them > NOTABLE_SLOPE_RATIO * without > 0:
        lives = list(dict.fromkeys(map(spaced, runs.cycles[late[[0, -1]]])))
        subject = ("One late failure", "Two late failures", "Three late failures", "Four late failures")[
            len(late) - 1
        ]
        yield (
            f"{subject}, at {(' and ' if len(late) == 2 else ' to ').join(lives)} cycles, "
            f"{'raises' if len(late) == 1 else 'raise'} the slope k of a line through the failures from "
            f"{without:.1f} to {with_them:.1f}. Late failures often lie past a knee or start from another "
            "kind of site: check the fracture surfaces."
        )


def _late_failures(runs: Runs) -> Indices:
    """They are taken out together, because each would hide the others from a test of one run at a time."""
    failures = np.flatnonzero(runs.failed)
    failures = failures[np.lexsort((-runs.stress[failures], runs.cycles[failures]))]
    x, y = np.log10(runs.stress[failures]), np.log10(runs.cycles[failures])
    for late in range(min(MOST_LATE_FAILURES, len(x) // 4, len(x) - FEWEST_OTHER_FAILURES), 0, -1):
        others, rest = len(x) - late, slice(-late)
        if len(np.unique(runs.levels[failures[rest]])) < 2:
            continue
        intercept, gradient = straight_line(x[rest], y[rest])
        beyond = y - intercept - gradient * x
        leverage = (1 + (x[-late:] - x[rest].mean()) ** 2 / x[rest].var()) / others
        error = residual_scatter(beyond[rest], 2) * np.sqrt(1 + leverage)
        # Bonferroni's correction, as any of the failures could have been the late one.
        by_chance = error * stdtrit(others - 2, 1 - SIGNIFICANCE / len(x))
        if np.all(beyond[-late:] > np.maximum(by_chance, np.log10(NOTABLY_LATE))):
            return failures[-late:]
    return failures[:0]


def median_outside_band(
    runs: Runs, log_median: Callable[[Floats], Floats], bounds: BoundsAcrossModels
) -> Iterator[str]:
    """A sentence on how far a median leaves the band of plausible curves, within the tested lives."""
    loads = np.log10(np.geomspace(runs.stress[runs.failed].min(), runs.stress.max(), 25))
    longest, (lower, upper) = np.log10(runs.cycles.max()), bounds.band(0.95)
    median, low = np.minimum(log_median(loads), longest), np.minimum(lower.log_life(loads), longest)
    if (
        factor := 10 ** np.max(np.maximum(low - median, median - upper.log_life(loads)))
    ) > NOTABLE_LIFE_RATIO:
        yield (
            "At some tested loads other shapes of curve fit clearly better, and differ from this median by a "
            f"factor of at least {factor:.2g} in life. Take it as rough. The design curve allows for them."
        )
