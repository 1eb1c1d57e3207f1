"""What either planner hands back, and loads as a technician would set them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from models_engine.values import Floats

Step = Literal["first", "up", "down", "narrow", "overlap", "knee"]


@dataclass(frozen=True)
class Belief:
    """The planner's own idea of the goal's value. It leans on priors: never design with it.

    Attributes:
        estimate: The strength for the goal's survival; or, for a life, the cycles.
        spread: The standard deviation of lg `estimate`. For a curve, the root mean square along it.
        scatter: The standard deviation of lg strength between specimens.
        life: The cycles at which a strength holds, if known. For a curve, the middle of its range.

    Example:
        >>> from models_engine.planning import next_load
        >>> belief = next_load(stress=[300, 270, 285], runout=[False, True, False]).belief  # MPa
        >>> 230 < belief.estimate < 270
        True
    """

    estimate: float
    spread: float
    scatter: float
    life: float | None = None


@dataclass(frozen=True)
class Choice:
    """`step` says what the test is for. `held` is −1 or 1 if the lowest or highest load was in the way."""

    load: float
    step: Step
    failure_chance: float | None
    cycles: float | None
    belief: Belief | None
    held: int = 0
    warnings: tuple[str, ...] = ()


def round_loads(low: float, high: float, resolution: float) -> Floats:
    """Round loads from `low` to `high`, at most `resolution` apart. All three are in lg S."""
    resolution = max(resolution, (high - low) / 60)
    loads = 10 ** np.linspace(low, high, int((high - low) / resolution * 2.5) + 2)
    widest = loads * resolution * np.log(10)
    decade = 10 ** np.floor(np.log10(widest))
    steps = decade * np.select([widest >= 5 * decade, widest >= 2 * decade], [5, 2], 1)
    return np.unique([float(f"{load:.10g}") for load in np.unique(np.round(loads / steps) * steps)])


def best_allowed(loads: Floats, gains: Floats, allowed: np.ndarray) -> tuple[int, int]:
    """The place of the best load that is allowed, and on which side a clearly better one lies, or 0."""
    place, free = int(np.where(allowed, gains, -1).argmax()), int(gains.argmax())
    return place, int(np.sign(loads[free] - loads[place])) if gains[place] < 0.8 * gains[free] else 0
