"""How long a campaign's tests may last: a row of cycles for each of many possible campaigns."""

import math

import numpy as np
from scipy.special import ndtri

from models_engine.declaration import DEFAULT_SEED
from models_engine.planning import load_levels
from models_engine.planning.goal import Goal
from models_engine.planning.load_levels import SCATTER_DOUBT, SLOPE_DOUBT, GuessedLine
from models_engine.values import Floats

_CAMPAIGNS = 1000
# lg N of the failures near a limit is anywhere between these, unless tests are stopped sooner.
_KNEE_LIVES = (5.5, 6.5)
# As seen in simulated campaigns that follow `next_load`. The first is the standard deviation of the share of
# run-outs, times √n; the second is that of lg load, in units of the scatter.
_RUNOUT_SPREAD, _LOAD_SPREAD = 0.33, 1.3


def in_finite_range(goal: Goal, line: GuessedLine, specimens: int, runout_limit: float) -> Floats:
    """Materials are drawn about the guess. Each correction of the loads is taken as a linear regression."""
    generator, stop = np.random.default_rng(DEFAULT_SEED), math.log10(runout_limit)
    aims = load_levels.level_lives(goal, line, runout_limit)[load_levels.level_order(goal, specimens)]
    # A life is off by the guess's error in level, and by that in slope times the decades from its point.
    design = np.column_stack([np.ones(specimens), aims - math.log10(line.life)])
    doubts = np.array([line.slope * line.doubt, SLOPE_DOUBT])
    off = (generator.standard_normal((_CAMPAIGNS, 2)) * doubts) @ design.T
    scatters = line.life_scatter * np.exp(SCATTER_DOUBT * generator.standard_normal((_CAMPAIGNS, 1)))
    off += scatters * generator.standard_normal((_CAMPAIGNS, specimens))
    lives = aims + off
    for count in load_levels.CORRECTED_AFTER:
        seen = design[:count]
        information = seen.T @ seen + np.diag((line.life_scatter / doubts) ** 2)
        found = np.linalg.solve(information, seen.T @ off[:, :count].T).T
        lives[:, count:] = (aims + off - found @ design.T)[:, count:]
        if goal.kind == "life":
            # The goal's load is fixed, so the levels follow its life and not the guess's.
            at_goal = [1, load_levels.aimed_life(goal, line) - math.log10(line.life)]
            moved = (found @ at_goal)[:, None]
            room = np.maximum(load_levels.longest_life(line, runout_limit) - aims[count:], 0)
            lives[:, count:] += np.minimum(moved, room)
    return 10 ** np.minimum(lives, stop)


def near_limit(goal: Goal, line: GuessedLine, specimens: int, runout_limit: float) -> Floats:
    generator, stop = np.random.default_rng(DEFAULT_SEED), math.log10(runout_limit)
    spread = _RUNOUT_SPREAD / math.sqrt(specimens)
    share = generator.normal(_share_of_runouts(goal, specimens), spread, (_CAMPAIGNS, 1))
    # Each load answers the last outcome, so run-outs come far more evenly than by chance.
    so_far = np.floor(share.clip(0, 1) * np.arange(specimens + 1) + generator.random((_CAMPAIGNS, 1)))
    knees = generator.uniform(*_KNEE_LIVES, (_CAMPAIGNS, 1)) + min(stop - 7, 0) / 2
    lives = knees + 0.3 * generator.standard_normal((_CAMPAIGNS, specimens))
    return 10 ** np.where(np.diff(so_far) > 0, stop, np.minimum(lives, stop))


def span_near_limit(goal: Goal, line: GuessedLine, specimens: int) -> tuple[float, float]:
    """Nine loads in ten lie within it, over the materials that the guess allows for."""
    middle = -float(ndtri(_share_of_runouts(goal, specimens))) * line.scatter
    reach = 1.645 * math.hypot(line.doubt, _LOAD_SPREAD * line.scatter)
    low, high = (load_levels.rounded_load(line.strength * 10 ** (middle + side * reach)) for side in (-1, 1))
    return low, high


def _share_of_runouts(goal: Goal, specimens: int) -> float:
    """A half while the limit is sought. For a survival of 90 % or more, it then tends to 83 %."""
    return 0.5 + 0.33 * min(float(ndtri(goal.survival) / ndtri(0.9)), 1) * (1 - 3 / specimens)
