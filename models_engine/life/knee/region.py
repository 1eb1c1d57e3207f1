"""The endurance limits and scatters that the runs allow: a mesh over a profile-likelihood region."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from models_engine.life.knee.likelihood import LEAST_SCATTER, MOST_SCATTER, NO_LIMIT, KneeLikelihood
from models_engine.life.knee.maximum import KneeEstimate
from models_engine.values import Floats

# The mesh has rows of one sigma_stress each, and its nodes crowd towards the region's edge.
ROWS, COLUMNS = ((1 - np.cos(np.linspace(0, np.pi, count))) / 2 for count in (25, 17))
SEARCH, BRACKET = np.linspace(0, 1, 11), np.linspace(0, 1, 6)
MOST_ZOOMS = 5

Deviance = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Region:
    """The endurance limits that the runs allow, as the nodes of a mesh.

    A node has a row in each field: its limit, the likeliest finite-life line for that limit, and the line's
    covariance. `spare` is the share of the deviance cut-off that the limit leaves unused: 1 at the estimate,
    and 0 at the region's edge.
    """

    limits: Floats
    lines: Floats
    covariances: Floats
    spare: Floats


def find_region(likelihood: KneeLikelihood, best: KneeEstimate, cutoff: float) -> Region:
    """A mesh of the limits (a, b) whose profile deviance is at most `cutoff`.

    Its rows are spaced in ln b and its columns in arsinh a, so that a sharp limit and a vague one are both
    resolved.
    """
    floor, lowest = best.log_likelihood - cutoff / 2, likelihood.rows[:, 1].min()

    def limits(rows: Floats, columns: Floats) -> Floats:
        return np.column_stack([np.sinh(columns).ravel(), np.repeat(np.exp(rows), columns.shape[1])])

    def along(rows: Floats) -> tuple[Deviance, Floats]:
        def deviance(columns: Floats) -> Floats:
            values = likelihood.profile(limits(rows, columns), best.line, floor, tolerance=2e-3)[0]
            return 2 * (best.log_likelihood - values.reshape(columns.shape))

        ends = np.full(len(rows), min(best.limit[0], 0) - 7), 6 - lowest * np.exp(rows)
        return deviance, np.arcsinh(np.column_stack(ends))

    def least_of_rows(rows: Floats) -> Floats:
        return _scan(*along(rows.ravel()), cutoff)[1].min(axis=1).reshape(rows.shape)

    own = np.log(best.limit[1])
    ends = -np.log([MOST_SCATTER, LEAST_SCATTER])
    first, last = _edges(least_of_rows, np.full((1, 2), own), ends[None], cutoff, rounds=3)[0]
    rows = np.append(first + (last - first) * ROWS, own)

    deviance, span = along(rows)
    columns, deviances = _scan(deviance, span, cutoff)
    inside, each = deviances <= np.maximum(cutoff, deviances.min(axis=1))[:, None], np.arange(len(rows))
    at = np.column_stack([inside.argmax(axis=1), len(SEARCH) - 1 - inside[:, ::-1].argmax(axis=1)])
    beyond = np.clip(at + np.array([-1, 1]), 0, len(SEARCH) - 1)
    edges = _edges(deviance, columns[each[:, None], at], columns[each[:, None], beyond], cutoff, rounds=3)

    nodes = np.vstack([best.limit, NO_LIMIT, limits(rows, _between(edges, COLUMNS))])
    values, lines = likelihood.profile(nodes, best.line, floor)
    spare = 1 - 2 * (best.log_likelihood - values) / cutoff
    kept = spare > -0.01
    kept[0] = True
    nodes, lines = nodes[kept], lines[kept]
    return Region(nodes, lines, likelihood.line_covariance(nodes, lines), np.clip(spare[kept], 0, 1))


def _between(ends: Floats, shares: Floats) -> Floats:
    return ends[..., :1] + (ends[..., 1:] - ends[..., :1]) * shares


def _scan(deviance: Deviance, span: Floats, cutoff: float) -> tuple[Floats, Floats]:
    """Points along each row and their deviances, closing in on the row's least until it is resolved."""
    each, last = np.arange(len(span))[:, None], len(SEARCH) - 1
    for _ in range(MOST_ZOOMS):
        points = _between(span, SEARCH)
        values = deviance(points)
        least = values.min(axis=1)
        around = np.clip(values.argmin(axis=1)[:, None] + np.array([-1, 1]), 0, last)
        # The region may hide between two samples. A parabola dips below its lowest sample by under half of
        # the rise to a neighbour, so a row is searched more finely only if such a dip would be enough.
        hidden = (least > cutoff) & (least - (values[each, around].max(axis=1) - least) / 2 < cutoff)
        if not hidden.any():
            break
        span = np.where(hidden[:, None], points[each, around], span)
    return points, values


def _edges(deviance: Deviance, inner: Floats, outer: Floats, cutoff: float, *, rounds: int) -> Floats:
    """The furthest point from `inner` towards `outer` that is within the cut-off."""
    last = len(BRACKET) - 1
    for _ in range(rounds):
        points = _between(np.stack([inner, outer], axis=-1), BRACKET)
        values = deviance(points.reshape(len(points), -1)).reshape(points.shape)
        inside = values <= cutoff
        inside[..., 0] = True
        at = np.minimum(last - inside[..., ::-1].argmax(axis=-1)[..., None] + np.arange(2), last)
        inner, outer = np.moveaxis(np.take_along_axis(points, at, axis=-1), -1, 0)
    return inner
