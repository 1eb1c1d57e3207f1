"""What a campaign is to find out, and what is believed before it starts."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Goal:
    """A design value, and how tightly it is wanted.

    Attributes:
        kind: "limit" is the strength at the run-out limit, from outcomes alone. "strength" is that at `life`,
            "life" is the life at `load`, and "curve" is the strength at every life of the finite range.
        survival: The share of parts that must survive, as a fraction.
        confidence: Of the design bound, as a fraction.
        life: In cycles, for a strength.
        load: For a life.
        margin: The design bound may lie this fraction below the estimate for `survival`. None sets no aim.
    """

    kind: Literal["limit", "strength", "life", "curve"]
    survival: float = 0.9
    confidence: float = 0.95
    life: float | None = None
    load: float | None = None
    margin: float | None = None


@dataclass(frozen=True)
class Guess:
    """A rough idea of the curve. It steers the loads, and never enters a result.

    Attributes:
        strength: The median strength at `life`.
        life: In cycles. None stands for the run-out limit.
        slope: k of lg N = a − k·lg S, above zero.
        scatter: The standard deviation of lg strength. That of lg N is k times as large.
        doubt: The standard deviation of lg `strength` itself: how far off the guess may be.
    """

    strength: float
    life: float | None = None
    slope: float | None = None
    scatter: float | None = None
    doubt: float | None = None
