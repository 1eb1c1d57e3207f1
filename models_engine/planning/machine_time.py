"""From the cycles of a campaign's tests to hours on the machines."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from models_engine.errors import FitError
from models_engine.values import Floats, shown

MOST_MACHINES = 100


@dataclass(frozen=True)
class MachineTime:
    """Running time alone: mounting, and waiting for the morning, come on top.

    Attributes:
        hours: What to expect, summed over the machines.
        hours_range: Eight campaigns in ten lie between these.
        days: Until the last test ends, if each machine runs day and night and takes the next test when free.
    """

    hours: float
    hours_range: tuple[float, float]
    days: float


def machine_time(cycles: Floats, frequency: float | None, machines: int) -> MachineTime | None:
    """`cycles` has a row for each possible campaign, and a column for each test in its order."""
    machines = checked_count("machines", machines, 1, MOST_MACHINES)
    if frequency is None:
        return None
    hours = cycles / (3600 * checked_number("frequency", frequency, 1e-6, 1e6))
    busy_until, campaigns = np.zeros((len(hours), machines)), np.arange(len(hours))
    for test in hours.T:
        busy_until[campaigns, busy_until.argmin(axis=1)] += test
    totals = hours.sum(axis=1)
    low, high = np.quantile(totals, [0.1, 0.9]).tolist()
    return MachineTime(float(totals.mean()), (low, high), float(busy_until.max(axis=1).mean() / 24))


def checked_count(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise FitError(
            f"The number of {name} must be a whole number from {least} to {most}, not {shown(value)}.",
            options=[name],
        )
    return int(value)


def checked_number(name: str, value: Any, least: float, most: float, title: str = "") -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise FitError(
            f"The {title or name} must be from {least:g} to {most:g}, not {shown(value)}.", options=[name]
        )
    return float(value)
