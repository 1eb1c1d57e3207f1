"""The next load for a life, a strength at a life, or a whole curve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models_engine.planning.sequential.choice import Belief, Choice, Step, best_allowed, round_loads
from models_engine.planning.sequential.life_line import LifeLine, line_through, with_runouts
from models_engine.planning.sequential.limit_grid import USUAL_SCATTER, LimitGrid, Prior, limit_grid
from models_engine.planning.sequential.near_limit import FARTHEST_DOWN, USUAL_DOUBT
from models_engine.planning.sequential.situation import USUAL_KNEE, USUAL_STOP, Situation
from models_engine.values import Floats, spaced

# In lg N: the short end of a curve, and the shortest life to which tests that were made can move it.
_SHORT_END, _SHORTEST = float(np.log10(3e4)), 3.0
# In lg S, above the highest failure. A flat curve reaches the yield strength soon.
_FARTHEST_UP = 0.08
_POINTS = 7
# A single value is read from a fitted curve, which needs a slope: so the whole curve counts a little too.
_SHARE_OF_CURVE = 0.1
# A load that was tested before is chosen again if it is this nearly the best.
_REPEAT = 0.97


def finite_life(situation: Situation) -> Choice:
    """Test where the variance of the goal's strengths is expected to shrink the most.

    A strength is the line's or the endurance limit's, whichever is higher. A life tells of the line, and an
    outcome of the limit.
    """
    line, grid = _posterior(situation)
    lives, weights = _targets(situation, line)
    on_line = line.load(lives - situation.z * line.sigma)
    strengths = np.maximum(on_line[:, None], grid.mu + situation.z * grid.sigma)
    governs = (strengths == on_line[:, None]) @ grid.weights
    if situation.goal.kind == "life":
        on_line[-1] = strengths[-1] = np.log10(situation.goal.load or 1)
        governs[-1] = 1

    def failing(x: Floats) -> Floats:
        return grid.breaks(x) * line.fails_by(x, situation.stop)

    loads, allowed = situation.loads_to_choose(_candidates(situation, line, on_line))
    x, pending = np.log10(loads), failing(situation.pending)
    chances = grid.weights @ failing(x)
    expected = line.after(situation.pending, grid.weights @ pending)
    of_line = (weights * governs) @ _line_gains(expected, on_line, x, situation.z) * chances
    # Nearer the median than the goal's percentile: a failure also gives a life, and takes less time.
    steering = np.maximum(on_line[:, None], grid.mu + situation.z / 2 * grid.sigma)
    of_limit = weights @ grid.in_scatters().gains(steering, failing(x), pending)
    favoured = np.isin(loads, situation.runs.stress) / _REPEAT
    favoured[loads == situation.goal.load] = 1 / _REPEAT**2
    worth = (of_line + of_limit) * np.maximum(favoured, 1)
    if not situation.timed_failures.any() and not len(situation.pending):
        # On a guess alone, start at the goal itself, or in the middle of a curve.
        start = on_line[-1] if situation.goal.kind == "life" else line.load(lives[_main(situation)])
        worth = np.exp(-line.slope * np.abs(x - start))
    place, held = best_allowed(loads, worth, allowed)
    log_life = line.log_life(x)[place] if chances[place] >= 0.5 else situation.stop
    belief = _belief(situation, line, grid, lives, on_line, strengths, governs)
    return Choice(
        load=float(loads[place]),
        step=_step(situation, of_limit[place] > of_line[place]),
        failure_chance=float(chances[place]),
        cycles=float(10 ** np.clip(log_life, 0, situation.stop)),
        belief=belief,
        held=held,
        warnings=tuple(_warnings(situation, grid.weights @ failing(on_line[-1:]))),
    )


def _posterior(situation: Situation) -> tuple[LifeLine, LimitGrid]:
    x, timed, guess, stopped = situation.x, situation.timed_failures, situation.guess, situation.runs.runout
    y = np.where(np.isnan(situation.y), situation.stop, situation.y)
    if timed.any():
        line = line_through(x[timed], y[timed], guess)
    else:
        assert guess is not None
        life = np.log10(guess.life) if guess.life else min(situation.stop, USUAL_KNEE)
        line = line_through(np.log10([guess.strength]), np.array([life]), guess, guess.doubt or USUAL_DOUBT)
    # Half of this prior lies below any load that fails in time, which stands for a curve with no limit.
    scatter = guess.scatter if guess and guess.scatter else USUAL_SCATTER
    prior = Prior(float(line.load(max(situation.stop, USUAL_STOP))), 1.2 / line.slope, scatter)
    in_time = line.fails_by(x, y)
    grid = limit_grid(x, situation.runs.failed, prior, in_time)
    if not timed.any() or not stopped.any():
        return line, grid
    marks = np.linspace(x[stopped].min(), x[stopped].max(), 40)
    above = np.interp(x[stopped], marks, grid.weights @ grid.breaks(marks))
    only_late = above * (1 - in_time[stopped]) / np.maximum(1 - above * in_time[stopped], 1e-12)
    return with_runouts(line, x[timed], y[timed], guess, np.array([x[stopped], y[stopped], only_late])), grid


def _targets(situation: Situation, line: LifeLine) -> tuple[Floats, Floats]:
    """The lg N at which strengths are wanted, and the weight of each. A single value comes last."""
    goal, tested = situation.goal, line.log_life(situation.x[situation.timed_failures])
    short = min(_SHORT_END, situation.stop - 2, max(tested.min(initial=np.inf), _SHORTEST))
    long = situation.stop
    if not situation.runout_limit:
        long = min(max([USUAL_KNEE, *tested]), situation.stop)
        if len(tested) >= 6 and np.ptp(tested) >= 1.5:
            short, long = tested.min(), min(tested.max(), situation.stop)
    if goal.kind == "curve":
        return np.linspace(short, long, _POINTS), np.full(_POINTS, 1 / _POINTS)
    if goal.kind == "strength":
        wanted = float(np.log10(goal.life or 1))
    else:
        wanted = float(line.log_life(np.log10([goal.load or 1]))[0] + situation.z * line.sigma)
    wanted = min(wanted, situation.stop)
    start = min(max(wanted - 1, min(short, wanted)), situation.stop - 2)
    lives = np.append(np.linspace(start, start + 1.7, _POINTS), wanted)
    return lives, np.append(np.full(_POINTS, _SHARE_OF_CURVE / _POINTS), 1 - _SHARE_OF_CURVE)


def _main(situation: Situation) -> int:
    """The place of the target that stands for the goal."""
    return _POINTS // 2 if situation.goal.kind == "curve" else -1


def _candidates(situation: Situation, line: LifeLine, wanted: Floats) -> Floats:
    """Round loads over the range that is wanted, and no more than a safe step beyond what is known."""
    timed = situation.timed_failures
    known = situation.x[timed] if timed.any() else np.array([line.centre])
    decade = 1 / line.slope
    safe = known.min() - min(1.2 * decade, FARTHEST_DOWN), known.max() + min(decade, _FARTHEST_UP)
    bottom = max(wanted.min(), float(line.load(situation.stop)))
    top = max(wanted.max(), float(line.load(max(line.log_life(wanted).min(), _SHORT_END))))
    if situation.runs.runout.any():
        top = max(top, min(situation.x[situation.runs.runout].max(), known.max()) + decade / 2)
    low, high = np.clip([min(bottom, top), top], *safe)
    # A load that was tested is a level to come back to, unless it is only a machine's reading.
    tested, counts = np.unique(situation.runs.stress, return_counts=True)
    levels = [
        load for load, count in zip(tested, counts, strict=True) if count > 1 or float(f"{load:.3g}") == load
    ]
    given = np.append(levels[:: 1 + len(levels) // 50], situation.goal.load or [])
    near = given[(np.log10(given) >= low - 0.05 * decade) & (np.log10(given) <= high + 0.05 * decade)]
    return np.union1d(round_loads(low, high, min(0.12 * decade, 0.02)), near)


def _line_gains(line: LifeLine, targets: Floats, x: Floats, z: float) -> Floats:
    """By how much a failure at each x shrinks the variance of each target's lg strength (rows)."""
    shared = line.basis(targets) @ line.covariance @ line.basis(x).T
    of_scatter = (z * line.sigma) ** 2 / 2 * (1 / line.freedom - 1 / (line.freedom + 1))
    of_median = shared**2 / (line.sigma**2 + line.variance(x))
    return (of_median + of_scatter) / line.slope_at(targets)[:, None] ** 2


