"""A law fitted by maximum likelihood, and likelihood-ratio bounds on anything that follows from it.

The *deviance* of a point of parameters is twice the fall of the log-likelihood from its maximum. The *region*
holds the points whose deviance is within a cut-off, and a quantity's bounds are its extremes there. With few
runs the region has *arms*: narrow extensions, from which a local search would not find its way to another.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from models_engine.errors import FitError
from models_engine.stats.likelihood.censored_law import Law, Sample
from models_engine.stats.likelihood.climbing import climb, derivatives
from models_engine.stats.likelihood.region_search import Frame, solve_in_region
from models_engine.values import Floats, Indices

# A value for each column of `points`.
Quantity = Callable[[Floats], Floats]
# The same for several quantities. The indices say which one is wanted of each column.
Quantities = Callable[[Floats, Indices], Floats]

# Failures, and run-outs, that stand for a larger campaign while starts are tried and bounds are sought.
THINNED = 500
# Up to this many failures a region often has several arms, and a local search alone would miss some.
SMALL_CAMPAIGN = 60
POPULATION, GENERATIONS = 16, 120
_DIFFERENCE = 1e-6


@dataclass(frozen=True, eq=False)
class LawFit:
    """`maxima` has a column for each local maximum, best first. Bounds are sought from `low` to `high`."""

    law: Law
    sample: Sample
    low: Floats
    high: Floats
    maxima: Floats
    log_likelihood: float

    @classmethod
    def of(
        cls,
        law: Law,
        sample: Sample,
        starts: Floats,
        box: tuple[Floats, Floats],
        patches: tuple[Floats, Floats] | None = None,
    ) -> "LawFit":
        """Where the likelihood has kinks, `patches` gives each start a smaller box in which it has none."""
        ends = patches or (box[0][:, None], box[1][:, None])
        low, high = (np.broadcast_to(end, starts.shape) for end in ends)
        thinned = sample.thinned(THINNED)
        points, values, ended = climb(partial(thinned.log_likelihood, law), starts, low, high)
        if thinned is not sample:
            best = np.argsort(-values)[:2]
            whole = partial(sample.log_likelihood, law)
            points, values, ended = climb(whole, points[:, best], low[:, best], high[:, best])
        # Of equal maxima the first start's is taken, so that rounding does not choose between them.
        order = np.argsort(np.round(values.max() - values, 4), kind="stable") if ended.any() else None
        if order is None or not ended[order[0]]:
            raise FitError("The fit did not converge. Check the loads and lives, or use a simpler model.")
        return cls(law, sample, *box, points[:, order], float(values[order[0]]))

    @property
    def best(self) -> Floats:
        return self.maxima[:, 0]

    def edges(self, point: Floats) -> Floats:
        """−1 for each parameter at the bottom of its range, +1 at the top, and else 0."""
        return (point > self.high - 1e-5).astype(float) - (point < self.low + 1e-5)

    def drop(self, points: Floats) -> Floats:
        """How far the log-likelihood lies below its maximum."""
        thinned, at_best, tilt = self._stand_in
        return at_best - thinned.log_likelihood(self.law, points) - tilt @ (points - self.best[:, None])

    @cached_property
    def _stand_in(self) -> tuple[Sample, float, Floats]:
        """What lets a thinned sample stand in for a large campaign, so that searches stay quick.

        That is the sample, its log-likelihood at the estimate, and the linear term that gives it the whole
        campaign's gradient there.
        """
        thinned, best = self.sample.thinned(THINNED), self.best[:, None]
        of_whole, of_thinned = (
            derivatives(partial(one.log_likelihood, self.law), best, self.low[:, None], self.high[:, None])[
                0
            ][0]
            for one in (self.sample, thinned)
        )
        return thinned, float(thinned.log_likelihood(self.law, best)[0]), of_whole - of_thinned


@dataclass(frozen=True, eq=False)
class Region:
    """The points whose deviance from the maximum is at most `cutoff`."""

    fit: LawFit
    cutoff: float

    def outermost(self, quantities: Quantities, count: int, known: Sequence[Floats] = ()) -> Floats:
        """The estimate, and then points among which each of `count` quantities has its highest value.

        `known` are points of the region that other searches found. They are kept, and searched on from.
        """
        points = np.column_stack([self.fit.best, self._landmarks])
        if known:
            points = np.column_stack([points, np.unique(np.hstack(known), axis=1)])
        if self.fit.sample.failures.counts.sum() <= SMALL_CAMPAIGN:
            points = np.column_stack([points, self._evolve(quantities, count)])
        for index in range(count):
            quantity = partial(_one_of, quantities, index)
            points = np.column_stack([points, self._push(quantity, points[:, np.argmax(quantity(points))])])
        return points

    def _evolve(self, quantities: Quantities, count: int) -> Floats:
        """The best point for each quantity, by differential evolution with a population for each.

        SciPy's own takes one objective at a time. Here all share each evaluation of the likelihood.
        """
        fit, generator, size = self.fit, np.random.default_rng(0), count * POPULATION
        wanted = np.repeat(np.arange(count), POPULATION)
        points = self._landmarks[:, np.arange(size) % self._landmarks.shape[1]]
        values = quantities(points, wanted)
        for _ in range(GENERATIONS):
            first, second, third = wanted * POPULATION + generator.integers(POPULATION, size=(3, size))
            # Now and then a member starts from another quantity's find, which may lie in another arm.
            first = np.where(generator.random(size) < 0.15, generator.integers(size, size=size), first)
            lengths = generator.random(size) ** 2 * 1.2
            trials = points[:, first] + lengths * (points[:, second] - points[:, third])
            trials = np.clip(trials, fit.low[:, None], fit.high[:, None])
            reached = quantities(trials, wanted)
            better = np.flatnonzero(reached > values)
            better = better[fit.drop(trials[:, better]) <= self.cutoff / 2] if len(better) else better
            points[:, better], values[better] = trials[:, better], reached[better]
        return points[:, values.reshape(count, -1).argmax(axis=1) + POPULATION * np.arange(count)]

    @cached_property
    def _landmarks(self) -> Floats:
        """The maxima and the region's far corners. Searches start from these, as it may have several arms."""
        points = self.fit.maxima[:, self.fit.drop(self.fit.maxima) <= self.cutoff / 2 + 1e-9]
        for index in range(len(points)):
            for side in (-1, 1):
                along = partial(_coordinate, index, side)
                points = np.column_stack([points, self._push(along, points[:, np.argmax(along(points))])])
        return points

    def _push(self, quantity: Quantity, start: Floats) -> Floats:
        """The point of the region at which `quantity` is highest, by a local search from `start`."""
        fit, size = self.fit, len(start)
        curvature = -derivatives(fit.drop, start[:, None], fit.low[:, None], fit.high[:, None])[1][0]
        bends, axes = np.linalg.eigh(curvature)
        frame = Frame(start, axes / np.sqrt(abs(bends) + 1), fit.low, fit.high)
        offsets = _DIFFERENCE * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])

        def with_gradient(function: Quantity, step: Floats) -> tuple[float, Floats]:
            values = np.clip(function(frame.point(step)[:, None] + offsets), -1e12, 1e12)
            return values[0], (values[1 : size + 1] - values[size + 1 :]) / (2 * _DIFFERENCE) @ frame.axes

        at_start, rising = with_gradient(quantity, np.zeros(size))
        scale = -np.sqrt(max(self.cutoff, 1e-6)) / max(float(np.linalg.norm(rising)), 1e-6)

        def problem(step: Floats) -> tuple[float, Floats, Floats, Floats]:
            (value, slopes), (drop, falling) = with_gradient(quantity, step), with_gradient(fit.drop, step)
            return (
                scale * (value - at_start),
                scale * slopes,
                np.array([self.cutoff / 2 - drop]),
                -falling[None],
            )

        return solve_in_region(problem, frame, size, 1e-5)


def _coordinate(index: int, side: int, points: Floats) -> Floats:
    return side * points[index]


def _one_of(quantities: Quantities, index: int, points: Floats) -> Floats:
    return quantities(points, np.full(points.shape[1], index))
