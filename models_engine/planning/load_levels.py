"""The loads of a campaign in the finite range, and how its first results correct them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from models_engine.planning.goal import Goal, Guess
from models_engine.planning.sequential.limit_grid import USUAL_SCATTER
from models_engine.planning.sequential.near_limit import USUAL_DOUBT
from models_engine.planning.sequential.situation import USUAL_KNEE, USUAL_SLOPE
from models_engine.values import Floats

# The loads are corrected when so many results are in, and then stay, so that levels are repeated.
CORRECTED_AFTER = (2, 4, 8)
# The standard deviations of ln slope and of ln scatter about what was guessed.
SLOPE_DOUBT, SCATTER_DOUBT = 0.2, 0.25
# The levels in the order of their tests, from 0 at the highest load. The short tests come first, so that a
# wrong guess shows within hours. After that the lowest level, which narrows the bound most, gets a third.
_FIRST_ROUND, _FOR_ONE_POINT, _FOR_A_CURVE = (0, 1, 3, 2), (3, 0, 2, 3, 1, 0, 3, 2, 1), (0, 3, 1, 2, 3, 0)


@dataclass(frozen=True)
class GuessedLine:
    """A median of `strength` at `life`. `scatter` and `doubt` are those of a `Guess`, in lg strength."""

    strength: float
    life: float
    slope: float
    scatter: float
    doubt: float

    @classmethod
    def of(cls, guess: Guess, runout_limit: float) -> "GuessedLine":
        """A strength with no life is at the run-out limit, which a curve with a knee reaches sooner."""
        slope = guess.slope or USUAL_SLOPE
        return cls(
            strength=guess.strength,
            life=guess.life or min(runout_limit, round(10**USUAL_KNEE)),
            slope=slope,
            scatter=guess.scatter or max(USUAL_SCATTER, USUAL_SCATTER * USUAL_SLOPE / slope),
            doubt=guess.doubt or USUAL_DOUBT,
        )

    def at_its_knee(self, runout_limit: float) -> "GuessedLine":
        """The same line, with its `strength` at the life where a curve usually ends."""
        knee = min(runout_limit, round(10**USUAL_KNEE))
        return replace(self, strength=float(self.load(math.log10(max(knee, self.life)))), life=knee)

    @property
    def life_scatter(self) -> float:
        return self.slope * self.scatter

    def log_life(self, load: ArrayLike) -> Floats:
        return math.log10(self.life) - self.slope * np.log10(np.asarray(load, dtype=float) / self.strength)

    def load(self, log_life: ArrayLike) -> Floats:
        return self.strength * 10 ** ((math.log10(self.life) - np.asarray(log_life)) / self.slope)

    def corrected(self, stress: Floats, cycles: Floats, runout: ArrayLike) -> "GuessedLine":
        """The posterior mean of its strength and slope, after these results.

        The prior of the strength is Student's t, so that even a guess that is far off gives way.
        """
        shifts, turns = np.linspace(-1, 1, 401)[:, None], np.linspace(-3, 3, 13)
        slopes = self.slope * np.exp(SLOPE_DOUBT * turns)
        above = np.log10(stress / self.strength)[:, None, None] - shifts
        scores = (np.log10(cycles / self.life)[:, None, None] + slopes * above) / self.life_scatter
        terms = np.where(np.asarray(runout)[:, None, None], log_ndtr(-scores), -(scores**2) / 2)
        posterior = terms.sum(axis=0) - turns**2 / 2 - 2 * np.log1p((shifts / self.doubt) ** 2 / 3)
        weights = np.exp(posterior - posterior.max())
        weights /= weights.sum()
        shift, slope = float((weights * shifts).sum()), float((weights * slopes).sum())
        return replace(self, strength=self.strength * 10**shift, slope=slope)


def results_that_count(results: int) -> int:
    """How many of the first results correct the loads."""
    return max((count for count in CORRECTED_AFTER if count <= results), default=0)


def aimed_life(goal: Goal, line: GuessedLine) -> float:
    """lg N of the median life at the goal's own point."""
    return float(line.log_life(goal.load) if goal.load and goal.kind == "life" else np.log10(goal.life or 1))


def longest_life(line: GuessedLine, runout_limit: float) -> float:
    """The lg N at which a level still breaks most of its specimens."""
    return math.log10(runout_limit) - max(0.3, line.life_scatter)


def level_lives(goal: Goal, line: GuessedLine, runout_limit: float) -> Floats:
    """lg N of the median life on each of the four levels, shortest first.

    The design bound allows for a knee just below the lowest failure. So it is far closer if some specimens
    break well below the goal's load, and the levels reach past it on both sides.
    """
    longest = longest_life(line, runout_limit)
    if goal.kind == "curve":
        return np.linspace(min(4.3, longest - 1.5), longest, 4)
    aimed = min(aimed_life(goal, line), math.log10(runout_limit))
    lowest = min(aimed + float(np.clip(0.1 * line.slope, 0.5, 1)), longest)
    # Below about 10⁴ cycles a metal yields, and its curve bends over.
    highest = max(min(aimed, lowest) - max(1, 3 * line.life_scatter), min(4, aimed - 0.5, lowest - 1))
    second = min(aimed, highest + 0.7 * (lowest - highest))
    return np.array([highest, second, (second + lowest) / 2, lowest])


def level_order(goal: Goal, specimens: int) -> list[int]:
    """Each specimen's level. A longer campaign starts as a shorter one does."""
    later = _FOR_A_CURVE if goal.kind == "curve" else _FOR_ONE_POINT
    return [*_FIRST_ROUND, *later * (specimens // len(later) + 1)][:specimens]


def rounded_load(load: float) -> float:
    """To three figures, as a machine is set."""
    return float(f"{load:.3g}")


def level_loads(goal: Goal, line: GuessedLine, runout_limit: float) -> list[float]:
    return [rounded_load(load) for load in line.load(level_lives(goal, line, runout_limit))]
