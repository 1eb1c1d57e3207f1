"""A case is a list of comparisons, each of a computed value with one from outside the product."""

import csv
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from analyses.examples.catalog import paper_table


@dataclass(frozen=True)
class Check:
    """For a misprint, `expected` is the corrected value, and `misprinted` is what the source prints."""

    quantity: str
    expected: float
    expected_text: str
    computed: float
    tolerance: float
    misprinted: str | None = None
    evidence: str = ""

    @property
    def passed(self) -> bool:
        """A misprint counts only if the tolerance tells it from its correction."""
        if self.misprinted is not None and self._agrees(float(self.misprinted)):
            return False
        return self._agrees(self.expected)

    def _agrees(self, value: float) -> bool:
        return self.computed == value or abs(self.computed - value) <= self.tolerance

    def printed_as(self, misprinted: str, evidence: str) -> "Check":
        return replace(self, misprinted=misprinted, evidence=evidence)


@dataclass(frozen=True)
class Case:
    """`models` names the models that the case fits."""

    key: str
    title: str
    method: str
    checks: Callable[[], Iterable[Check]]
    models: tuple[str, ...] = ()


def printed(quantity: str, text: str, computed: float, share: float = 1e-6) -> Check:
    """To a unit in the last digit, as papers both round and truncate, or to `share` if that is wider."""
    unit = 10.0 ** int(Decimal(text).as_tuple().exponent)
    return Check(quantity, float(text), text, float(computed), max(unit, share * abs(float(text))))


def known(quantity: str, expected: float, computed: float | None, share: float = 1e-6) -> Check:
    """A value that could not be computed is None, and fails."""
    computed = math.nan if computed is None else computed
    tolerance = share * abs(expected) if math.isfinite(expected) else 0
    return Check(quantity, float(expected), number_text(expected), float(computed), float(tolerance))


def number_text(value: float, digits: int = 8) -> str:
    if math.isnan(value):
        return "not a number"
    rounded = float(f"{value:.{digits}g}")
    return "unlimited" if value == math.inf else f"{rounded:.8g}"


def paper_columns(file_name: str, *names: str, series: str | None = None) -> dict[str, list[float]]:
    rows = csv.DictReader(paper_table(file_name).decode().splitlines())
    chosen = [row for row in rows if series in (None, row.get("series"))]
    return {name: [float(row[name]) for row in chosen] for name in names}
