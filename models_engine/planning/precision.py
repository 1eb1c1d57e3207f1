"""How far a planned campaign's design bound will lie below its estimate.

A textbook tolerance factor would promise a third to a half of it, since Striation's bounds also allow for
not knowing the curve's shape. Fitting enough simulated campaigns takes minutes. So that was done once, by
`benchmarks.planning.plan_precision`, and the quantiles of their margins were regressed on `terms`.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from models_engine.planning.goal import Goal
from models_engine.planning.load_levels import GuessedLine, aimed_life, level_lives
from models_engine.values import Floats

FEWEST_SPECIMENS, MOST_MEASURED = 6, 100
# With so many specimens near the limit, failures and run-outs overlap in nine campaigns of ten. Until they
# do, a fit has no estimate of the scatter, and so none for a survival above a half.
OVERLAP_IS_LIKELY = 18
# The ranges that the simulated campaigns covered.
SLOPES, LIFE_SCATTERS, LIMIT_SCATTERS = (3, 25), (0.08, 0.6), (0.008, 0.06)
SURVIVALS, CONFIDENCES, MOST_DOUBT = (0.5, 0.999), (0.75, 0.99), 0.1

# For the median and the 90th percentile of ln lg(estimate / bound): a coefficient for each of `terms`.
COEFFICIENTS = {
    "strength": (
        (-3.135, -0.669, 0.514, 0.027, 1.418, 0.294, 0.848, 0.181, 0.08, -0.853, -0.713),
        (-2.456, -0.739, 0.562, 0.048, 1.448, 0.325, 0.84, 0.175, 0.031, -0.902, -0.932),
    ),
    "life": (
        (-1.294, -0.609, 0.38, 0.057, 1.204, 0.206, 0.666, 0.149, 0.153, 0.179, -0.212),
        (-0.819, -0.541, 0.474, 0.075, 1.22, 0.334, 0.64, 0.075, 0.131, 0.322, -0.64),
    ),
    "curve": (
        (-2.464, -0.694, 0.243, 0.039, 1.331, 0.224, 0.387, 0.143, 0.185, -0.955, 0.0),
        (-2.117, -0.636, 0.257, 0.055, 1.165, 0.147, 0.466, 0.186, 0.182, -0.974, 0.0),
    ),
    "limit": (
        (-2.102, -1.426, 0.515, -0.116, 1.553, 0.109, 0.153, 0.444, -0.39),
        (-1.863, -1.116, 0.415, -0.032, 1.313, 0.53, 0.021, 0.164, -0.201),
    ),
}


@dataclass(frozen=True)
class Precision:
    """Margins are the fraction by which the design bound lies below the estimate for the same survival.

    Attributes:
        typical: Half of the campaigns do better.
        unlucky: One campaign in ten does worse.
        specimens_for_even_chance: The fewest whose `typical` meets the goal's margin. None if the goal has
            no margin, or if it takes more than 100.
        specimens_to_be_sure: The same for `unlucky`.
    """

    typical: float
    unlucky: float
    specimens_for_even_chance: int | None
    specimens_to_be_sure: int | None


def terms(goal: Goal, line: GuessedLine, specimens: int, runout_limit: float) -> Floats:
    """Each but the first is zero in a usual campaign: 16 specimens, R90/C95, slope 8, 0.2 in lg N."""
    count, survival = math.log(specimens / 16), ndtri(goal.survival) - ndtri(0.9)
    confidence = math.log(ndtri(goal.confidence) / ndtri(0.95))
    shared = [1, count, survival, survival**2, confidence, confidence**2]
    if goal.kind == "limit":
        scatter = math.log(line.scatter / 0.025)
        return np.array([*shared, scatter, scatter * count, 16 / specimens - 1])
    # How many decades of life the lowest level lies beyond the goal.
    room = 0.6 if goal.kind == "curve" else level_lives(goal, line, runout_limit)[-1] - aimed_life(goal, line)
    scatter = math.log(line.life_scatter / 0.2)
    return np.array([*shared, scatter, scatter**2, scatter * survival, math.log(line.slope / 8), room - 0.6])


def expected_precision(
    goal: Goal, line: GuessedLine, specimens: int, runout_limit: float, fewest_to_meet: int
) -> Precision:
    def margins(count: int) -> Floats:
        gaps = np.exp(np.array(COEFFICIENTS[goal.kind]) @ terms(goal, line, count, runout_limit))
        return 1 - 10 ** -np.maximum.accumulate(gaps)

    typical, unlucky = margins(specimens).tolist()
    if goal.margin is None:
        return Precision(typical, unlucky, None, None)
    counts = range(fewest_to_meet, MOST_MEASURED + 1)
    is_met = np.array([margins(count) <= goal.margin for count in counts]).T
    even, sure = (counts[int(row.argmax())] if row.any() else None for row in is_met)
    if sure and goal.kind == "limit" and goal.survival > 0.5:
        sure = max(sure, OVERLAP_IS_LIKELY)
    return Precision(typical, unlucky, even, sure)


def unmeasured(goal: Goal, line: GuessedLine, specimens: int) -> str:
    """Why no precision can be promised, or nothing if one can."""
    ranges = {
        "numbers of specimens": (specimens, (FEWEST_SPECIMENS, MOST_MEASURED)),
        "survivals, in per cent,": (100 * goal.survival, [100 * end for end in SURVIVALS]),
        "confidences, in per cent,": (100 * goal.confidence, [100 * end for end in CONFIDENCES]),
        "guesses whose doubt, in per cent, is": (
            100 * (10**line.doubt - 1),
            (0, round(100 * 10**MOST_DOUBT) - 100),
        ),
    }
    if goal.kind == "limit":
        ranges["scatters of lg S"] = line.scatter, LIMIT_SCATTERS
    else:
        ranges["slopes"] = line.slope, SLOPES
        ranges["scatters of lg N, which is the slope times that of lg S,"] = line.life_scatter, LIFE_SCATTERS
    for what, (value, (low, high)) in ranges.items():
        if not low - 1e-9 <= value <= high + 1e-9:
            return (
                f"The precision to expect is known only for {what} from {low:g} to {high:g}, "
                f"and this plan has {value:.6g}. Its loads and hours still hold."
            )
    return ""
