"""What comes out of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Problem:
    """Something that stops an import. Rows count from 1, as a spreadsheet shows them."""

    message: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column}
        place = ", ".join(f"{name} {value}" for name, value in parts.items() if value)
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


class ReadError(ValueError):
    def __init__(self, problems: str | Sequence[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))


@dataclass(slots=True)
class RunRow:
    """A run in stored units. `specimen` and `run` hold further fields of those records, by field name."""

    row: int
    label: str
    load: float
    cycles: float
    runout: bool
    specimen: dict[str, Any] = field(default_factory=dict)
    run: dict[str, Any] = field(default_factory=dict)


@dataclass
class SeriesRows:
    name: str
    load_quantity: str
    runs: list[RunRow] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)

    @property
    def runouts(self) -> int:
        return sum(run.runout for run in self.runs)

    @property
    def failures(self) -> int:
        return len(self.runs) - self.runouts


@dataclass
class Reading:
    series: list[SeriesRows] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def require_sound(self) -> "Reading":
        if self.problems:
            raise ReadError(self.problems)
        return self
