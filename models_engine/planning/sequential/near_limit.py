"""The next load for the strength at the run-out limit, from outcomes."""

from collections.abc import Iterator

import numpy as np

from models_engine.life.staircase.model import outcomes
from models_engine.planning.sequential.choice import Belief, Choice, Step, best_allowed, round_loads
from models_engine.planning.sequential.life_line import line_through
from models_engine.planning.sequential.limit_grid import USUAL_SCATTER, Prior, limit_grid
from models_engine.planning.sequential.situation import USUAL_KNEE, USUAL_SLOPE, Situation
from models_engine.values import Flags, Floats, counted

# All in lg S. A step up is the shorter, as it may end in yielding, and one down only in a run-out.
USUAL_DOUBT, FARTHEST_UP, FARTHEST_DOWN = 0.06, 0.11, 0.18
_WIDE_SCATTER, _COARSEST = 0.1, 0.025
# After this many runs with no overlap, each further one adds this much to the worth of getting one.
_PATIENCE, _URGENCY = 6, 0.5
_TOWARDS_MEDIAN = 0.2


def near_limit(situation: Situation, z: float) -> Choice:
    """Test where the outcome is expected to shrink the variance of μ + z·σ the most."""
    used, broke = outcomes(situation.runs, situation.runout_limit or 10**situation.stop)
    x = situation.x[used]
    prior = _prior(situation, x, broke)
    grid = limit_grid(x, broke, prior)
    target = grid.mu + z * grid.sigma
    estimate, spread = grid.in_scatters().moments(target)[0], grid.moments(target)[1]
    median, doubt = grid.moments(grid.mu)
    scatter = float(np.exp(grid.weights @ np.log(grid.sigma)))

    known = x if len(x) else np.array([prior.centre])
    reach = (max(abs(z), 1) + 1.5) * scatter + 2 * doubt
    safe = known.min() - FARTHEST_DOWN, known.max() + FARTHEST_UP
    low, high = np.clip([median - reach, median + reach], *safe)
    loads, _ = situation.loads_to_choose(round_loads(low, high, min(max(scatter, doubt) / 3, _COARSEST)))
    failing = grid.breaks(np.log10(loads))
    urgency = _URGENCY * max(len(x) - _PATIENCE, 0) if _lacks_overlap(x, broke) else 0
    # A gap between the outcomes closes soonest near the median.
    steering = grid.mu + z * grid.sigma / (1 + _TOWARDS_MEDIAN * urgency)
    (gains,) = grid.in_scatters().gains(steering[None, :], failing, grid.breaks(situation.pending))
    overlapping = _chance_of_overlap(x, broke, np.log10(loads), grid.weights @ failing)
    worth = gains * (1 + urgency * overlapping)
    # Of the loads that are allowed, the nearest to the best.
    nearest = np.clip(loads[worth.argmax()], situation.lowest, situation.highest)
    place, held = best_allowed(loads, worth, loads == nearest)
    chance = float(grid.weights @ failing[:, place])
    return Choice(
        load=float(loads[place]),
        step="overlap" if urgency and overlapping[place] > 0.25 else _step(x, broke, np.log10(loads[place])),
        failure_chance=chance,
        cycles=_cycles(situation, float(np.log10(loads[place])), chance),
        belief=Belief(10**estimate, spread, scatter, situation.runout_limit),
        held=held,
        warnings=tuple(_warnings(x, broke, int((~used).sum()), scatter)),
    )


def _lacks_overlap(x: Floats, broke: Flags) -> bool:
    return bool(broke.any() and not broke.all() and x[broke].min() >= x[~broke].max())


def _chance_of_overlap(x: Floats, broke: Flags, candidates: Floats, failing: Floats) -> Floats:
    """That a test gives the first run-out above a failure. Until then a fit gives no scatter."""
    if not _lacks_overlap(x, broke):
        return np.zeros(len(candidates))
    below_a_runout, above_a_failure = candidates < x[~broke].max() - 1e-9, candidates > x[broke].min() + 1e-9
    return failing * below_a_runout + (1 - failing) * above_a_failure


def _step(x: Floats, broke: Flags, chosen: float) -> Step:
    if not len(x):
        return "first"
    if broke.all() and chosen < x.min():
        return "down"
    return "up" if not broke.any() and chosen > x.max() else "narrow"


def _prior(situation: Situation, x: Floats, broke: Flags) -> Prior:
    guess = situation.guess
    scatter = guess.scatter if guess and guess.scatter else USUAL_SCATTER
    centre, doubt = _expected_limit(situation, x, broke)
    if broke.any() and not broke.all():
        middle = (x[broke].min() + x[~broke].max()) / 2
        return Prior(centre if guess else middle, max(doubt, float(np.ptp(x)), abs(centre - middle)), scatter)
    if not len(x):
        return Prior(centre, doubt, scatter)
    # While all outcomes are alike the steps grow, so that a start far off costs few specimens.
    centre = min(centre, x.min()) if broke.all() else max(centre, x.max())
    return Prior(centre, min(max(doubt, 2 * float(np.ptp(x))), 0.4), scatter)


def _expected_limit(situation: Situation, x: Floats, broke: Flags) -> tuple[float, float]:
    """Where the guess, or else the lives so far, put the median; and how far off that may be."""
    knee, guess, timed = min(situation.stop, USUAL_KNEE), situation.guess, situation.timed_failures
    if guess:
        decades = max(knee - np.log10(guess.life), 0) if guess.life else 0
        drop = decades / (guess.slope or USUAL_SLOPE)
        return float(np.log10(guess.strength) - drop), float(np.hypot(guess.doubt or USUAL_DOUBT, drop / 2))
    if timed.any() and broke.all():
        line = line_through(situation.x[timed], situation.y[timed], None)
        return float(line.load(knee)), USUAL_DOUBT
    return float(np.median(x if len(x) else [*situation.pending, *situation.x])), USUAL_DOUBT


def _cycles(situation: Situation, x: float, chance: float) -> float | None:
    if chance < 0.5:
        return situation.runout_limit
    if not (timed := situation.timed_failures).any():
        return None
    line = line_through(situation.x[timed], situation.y[timed], situation.guess)
    return float(10 ** np.clip(line.log_life(np.array([x]))[0], 0, situation.stop))


def _warnings(x: Floats, broke: Flags, early: int, scatter: float) -> Iterator[str]:
    if early:
        yield f"Left out: {counted(early, 'test')} stopped well before the run-out limit."
    if min(broke.sum(), (~broke).sum()) >= 3 and x[broke].mean() < x[~broke].mean():
        yield "The failures are at lower loads than the run-outs. Check the loads and the outcomes."
    elif scatter > _WIDE_SCATTER:
        yield (
            f"The strengths scatter by about {scatter:.2g} in lg S, which is very wide. "
            "Check that the specimens are of one kind."
        )
