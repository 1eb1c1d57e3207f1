"""The few straight pieces that come nearest to a curve.

With its corners fixed, the line whose greatest gap in lg S is least solves a linear programme.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import LinearConstraint, milp

from models_engine.errors import FitError
from models_engine.handover.broken_line import ROUNDING, TRACE_ERROR, BrokenLine
from models_engine.values import Floats

# In lg S. Pieces are not added for less than this, which is 0.1 %.
_NEAR_ENOUGH = 4e-4
# The weight of each piece's own gap. Without it, only the worst piece would be drawn towards the curve.
_OWN_GAP = 0.02
# An endurance limit is kept if that widens the gap by at most this factor, and by at most 2 %.
_LIMIT_GAP_FACTOR, _LIMIT_GAP = 4, 0.0086
_CANDIDATES, _SEARCHES = 7, 3
_SEARCHED_POINTS = 40


@dataclass(frozen=True)
class Target:
    """A traced curve, and what it does beyond its last life.

    Attributes:
        is_design: Its approximation must nowhere lie above it.
        log_limit: lg of the load below which its life is unlimited, if there is one.
        fall_beyond: What lg S falls by in the next decade.
    """

    line: BrokenLine
    is_design: bool
    log_limit: float | None
    fall_beyond: float

    @property
    def ends_at_its_limit(self) -> bool:
        return self.log_limit is not None and self.line.y[-1] - self.log_limit < ROUNDING


@dataclass(frozen=True)
class Form:
    """What a library can hold: so many pieces, none flatter than `least_fall` but for a level last one.

    No corner may come before lg N = `first_corner`.
    """

    pieces: int
    least_fall: float
    first_corner: float = 0

    def holds(self, line: BrokenLine, target: Target) -> bool:
        sloping = line.falls[:-1] if line.ends_level else line.falls
        return bool(
            line.pieces <= self.pieces
            and np.all(sloping >= self.least_fall)
            and np.all(line.x[1:-1] > self.first_corner)
            and (target.ends_at_its_limit or not line.ends_level)
        )


def nearest_line(target: Target, form: Form, most_pieces: int) -> BrokenLine:
    """The curve itself if the form holds it, and otherwise an approximation in at most `most_pieces`.

    It ends level only if the curve has an endurance limit, and then at that limit. An approximation that
    ends in a slope falls at least as fast as the curve does over the next decade.
    """
    curve = target.line
    if form.holds(curve, target):
        return curve
    if curve.ends_level and curve.pieces == form.pieces + 1 and target.ends_at_its_limit:
        # Without its cut-off such a curve keeps the slopes that its users know, and errs on the safe side.
        uncut = BrokenLine(curve.x[:-1], curve.y[:-1])
        if form.holds(uncut, target):
            return uncut
    place = _one_corner if most_pieces == 2 else _several_corners
    gap, line = _fit(target, curve, form, place(target, form, False, most_pieces), False)
    if target.log_limit is not None:
        level_gap, level = _fit(target, curve, form, place(target, form, True, most_pieces), True)
        if level_gap <= min(_LIMIT_GAP_FACTOR * gap, gap + _LIMIT_GAP):
            gap, line = level_gap, level
    if np.isinf(gap):
        raise FitError("No straight pieces could be laid along this curve. Choose other lives.")
    # Between the traced points, the curve may dip a little below the trace.
    return BrokenLine(line.x, line.y - TRACE_ERROR) if target.is_design else line


def _several_corners(target: Target, form: Form, ends_level: bool, most_pieces: int) -> Floats:
    outline = target.line.simplified(_NEAR_ENOUGH, most_pieces)
    corners, width = outline.x[1:-1], outline.x[-1] - outline.x[-2]
    if not ends_level and (target.fall_beyond - outline.falls[-1]) * width > _NEAR_ENOUGH:
        # The steeper fall beyond the last life gets a short piece of its own, so that it tilts no long one.
        knots = target.line.simplified(_NEAR_ENOUGH, most_pieces - 1).x
        corners = np.append(knots[1:-1], knots[-1] - (knots[-1] - knots[-2]) / 100)
    return corners[corners > form.first_corner]


def _one_corner(target: Target, form: Form, ends_level: bool, most_pieces: int) -> Floats:
    outline = target.line.simplified(TRACE_ERROR, _SEARCHED_POINTS)
    low, high = outline.x[[0, -1]]
    for _ in range(_SEARCHES):
        places = np.linspace(low, high, _CANDIDATES + 2)
        gaps = [_fit(target, outline, form, np.array([one]), ends_level)[0] for one in places[1:-1]]
        best = int(np.argmin(gaps)) + 1
        low, high = places[best - 1], places[best + 1]
    return places[best : best + 1]


def _fit(
    target: Target, curve: BrokenLine, form: Form, corners: Floats, ends_level: bool
) -> tuple[float, BrokenLine]:
    """The unknowns are lg S at the ends and the corners, the gap of each piece, and the greatest gap."""
    knots = np.concatenate([curve.x[:1], corners, curve.x[-1:]])
    pieces, x = len(knots) - 1, np.union1d(curve.x, corners)
    y, unknown = curve.log_strength(x), np.eye(2 * pieces + 2)
    loads, gaps, greatest = unknown[: pieces + 1], unknown[pieces + 1 : -1], unknown[-1]
    line = np.column_stack([np.interp(x, knots, one) for one in np.eye(pieces + 1)]) @ loads
    gap = gaps[np.clip(np.searchsorted(knots, x) - 1, 0, pieces - 1)]
    falls = -np.diff(loads, axis=0) / np.diff(knots)[:, None]
    least = np.full(pieces, form.least_fall)
    least[-1] = 0 if ends_level else max(form.least_fall, target.fall_beyond)
    rules = [
        (line + gap, y, np.inf),
        (line if target.is_design else line - gap, -np.inf, y),
        (greatest - gaps, 0, np.inf),
        (falls, least, np.inf),
    ]
    if ends_level:
        rules.append((loads[-2:], target.log_limit, target.log_limit))
    cost = greatest + _OWN_GAP * gaps.sum(axis=0)
    found = milp(cost, constraints=[LinearConstraint(*rule) for rule in rules], bounds=(-np.inf, np.inf))
    if not found.success or (ends_level and pieces == 1):
        return np.inf, curve
    solved = BrokenLine(knots, found.x[: pieces + 1])
    if ends_level:
        solved.y[-2:] = target.log_limit
    # py-fatigue finds a corner from the difference of two slopes, so none may be left where they are equal.
    turns = np.abs(np.diff(solved.falls)) > 1e-4 * solved.falls[1:]
    kept = np.concatenate([[True], turns, [True]])
    return float(found.fun), BrokenLine(knots[kept], solved.y[kept])
