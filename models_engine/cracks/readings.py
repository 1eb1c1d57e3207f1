"""Crack-length readings, checked and gathered by specimen."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from models_engine.errors import FitError
from models_engine.runs import positive
from models_engine.values import Flags, Floats, read_only, shown

MAX_VALUE = 1e15


@dataclass(frozen=True, eq=False)
class CrackTest:
    """One specimen's readings.

    Attributes:
        label: The specimen's name.
        cycles: The count at each reading, rising.
        lengths: The crack's length then, in mm. 0 says that no crack was seen.
        stress: The load, as the law takes it.
        total_life: The cycles to failure, if it failed.

    Example:
        >>> from models_engine.cracks import CrackTest
        >>> test = CrackTest("A", cycles=[0, 1000, 2000], lengths=[0, 1.0, 4.0])
        >>> test.span, round(test.cycles_at(2.0))
        ((1.0, 4.0), 1500)
    """

    label: str
    cycles: Floats
    lengths: Floats
    stress: float | None = None
    total_life: float | None = None

    def __post_init__(self) -> None:
        for name in ("cycles", "lengths"):
            object.__setattr__(self, name, read_only(np.asarray(getattr(self, name), dtype=float)))

    @cached_property
    def growing(self) -> Flags:
        """Which readings give growth rates.

        Those with no crack are left out, and so are those taken while the crack had not begun to grow,
        except the last of them.
        """
        kept = self.lengths > 0
        seen = np.flatnonzero(kept)
        changes = np.flatnonzero(np.diff(self.lengths[seen]))
        if changes.size:
            kept[: seen[changes[0]]] = False
        return read_only(kept)

    @cached_property
    def steps(self) -> Floats:
        """Each growing reading's change from the one before; NaN where there is none."""
        steps = np.full(len(self.lengths), np.nan)
        steps[np.flatnonzero(self.growing)[1:]] = np.diff(self.lengths[self.growing])
        return read_only(steps)

    @property
    def stalled(self) -> Flags:
        return self.steps == 0

    @property
    def shrinking(self) -> Flags:
        """Which readings are shorter than the one before, or show no crack after one was seen."""
        return (self.steps < 0) | ((self.lengths == 0) & (np.maximum.accumulate(self.lengths) > 0))

    @property
    def span(self) -> tuple[float, float] | None:
        """The first and the greatest length, if the crack grew."""
        lengths = self.lengths[self.growing]
        return (float(lengths[0]), float(lengths.max())) if np.any(lengths > lengths[:1]) else None

    def cycles_at(self, length: float) -> float:
        """When the crack first reached a length within `span`, interpolated in lg length."""
        cycles, lengths = self.cycles[self.growing], self.lengths[self.growing]
        after = int(np.argmax(lengths >= length))
        pair = slice(max(after - 1, 0), after + 1)
        return float(np.interp(np.log(length), np.log(lengths[pair]), cycles[pair]))

    def cycles_between(self, initial: float, final: float, slack: float = 0) -> float | None:
        """The cycles that the crack took to grow between two lengths.

        None if the readings fall short of either length by more than the share `slack`.
        """
        if self.span is None or self.span[0] > initial * (1 + slack) or self.span[1] < final * (1 - slack):
            return None
        low, high = np.clip([initial, final], *self.span)
        return self.cycles_at(high) - self.cycles_at(low) if high > low else None


def read_tests(
    specimen: Any, cycles: Any, crack_length: Any, stress: Any, total_life: Any = None
) -> tuple[CrackTest, ...]:
    """Group crack readings, one a row, into a test for each specimen.

    `specimen`, `stress` and `total_life` may be single values, which then hold for every row.
    """
    counts, lengths = _not_negative("cycles", cycles), _not_negative("crack_length", crack_length)
    if len(counts) != len(lengths):
        raise FitError(f"cycles has {len(counts)} values and crack_length has {len(lengths)}.")
    labels, loads, lives = (
        _spread(name, values, len(counts))
        for name, values in (
            ("specimen", specimen),
            ("stress", positive("stress", stress, "reading")),
            ("total_life", total_life),
        )
    )
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        if label is None or label != label:
            raise FitError(f"Reading {row + 1} has no specimen.")
        rows.setdefault(str(label), []).append(row)
    tests = []
    for label, own in rows.items():
        order = np.array(own)[np.argsort(counts[own])]
        if (repeats := np.flatnonzero(np.diff(counts[order]) == 0)).size:
            raise FitError(
                f"Specimen {shown(label)} has two readings at {counts[order[repeats[0]]]:g} cycles."
            )
        load, life = _only("stress", label, loads[own]), _only("total_life", label, lives[own])
        if life is not None and life < counts[order[-1]]:
            raise FitError(f"Specimen {shown(label)} has a reading after its total_life of {life:g} cycles.")
        tests.append(CrackTest(label, counts[order], lengths[order], load, life))
    return tuple(tests)


def _not_negative(name: str, values: Any) -> Floats:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise FitError(f"{name} must hold only numbers, one for each reading.") from None
    if numbers.ndim != 1 or not numbers.size or np.ma.is_masked(values):
        raise FitError(f"{name} must be a list with a number for each reading.")
    if (bad := np.flatnonzero(~((numbers >= 0) & (numbers <= MAX_VALUE)))).size:
        raise FitError(
            f"{name} must be from 0 to {MAX_VALUE:g}, but reading {bad[0] + 1} is {shown(numbers[bad[0]])}."
        )
    return numbers


def _spread(name: str, values: Any, count: int) -> Any:
    column = np.asarray(values, dtype=object)
    if column.shape not in ((), (count,)):
        raise FitError(f"{name} must be one value, or one for each of the {count} readings.")
    return np.broadcast_to(column, count)


def _only(name: str, label: str, values: Any) -> float | None:
    known = np.unique(positive(name, [value for value in values if value is not None and value == value]))
    if len(known) > 1:
        raise FitError(f"Specimen {shown(label)} has more than one {name}. A test must have only one.")
    return float(known[0]) if len(known) else None
