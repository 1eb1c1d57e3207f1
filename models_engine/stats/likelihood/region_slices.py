"""Points all round the edge of a likelihood region, found slice by slice.

A search along gradients stalls where the likelihood has kinks in one parameter. With that parameter held,
each slice of the region is smooth and in one piece, so rays from its maximum reach its whole edge.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models_engine.stats.likelihood.climbing import climb, derivatives
from models_engine.stats.likelihood.region import LawFit
from models_engine.values import Floats

RAYS, HALVINGS = 300, 11
# In units of the distance to the edge of a quadratic log-likelihood.
LONGEST_RAY = 8.0


@dataclass(frozen=True, eq=False)
class Slices:
    """The parameter at `index` is held at each of `values` in turn."""

    fit: LawFit
    index: int
    values: Floats

    def edge(self, cutoff: float) -> Floats:
        """Points whose deviance from the maximum is just within `cutoff`."""
        fit, (tops, axes) = self.fit, self._tops
        room = cutoff / 2 - fit.drop(tops)
        inside = room > 0
        if not inside.any():
            return fit.maxima[:, :1]
        directions = np.random.default_rng(0).standard_normal((inside.sum(), axes.shape[2], RAYS))
        directions *= np.sqrt(2 * room[inside])[:, None, None] / np.linalg.norm(directions, axis=1)[:, None]
        origins, rays = np.repeat(tops[:, inside], RAYS, axis=1), np.hstack([*axes[inside] @ directions])

        def along(lengths: Floats) -> Floats:
            return np.clip(origins + lengths * rays, fit.low[:, None], fit.high[:, None])

        lengths = np.zeros(origins.shape[1])
        for step in LONGEST_RAY / 2 ** np.arange(1, HALVINGS + 1):
            lengths += step * (fit.drop(along(lengths + step)) <= cutoff / 2)
        return along(lengths)

    @cached_property
    def _tops(self) -> tuple[Floats, Floats]:
        """Each slice's maximum, and axes on which the log-likelihood falls about alike from there."""
        fit = self.fit
        starts, low, high = (np.tile(one[:, None], len(self.values)) for one in (fit.best, fit.low, fit.high))
        low[self.index] = high[self.index] = self.values
        tops = climb(lambda points: -fit.drop(points), starts, low, high)[0]
        free = np.delete(np.eye(len(tops)), self.index, axis=1)
        bends, axes = np.linalg.eigh(free.T @ -derivatives(fit.drop, tops, low, high)[1] @ free)
        return tops, free @ axes / np.sqrt(abs(bends) + 1)[:, None, :]
