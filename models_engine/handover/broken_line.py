"""Straight pieces in lg N and lg S. A table that is interpolated is such a line, and so are constants."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from models_engine.values import Floats

# In lg S. A smaller difference is rounding.
ROUNDING = 1e-8
# In lg S: a trace keeps within this of its curve, which is 0.012 %.
TRACE_ERROR = 5e-5
# Where a curve is nearly level, a small error in load is a large one in life. This is in lg N.
_TRACE_LIFE_ERROR = 2e-3
_FIRST_STEPS_A_DECADE = 3
_MOST_REFINEMENTS = 7
_QUARTERS = np.array([0.25, 0.5, 0.75])


@dataclass(frozen=True, eq=False)
class BrokenLine:
    """`x` is lg N and rises. `y` is lg S and never rises. The outer pieces go on beyond the ends."""

    x: Floats
    y: Floats

    @property
    def falls(self) -> Floats:
        """1/k of each piece."""
        return -np.diff(self.y) / np.diff(self.x)

    @property
    def pieces(self) -> int:
        return len(self.x) - 1

    @property
    def ends_level(self) -> bool:
        return bool(self.y[-2] == self.y[-1])

    def log_strength(self, log_life: ArrayLike) -> Floats:
        piece = np.clip(np.searchsorted(self.x, log_life) - 1, 0, self.pieces - 1)
        return self.y[piece] - self.falls[piece] * (np.asarray(log_life) - self.x[piece])

    def log_life(self, log_load: Floats) -> Floats:
        """Infinite below a level end."""
        piece = np.clip(np.searchsorted(-self.y, -log_load) - 1, 0, self.pieces - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.x[piece] + (self.y[piece] - log_load) / np.abs(self.falls[piece])

    def through(self, x: ArrayLike) -> "BrokenLine":
        return BrokenLine(np.asarray(x, dtype=float), self.log_strength(x))

    def simplified(self, tolerance: float, most_pieces: int) -> "BrokenLine":
        """Its ends and its most telling points, after Douglas and Peucker (1973)."""
        line = self.through(self.x[[0, -1]])
        while line.pieces < most_pieces:
            gaps = np.abs(line.log_strength(self.x) - self.y)
            if gaps.max() <= tolerance:
                break
            line = self.through(np.union1d(line.x, self.x[gaps.argmax()]))
        return line


def trace(strength: Callable[[Floats], Floats], lives: Floats) -> BrokenLine:
    """Points of a curve from the first life to the last, which lie closer together wherever it bends."""
    steps = [
        np.linspace(start, end, int(np.ceil(_FIRST_STEPS_A_DECADE * (end - start))), endpoint=False)
        for start, end in pairwise(np.log10(lives))
    ]
    x = np.concatenate([*steps, np.log10(lives[-1:])])
    y = np.log10(strength(10**x))
    in_doubt = np.arange(len(x) - 1)
    for _ in range(_MOST_REFINEMENTS):
        width, drop = np.diff(x)[in_doubt, None], -np.diff(y)[in_doubt, None]
        inner_x = x[in_doubt, None] + width * _QUARTERS
        inner_y = np.log10(strength(10**inner_x))
        gap = np.abs(y[in_doubt, None] - drop * _QUARTERS - inner_y)
        # A corner between two points can be a third further from the chord than they show.
        allowed = np.clip(_TRACE_LIFE_ERROR * drop / width, ROUNDING, 0.6 * TRACE_ERROR)
        bends = (gap > allowed).any(axis=1)
        starts = np.append(x[in_doubt[bends]], inner_x[bends])
        x, order = np.unique(np.append(x, inner_x), return_index=True)
        y, in_doubt = np.append(y, inner_y)[order], np.searchsorted(x, starts)
        if not bends.any():
            break
    found = BrokenLine(x, np.minimum.accumulate(y))
    return _straight_pieces(found) or found


def _straight_pieces(traced: BrokenLine) -> BrokenLine | None:
    """The same line by its true corners, if it is made of straight pieces."""
    x, y = traced.x, traced.y
    turns = np.flatnonzero(np.abs(np.diff(traced.falls)) > 100 * ROUNDING) + 1
    runs = np.array([(start, end) for start, end in pairwise([0, *turns, traced.pieces]) if end - start > 1])
    if not len(runs):
        return None
    start, end = runs.T
    falls = np.where(y[start] - y[end] < ROUNDING / 10, 0, (y[start] - y[end]) / (x[end] - x[start]))
    heights = y[start] + falls * x[start]
    if np.any(np.diff(falls) == 0):
        return None
    corners = np.concatenate([x[:1], np.diff(heights) / np.diff(falls), x[-1:]])
    if np.any(np.diff(corners) <= 0):
        return None
    loads = heights[0] - falls[0] * x[0] - np.append(0, np.cumsum(falls * np.diff(corners)))
    line = BrokenLine(corners, loads)
    return line if np.abs(line.log_strength(x) - y).max() < ROUNDING else None
