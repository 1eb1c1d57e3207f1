"""The knee model's maximum: Newton's method from several starts, and the data that has no maximum."""

from dataclasses import dataclass

import numpy as np

from models_engine.errors import FitError
from models_engine.life.knee.likelihood import LEAST_SCATTER, MOST_SCATTER, NO_LIMIT, KneeLikelihood
from models_engine.life.shared.straightness import require_falling
from models_engine.values import Flags, Floats

# Measured lives scatter by far more than this in lg N. Towards zero the likelihood has no bound.
LEAST_SIGMA = 1e-3
# A limit that adds less than this to the straight line's log-likelihood could be anywhere.
LEAST_GAIN = 0.01
TIE = 1e-6
MOST_STEPS = 100
START_SCATTERS = np.array([LEAST_SCATTER, 0.004, 0.012, 0.04, 0.15])
START_SCORES = np.array([-3, -2, -1.3, -0.6, 0, 0.6, 1.3, 2, 3])
# A run-out stopped this many σ before the median life says nothing about the limit.
TOO_EARLY = -4.5


@dataclass(frozen=True, eq=False)
class KneeEstimate:
    """The knee model's maximum.

    If no run was tested between the lowest failure (x = 0) and a run-out below it, a sharp limit is equally
    likely anywhere between them. `gap` is then that run-out's x.
    """

    limit: Floats
    line: Floats
    log_likelihood: float
    gap: float | None

    @property
    def sharp(self) -> bool:
        """Whether sigma_stress is at its lower boundary."""
        return bool(self.limit[1] >= (1 - 1e-9) / LEAST_SCATTER)


def maximise(likelihood: KneeLikelihood) -> KneeEstimate:
    of_failures = _line_of_failures(likelihood)
    (straight,), (of_all,) = likelihood.profile(NO_LIMIT, of_failures, tolerance=1e-9)
    starts = np.concatenate([_starts(likelihood, line) for line in (of_failures, of_all)])
    stops = likelihood.stops
    below = stops[(stops[:, 1] < 0) & (stops @ of_failures > TOO_EARLY), 1]
    if len(below):
        starts = np.vstack([[-below.max() / 2 / LEAST_SCATTER, 1 / LEAST_SCATTER, *of_failures], starts])
    held = starts[:, 1] == 1 / LEAST_SCATTER
    found, values, converged = _climb(likelihood, starts, held)

    # Several starts may end equally high. A sharp limit is then preferred, and of those the first start,
    # which has the limit midway between the lowest failure and the run-out below it.
    tied = converged & (values >= values.max() - TIE)
    if values.max() < straight + LEAST_GAIN:
        raise FitError(
            "These runs show no endurance limit: a straight line explains the run-outs just as well, so the "
            "limit is not identified. Use the Basquin line, or run tests near the lowest failure for longer."
        )
    if not tied.any():
        raise FitError("The knee fit did not converge. Use the Basquin line, or test more near the limit.")
    best = int(np.argmax(tied * (1 + held)))
    limit, line = found[best, :2], found[best, 2:]
    if limit[1] <= (1 + 1e-9) / MOST_SCATTER:
        raise FitError(
            "Run-outs do not become clearly rarer as the load rises, so the endurance limit is not "
            "identified. Check the outcomes of the run-outs at high loads, or use the Basquin line."
        )
    require_falling(line[1] / line[2])
    in_gap = len(below) and held[best] and 2.5 < limit[0] < -below.max() / LEAST_SCATTER - 2.5
    return KneeEstimate(limit, line, float(values[best]), below.max() if in_gap else None)


def _line_of_failures(likelihood: KneeLikelihood) -> Floats:
    moments = likelihood.moments
    direction = np.append(-np.linalg.solve(moments[:2, :2], moments[:2, 2]), 1)
    variance = direction @ moments @ direction / likelihood.failures
    if variance < LEAST_SIGMA**2:
        require_falling(direction[1])
        raise FitError(
            "The failures lie on a straight line with no scatter, so the knee model's likelihood has no "
            "maximum. Check that these are measured lives, or use the Basquin line."
        )
    return direction / np.sqrt(variance)


def _starts(likelihood: KneeLikelihood, line: Floats) -> Floats:
    """Starting points: for each of a few scatters of the limit, the likeliest of a few median limits."""
    a, b = np.meshgrid(START_SCORES, 1 / START_SCATTERS)
    values = likelihood.value(np.column_stack([a.ravel(), b.ravel()]), np.tile(line, (a.size, 1)))
    best = START_SCORES[values.reshape(a.shape).argmax(axis=1)]
    return np.column_stack([best, b[:, 0], np.tile(line, (len(best), 1))])


def _climb(likelihood: KneeLikelihood, starts: Floats, held: Flags) -> tuple[Floats, Floats, Flags]:
    """Damped Newton steps within the range of b. A start that is `held` keeps its b."""
    points, least, most = starts.copy(), 1 / MOST_SCATTER, 1 / LEAST_SCATTER
    values = likelihood.value(points[:, :2], points[:, 2:])
    converged, active = np.zeros(len(points), dtype=bool), np.arange(len(points))
    for _ in range(MOST_STEPS):
        now = points[active]
        gradient, information = likelihood.derivatives(now[:, :2], now[:, 2:])
        fixed = held[active] | np.where(gradient[:, 1] > 0, now[:, 1] >= most, now[:, 1] <= least)
        gradient[fixed, 1] = information[fixed, 1] = information[fixed, :, 1] = 0
        step = _uphill(gradient, information)
        step[fixed, 1] = 0
        done = (step * gradient).sum(axis=1) < 1e-10 + 1e-13 * len(likelihood.rows)
        converged[active[done]] = True
        # No step may halve h, or leap to where the limit is so far away that the likelihood is flat.
        reach = np.maximum(-2 * step[:, 4] / now[:, 4], abs(step[:, 0]) / (2 + abs(now[:, 0])))
        step = (step / np.maximum(reach, 1)[:, None])[~done]
        pending = active = active[~done]
        for _ in range(30):
            if not len(pending):
                break
            trial = points[pending] + step
            trial[:, 1] = np.clip(trial[:, 1], least, most)
            reached = likelihood.value(trial[:, :2], trial[:, 2:])
            better = reached >= values[pending]
            points[pending[better]], values[pending[better]] = trial[better], reached[better]
            pending, step = pending[~better], step[~better] / 3
        active = np.setdiff1d(active, pending, assume_unique=True)
        if not len(active):
            break
    return points, values, converged


def _uphill(gradient: Floats, information: Floats) -> Floats:
    """Newton's step. Each curvature is taken by its size alone, so the step leads uphill at a saddle too."""
    scale = 1 / np.sqrt(abs(np.einsum("ijj->ij", information)) + 1e-14)
    curvatures, axes = np.linalg.eigh(information * scale[:, :, None] * scale[:, None, :])
    along = np.einsum("ij,ijk->ik", gradient * scale, axes) / np.maximum(abs(curvatures), 1e-9)
    return scale * np.einsum("ijk,ik->ij", axes, along)
