"""Newton's method from several starts at once, each inside a box, with derivatives by differences.

As in `censored_likelihood`, `points` has a row for each parameter. Parameters should be scaled so that a
change of 1 is a large one.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from models_engine.values import Flags, Floats

Objective = Callable[[Floats], Floats]

DIFFERENCE = 2e-5
MOST_STEPS = 150
# A step that promises or gains less than this, in log-likelihood, ends the climb.
TOLERANCE = 1e-7
# Each round tries the Newton step under all of these dampings and lengths, and takes the best.
DAMPINGS = np.array([0, 0, 0, 0, 1e-3, 1e-2, 0.1, 1, 10, 1e3])
LENGTHS = np.array([2, 1, 0.4, 0.1, 1, 1, 1, 1, 1, 1])
LONGEST_STEP = 1.5


def climb(objective: Objective, starts: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Flags]:
    """The maximum above each start, its value, and whether the climb ended there before its steps ran out.

    `low` and `high` broadcast to `starts`, so each start may have a box of its own.
    """
    low, high = np.broadcast_to(low, starts.shape), np.broadcast_to(high, starts.shape)
    points = np.clip(starts, low, high)
    values = objective(points)
    active = np.flatnonzero(np.isfinite(values))
    for step_number in range(MOST_STEPS):
        if not len(active):
            break
        now, floor, ceiling = points[:, active], low[:, active], high[:, active]
        gradient, curvature = derivatives(objective, now, floor, ceiling)
        free = ~np.where(gradient > 0, now.T >= ceiling.T - 1e-9, now.T <= floor.T + 1e-9)
        steps = _uphill(gradient * free, curvature * free[:, :, None] * free[:, None, :]) * free.T[:, :, None]
        trials = np.clip(now[:, :, None] + steps, floor[:, :, None], ceiling[:, :, None])
        reached = objective(trials.reshape(len(now), -1)).reshape(len(active), -1)
        each, best = np.arange(len(active)), reached.argmax(axis=1)
        gain = reached[each, best] - values[active]
        moved = gain > 0
        points[:, active[moved]] = trials[:, each, best][:, moved]
        values[active[moved]] += gain[moved]
        # A start that crawls is given up once it cannot catch the leader with the steps that are left.
        behind = values.max() - values[active]
        active = active[(gain > TOLERANCE) & (gain * (MOST_STEPS - step_number) > behind / 5)]
    ended = np.isfinite(values)
    ended[active] = False
    return points, values, ended


def derivatives(objective: Objective, points: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Each point's gradient and minus its Hessian. Differences stay inside the box, where it is smooth."""
    size, count = points.shape
    offsets, (first, second) = _stencil(size)
    margin = np.minimum(DIFFERENCE, (high - low) / 2)
    centres = np.clip(points, low + margin, high - margin)
    values = objective((centres[:, :, None] + DIFFERENCE * offsets[:, None, :]).reshape(size, -1))
    values = values.reshape(count, -1)
    values = np.where(np.isfinite(values).all(axis=1, keepdims=True), values, 0.0)
    values = values[:, 1:] - values[:, :1]
    up, down, both_up, both_down = np.split(values, [size, 2 * size, 2 * size + len(first)], axis=1)
    bends = up + down
    curvature = np.empty((count, size, size))
    curvature[:, np.arange(size), np.arange(size)] = -bends
    mixed = (bends[:, first] + bends[:, second] - both_up - both_down) / 2
    curvature[:, first, second] = curvature[:, second, first] = mixed
    curvature /= DIFFERENCE**2
    gradient = (up - down) / (2 * DIFFERENCE) - np.einsum("kij,jk->ki", curvature, points - centres)
    return gradient, curvature


@cache
def _stencil(size: int) -> tuple[Floats, np.ndarray]:
    """The offsets at which central differences give a gradient and a Hessian, and the pairs of parameters.

    The columns are: no offset, each parameter up, each down, each pair up, and each pair down.
    """
    pairs, unit = np.array(list(combinations(range(size), 2))).T, np.eye(size)
    both = unit[:, pairs[0]] + unit[:, pairs[1]]
    return np.hstack([np.zeros((size, 1)), unit, -unit, both, -both]), pairs


def _uphill(gradient: Floats, curvature: Floats) -> Floats:
    """Newton steps under several dampings and lengths, with the axes parameter, start and trial.

    Each curvature is taken by its size alone, so the steps lead uphill at a saddle too.
    """
    scale = 1 / np.sqrt(abs(np.einsum("kii->ki", curvature)) + 1e-3)
    bends, axes = np.linalg.eigh(curvature * scale[:, :, None] * scale[:, None, :])
    along = np.einsum("ki,kij->kj", gradient * scale, axes)[:, :, None]
    steps = scale[:, :, None] * (axes @ (along / (abs(bends)[:, :, None] + DAMPINGS + 1e-7)))
    steps /= np.maximum(abs(steps).max(axis=1, keepdims=True) / LONGEST_STEP, 1)
    return (steps * LENGTHS).transpose(1, 0, 2)
