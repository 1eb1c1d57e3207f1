"""A test that shows a survival if nothing breaks: the success run, with Weibull's trade of parts for time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from models_engine.one_load import success_run_size
from models_engine.planning.machine_time import MachineTime, checked_count, checked_number, machine_time
from models_engine.probabilities import checked_probability

USUAL_SHAPE = 2.0
MOST_PARTS = 1000
_OFFERED_PARTS = (1, 2, 3, 4, 6, 8, 12, 20, 30, 60, 100, 300)


@dataclass(frozen=True)
class NoFailuresPlan:
    """If `parts` parts each run `cycles` cycles unbroken, then `survival` at `life` is shown.

    Attributes:
        life: The required life, in cycles.
        survival: As a fraction.
        confidence: As a fraction.
        shape: The Weibull shape that is assumed. It has no effect where `cycles` is `life`.
        parts: How many to test: those at hand, or fewer if that is enough at the required life itself.
        frequency: In Hz, if known.
        machines: How many parts run at the same time.

    Example:
        >>> from models_engine.planning import plan_no_failures
        >>> plan = plan_no_failures(life=1e6, parts=8, shape=2)
        >>> round(plan.survival_if(shape=1), 2), round(plan.chance_to_pass(reserve=3), 2)
        (0.82, 0.72)
    """

    life: float
    survival: float
    confidence: float
    shape: float
    parts: int
    frequency: float | None
    machines: int

    @property
    def parts_without_shape(self) -> int:
        """How many it takes if each runs only the required life, which assumes no distribution."""
        return success_run_size(self.survival, self.confidence)

    @property
    def cycles(self) -> float:
        """Rounded up to three figures. A test is never shorter than the life that it is to show."""
        if self.parts >= self.parts_without_shape:
            return self.life
        needed = math.log1p(-self.confidence) / math.log(self.survival)
        exact = self.life * (needed / self.parts) ** (1 / self.shape)
        step = 10 ** (math.floor(math.log10(exact)) - 2)
        return float(math.ceil(exact / step) * step)

    @property
    def life_ratio(self) -> float:
        return self.cycles / self.life

    @property
    def time(self) -> MachineTime | None:
        """That of a test which is passed."""
        return machine_time(np.full((1, self.parts), self.cycles), self.frequency, self.machines)

    def survival_if(self, shape: float) -> float:
        """What a passed test shows, at the same confidence, if the true shape is this one."""
        return float((1 - self.confidence) ** (1 / (self.parts * self.life_ratio**shape)))

    def chance_to_pass(self, reserve: float) -> float:
        """For a design whose true life at `survival` is `reserve` times the required life."""
        return float(self.survival ** (self.parts * (self.life_ratio / reserve) ** self.shape))

    def reserve_to_pass(self, chance: float = 0.9) -> float:
        """The `reserve` that a design needs, to pass with this chance."""
        exposure = self.parts * math.log(self.survival) / math.log(chance)
        return float(self.life_ratio * exposure ** (1 / self.shape))

    def alternatives(self) -> tuple["NoFailuresPlan", ...]:
        """The same proof with fewer parts for longer, or more for less long. This plan is among them."""
        most = min(self.parts_without_shape, MOST_PARTS)
        counts = {self.parts, most, *(count for count in _OFFERED_PARTS if count < most)}
        return tuple(replace(self, parts=count) for count in sorted(counts))


def plan_no_failures(
    *,
    life: float,
    parts: int,
    survival: float = 0.9,
    confidence: float = 0.95,
    shape: float | None = None,
    frequency: float | None = None,
    machines: int = 1,
) -> NoFailuresPlan:
    """How long the parts at hand must run unbroken, to show that a share `survival` reaches `life`.

    With n parts each run to L times the life, R^(n·L^β) = 1 − C.

    Args:
        life: The required life, in cycles.
        parts: How many are at hand.
        survival: R, as a fraction.
        confidence: C, as a fraction.
        shape: β, the Weibull shape of the lives, known from elsewhere. None stands for 2. Lower is safer.
        frequency: In Hz. Without it there are no hours.
        machines: How many parts run at the same time.

    Raises:
        FitError: A number is out of range. Its `options` name the argument.

    Example:
        >>> from models_engine.planning import plan_no_failures
        >>> plan = plan_no_failures(life=1e6, parts=8, shape=2, frequency=10)
        >>> plan.cycles, round(plan.time.hours), plan.parts_without_shape
        (1890000.0, 420, 29)
    """
    survival = checked_number("survival", checked_probability("survival", survival), 0.5, 0.999999)
    confidence = checked_number("confidence", checked_probability("confidence", confidence), 0.5, 0.999999)
    plan = NoFailuresPlan(
        life=checked_number("life", life, 1, 1e12),
        survival=survival,
        confidence=confidence,
        shape=USUAL_SHAPE if shape is None else checked_number("shape", shape, 0.5, 10, "Weibull shape"),
        parts=min(checked_count("parts", parts, 1, MOST_PARTS), success_run_size(survival, confidence)),
        frequency=frequency,
        machines=machines,
    )
    machine_time(np.ones((1, 1)), frequency, machines)  # Refuses them now, and not when the time is read.
    return plan