def _belief(
    situation: Situation,
    line: LifeLine,
    grid: LimitGrid,
    lives: Floats,
    on_line: Floats,
    strengths: Floats,
    governs: Floats,
) -> Belief | None:
    of_life = line.variance(on_line) + (situation.z * line.sigma) ** 2 / (2 * line.freedom)
    slopes, (means, spreads) = line.slope_at(on_line), np.transpose([grid.moments(one) for one in strengths])
    variances = governs * of_life / slopes**2 + spreads**2
    place = _main(situation)
    belief = Belief(
        estimate=float(10 ** means[place]),
        spread=float(np.sqrt(variances.mean() if situation.goal.kind == "curve" else variances[-1])),
        scatter=float(line.sigma / slopes[place]),
        life=float(f"{10 ** lives[place]:.10g}"),
    )
    if situation.goal.kind == "life":
        if not 0 < lives[-1] < situation.stop:
            return None
        return replace(belief, estimate=float(10 ** lives[-1]), spread=float(np.sqrt(of_life[-1])), life=None)
    return belief


def _step(situation: Situation, for_the_limit: bool) -> Step:
    return "first" if not situation.timed_failures.any() else "knee" if for_the_limit else "narrow"


def _warnings(situation: Situation, chance_at_goal: Floats) -> Iterator[str]:
    goal, limit = situation.goal, situation.runout_limit
    if goal.kind == "strength" and limit and (goal.life or 0) > 1.05 * limit:
        yield (
            f"Tests are stopped at {spaced(limit)} cycles, so they cannot show the strength at "
            f"{spaced(goal.life or 0)}. The load is chosen for the strength at the run-out limit."
        )
    if goal.kind == "life" and chance_at_goal[0] < 0.5 and situation.timed_failures.sum() >= 3:
        yield (
            "At the goal's load most specimens are expected to run out, so tests say little of its life. "
            "Aim at a strength instead, or raise the run-out limit."
        )
    x, y = situation.x[situation.timed_failures], situation.y[situation.timed_failures]
    if len(x) >= 5 and np.ptp(x) > 0.05 and (x - x.mean()) @ (y - y.mean()) >= 0:
        yield "The lives so far do not fall as the load rises. Check the loads and the counts."
