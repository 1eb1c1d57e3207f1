"""Estimates from censored data that assume no distribution."""

import numpy as np

from models_engine.values import Flags, Floats


def plotting_positions(values: Floats, failed: Flags) -> tuple[Floats, Floats]:
    """Sorted failures and their shares failed: Johnson's adjusted ranks in Benard's median formula."""
    order = np.lexsort((~failed, values))
    values, failed, size = values[order], failed[order], len(values)
    remaining = np.arange(size, 0, -1)[failed]
    ranks = (size + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return values[failed], (ranks - 0.3) / (size + 0.4)


def draw_stopping_points(values: Floats, failed: Flags, generator: np.random.Generator, count: int) -> Floats:
    """Where each test would have been stopped, `count` times over.

    A run-out keeps its own point. A failure draws one from the Kaplan–Meier estimate of the stopping
    distribution, given that it is not before the failure.
    """
    points, stopped = np.unique(values[~failed], return_counts=True)
    at_risk = len(values) - np.searchsorted(np.sort(values), points, side="right") + stopped
    still_running = np.cumprod(1 - stopped / at_risk)
    at_failure = np.append(1.0, still_running)[np.searchsorted(points, values[failed])]
    shares = generator.random((count, len(at_failure))) * at_failure
    drawn = np.tile(values, (count, 1))
    drawn[:, failed] = np.append(points, np.inf)[np.searchsorted(-still_running, -shares)]
    return drawn
