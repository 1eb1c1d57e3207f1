"""Which loads are the same level. Widths are differences of ln S, so near enough fractions of the load."""

from itertools import pairwise

import numpy as np

from models_engine.values import Flags, Floats, Indices

ALWAYS_ONE_LEVEL = 0.005
MEASURING_ERROR = 0.0105
WIDEST_LEVEL = 0.15
CLEAR_RATIO = 4


def group_levels(loads: Floats) -> Indices:
    """Each load's level, numbered from the lowest."""
    values, position, counts = np.unique(np.log(loads), return_inverse=True, return_counts=True)
    # gaps[i] lies below values[i], and gaps[i + 1] above it.
    gaps = np.concatenate([[np.inf], np.diff(values), [np.inf]])
    nominal = (counts > 1) & (np.minimum(gaps[:-1], gaps[1:]) > ALWAYS_ONE_LEVEL)
    if nominal.all():
        return position
    starts = _narrow_levels(values, gaps, nominal)
    wide = _wide_levels(values, gaps, nominal, len(loads))
    if wide is not None and wide.sum() < starts.sum():
        starts = wide
    return (np.cumsum(starts) - 1)[position]


def _narrow_levels(values: Floats, gaps: Floats, nominal: Flags) -> Flags:
    """Split at the largest gap until every group is a measuring error wide, so that nothing chains."""
    starts = gaps[:-1] > MEASURING_ERROR
    edges = np.append(np.flatnonzero(starts), len(values)).tolist()
    pending = list(pairwise(edges))
    while pending:
        first, end = pending.pop()
        width = values[end - 1] - values[first]
        stands_apart = width <= min(MEASURING_ERROR, gaps[first] / 1.5, gaps[end] / 1.5)
        if width <= ALWAYS_ONE_LEVEL or (stands_apart and not nominal[first:end].all()):
            continue
        inner = gaps[first + 1 : end]
        # Of near-equal gaps take the middle one, which keeps evenly spaced loads from taking quadratic time.
        largest = np.flatnonzero(inner >= 0.99 * inner.max())
        cut = first + 1 + int(largest[len(largest) // 2])
        starts[cut] = True
        pending += [(first, cut), (cut, end)]
    return starts


def _wide_levels(values: Floats, gaps: Floats, nominal: Flags, runs: int) -> Flags | None:
    """The coarsest grouping in which most levels scatter, and far less than they are spaced."""
    ordered = np.sort(gaps[1:-1])
    for index in np.flatnonzero(ordered[1:] >= CLEAR_RATIO * ordered[:-1])[::-1]:
        spacing = ordered[index + 1]
        starts = gaps[:-1] >= spacing
        first = np.flatnonzero(starts)
        widths = np.maximum.reduceat(values, first) - values[first]
        widest = widths.max()
        allowed = min(spacing, 3 * MEASURING_ERROR), min(spacing / CLEAR_RATIO, WIDEST_LEVEL)
        if (
            runs >= 6
            and widest <= max(allowed)
            and np.mean(widths > widest / 20) > 0.5
            and np.add.reduceat(nominal.astype(int), first).max() <= 1
        ):
            return starts
    return None


def level_moments(levels: Indices, values: Floats) -> tuple[Indices, Floats, Floats]:
    """The count, mean and sum of squared deviations of each level that occurs, in rising order."""
    _, index, counts = np.unique(levels, return_inverse=True, return_counts=True)
    means = np.asarray(np.bincount(index, values) / counts, dtype=float)
    return counts, means, np.asarray(np.bincount(index, (values - means[index]) ** 2), dtype=float)
