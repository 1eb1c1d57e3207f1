"""Thousands of S-N curves, of every shape, drawn in proportion to how well each explains the runs."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtri

from models_engine.errors import FitError
from models_engine.life.model_average.shapes import FALL, SHARED, SIGMA, Campaign, Shape, weighted_shapes
from models_engine.life.shared.likelihood_curve import LoadScale
from models_engine.runs import Runs
from models_engine.stats.distributions import LOG_ROOT_TWO_PI
from models_engine.stats.likelihood.censored_law import Sample
from models_engine.stats.likelihood.importance_sampling import MOST_DRAWS, TRIAL_DRAWS, Proposal
from models_engine.values import Floats

CURVES = 8000
# Past this many failures the error of the shapes outweighs that of sampling, so bounds narrow no further.
MOST_FAILURES = 300
# No shape is exactly right. Each curve is shifted by as much as runs with this scatter, of lg N and of lg S,
# would shift a line through them. That matters at the ends, at a knee, and when the scatter came out small.
MISFIT_IN_LIFE, MISFIT_IN_LOAD = 0.22, 0.015
# Shapes are least sure from the lowest failure down. At these x, the misfit in life is so many times larger.
LOW_END_X, LOW_END_MISFIT = (-1.5, -1, -0.75), (4, 1.7, 1)
# A run-out far below the failures says nothing of how the bend or the scatter goes on down to it.
LOWEST_X = -1.5
SIGMA_RANGE = (0.005, 3.0)
# Two standard normal deviates for each curve. Multiples of an irrational number cover 0 to 1 evenly.
_SHIFTS = ndtri((0.5 + np.outer([(np.sqrt(5) - 1) / 2, np.sqrt(2) - 1], np.arange(CURVES))) % 1)


@dataclass(frozen=True, eq=False)
class PlausibleCurves:
    """Equally likely curves. `tested` has the least, mean and variance of the runs' x, and their count."""

    scale: LoadScale
    groups: tuple[tuple[Shape, Floats], ...]
    tested: tuple[float, float, float, float]

    @classmethod
    def of(cls, runs: Runs, seed: int) -> "PlausibleCurves":
        scale = LoadScale.of(runs)
        x, lives = np.maximum(scale.x(np.log10(runs.stress)), LOWEST_X), np.log10(runs.cycles[runs.failed])
        share = min(MOST_FAILURES / len(lives), 1)
        sample = scale.sample(runs).thinned(MOST_FAILURES).weighted(share)
        middle, half_span = (lives.max() + lives.min()) / 2, max(np.ptp(lives) / 2, 0.1)
        shapes = weighted_shapes(Campaign(scale.half_width, x.min(), middle, half_span))
        return cls(scale, _draw(shapes, sample, seed), (x.min(), x.mean(), x.var(), share * len(x)))

    def log_lives(self, log_stress: Floats, survival: float, *, for_lower_bound: bool = True) -> Floats:
        """A row for each load, and a column for each curve."""
        lowest, mean, variance, count = self.tested
        x = self.scale.x(log_stress)[:, None]
        tested = np.clip(x, lowest, 1)
        root_leverage = np.sqrt((1 + (tested - mean) ** 2 / variance) / count)
        in_load = MISFIT_IN_LOAD / self.scale.half_width * root_leverage * _SHIFTS[1]
        low_end = np.interp(x, LOW_END_X, LOW_END_MISFIT)
        in_life = MISFIT_IN_LIFE * low_end * root_leverage * _SHIFTS[0]
        ends = np.cumsum([points.shape[1] for _, points in self.groups])
        lives = [
            _log_life(shape, points, x, shifts, 1 - survival, for_lower_bound)
            for (shape, points), shifts in zip(self.groups, np.split(in_load, ends[:-1], axis=1), strict=True)
        ]
        return np.hstack(lives) + in_life


def _log_life(
    shape: Shape, points: Floats, x: Floats, shifts: Floats, share_failed: float, is_lower: bool
) -> Floats:
    """A lower bound does not follow a bend above the failures, where real curves turn the other way."""
    lives, above = shape.log_life(points, x + shifts, share_failed), (x[:, 0] > 1) & is_lower
    straight = shape.log_life(points, 1 + shifts[above], share_failed) - np.exp(points[FALL]) * (x[above] - 1)
    lives[above] = np.minimum(lives[above], straight)
    return lives


def _log_posterior(weight: float, shape: Shape, sample: Sample, points: Floats) -> Floats:
    """The prior is flat in lg N, in the slope and in ln σ."""
    deviates, (least, most) = points[SHARED:], np.log(SIGMA_RANGE)
    log_prior = (
        np.log(weight) + points[FALL] - (deviates**2).sum(axis=0) / 2 - len(deviates) * LOG_ROOT_TWO_PI
    )
    with np.errstate(all="ignore"):
        allowed = (points[SIGMA] > least) & (points[SIGMA] < most) & shape.is_possible(points)
    return np.where(allowed, sample.log_likelihood(shape, points) + log_prior, -np.inf)


def _draw(shapes: list[tuple[float, Shape]], sample: Sample, seed: int) -> tuple[tuple[Shape, Floats], ...]:
    intercept, fall, sigma = sample.line
    centre = [intercept, np.log(fall), np.log(min(sigma, SIGMA_RANGE[1] / 2))]
    spread = [0.7 * sigma, min(sigma / fall + 0.1, 0.7), 0.5]
    densities = [partial(_log_posterior, weight, shape, sample) for weight, shape in shapes]
    proposals, evidence = [], []
    for (_, shape), density in zip(shapes, densities, strict=True):
        start = Proposal(
            np.array(centre + [0] * shape.deviates), np.diag(spread + [1] * shape.deviates), seed
        )
        proposal, log_evidence = start.adapted(density)
        proposals.append(proposal)
        evidence.append(log_evidence)
    if not np.isfinite(max(evidence)):
        raise FitError("No shape of S-N curve explains these runs, so they give no bounds. Check the lives.")

    # The likelier a shape, the more draws it gets. A quasi-random sequence is best cut at a power of two.
    wanted = np.maximum(np.exp(np.array(evidence) - max(evidence)) * MOST_DRAWS, 2 * TRIAL_DRAWS)
    counts = (2 ** np.ceil(np.log2(wanted))).astype(int)
    drawn = [
        one.draw(density, count) for one, density, count in zip(proposals, densities, counts, strict=True)
    ]
    log_weights = np.concatenate([draws.log_weights for draws in drawn]) - np.repeat(np.log(counts), counts)
    running = np.cumsum(np.exp(log_weights - log_weights.max()))
    taken = np.searchsorted(running, (np.arange(CURVES) + 0.5) * running[-1] / CURVES)
    groups = zip(shapes, drawn, np.cumsum(counts) - counts, counts, strict=True)
    return tuple(
        (shape, draws.points[:, own - first])
        for (_, shape), draws, first, count in groups
        if len(own := taken[(taken >= first) & (taken < first + count)])
    )
