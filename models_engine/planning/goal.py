"""What a campaign is to find out, and what is believed before it starts."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from models_engine.errors import FitError
from models_engine.probabilities import checked_probability, one_sided_level
from models_engine.runs import positive
from models_engine.values import shown

KINDS = ("limit", "strength", "life", "curve")
MOST_CYCLES = 1e15
ANY_LOAD = (1e-30, 1e30)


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

    Raises:
        FitError: A value is out of range, or the kind lacks its `life` or `load`.

    Example:
        >>> from models_engine.planning import Goal
        >>> Goal("strength", life=2e6, margin=0.1).survival  # R90/C95 at 2e6 cycles, to within 10 %
        0.9
    """

    kind: Literal["limit", "strength", "life", "curve"]
    survival: float = 0.9
    confidence: float = 0.95
    life: float | None = None
    load: float | None = None
    margin: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.kind, str) or self.kind not in KINDS:
            raise FitError(
                f"A goal's kind is one of {', '.join(KINDS)}, not {shown(self.kind)}.", options=["kind"]
            )
        checked_probability("survival", self.survival)
        one_sided_level(checked_probability("confidence", self.confidence))
        if self.kind == "strength" and self.life is None:
            raise FitError("A strength is at a life: give the goal its life, in cycles.", options=["life"])
        if self.kind == "life" and self.load is None:
            raise FitError("A life is at a load: give the goal its load.", options=["load"])
        _check(self, life=(1, MOST_CYCLES), load=ANY_LOAD)
        if self.margin is not None:
            object.__setattr__(self, "margin", checked_probability("margin", self.margin))


@dataclass(frozen=True)
class Guess:
    """A rough idea of the curve. It steers the loads, and never enters a result.

    Attributes:
        strength: The median strength at `life`.
        life: In cycles. None stands for the run-out limit.
        slope: k of lg N = a − k·lg S, above zero.
        scatter: The standard deviation of lg strength. That of lg N is k times as large.
        doubt: The standard deviation of lg `strength` itself: how far off the guess may be.

    Raises:
        FitError: A value is out of range.

    Example:
        >>> from models_engine.planning import Guess, next_load
        >>> next_load(stress=[], runout=[], guess=Guess(300), survival=0.5).load  # MPa
        300.0
    """

    strength: float
    life: float | None = None
    slope: float | None = None
    scatter: float | None = None
    doubt: float | None = None

    def __post_init__(self) -> None:
        one_number("strength", self.strength, ANY_LOAD)
        _check(self, strength=ANY_LOAD, life=(1, MOST_CYCLES), slope=(0.5, 200))
        _check(self, scatter=(1e-4, 1), doubt=(1e-4, 2))


def one_number(name: str, value: Any, within: tuple[float, float]) -> float:
    try:
        number = positive(name, value)
    except FitError as error:
        raise FitError(str(error), options=[name]) from None
    if np.ndim(number) or not within[0] <= number <= within[1]:
        raise FitError(
            f"{name} must be one number from {within[0]:g} to {within[1]:g}, not {shown(value)}.",
            options=[name],
        )
    return float(number)


def _check(record: Goal | Guess, **ranges: tuple[float, float]) -> None:
    for name, within in ranges.items():
        if (value := getattr(record, name)) is not None:
            object.__setattr__(record, name, one_number(name, value, within))
