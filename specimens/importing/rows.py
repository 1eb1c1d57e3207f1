"""What comes out of a file: series, their runs, and what was assumed on the way."""

from dataclasses import dataclass, field
from typing import Any, Self

from models_engine.values import Floats
from specimens.importing.limits import MAX_PROBLEMS
from specimens.importing.problems import Problem, ReadError
from specimens.importing.text import listed


@dataclass(slots=True)
class RunRow:
    """A run in stored units. `specimen` and `run` hold further fields of those records, by field name."""

    row: int
    label: str
    load: float | None
    cycles: float | None
    runout: bool
    specimen: dict[str, Any] = field(default_factory=dict)
    run: dict[str, Any] = field(default_factory=dict)


@dataclass
class SeriesRows:
    """`fields` are the series' own. `untested` holds the fields of specimens with no run, by label."""

    name: str
    load_quantity: str
    runs: list[RunRow] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)
    material: str = ""
    untested: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def runouts(self) -> int:
        return sum(run.runout for run in self.runs)

    @property
    def failures(self) -> int:
        return len(self.runs) - self.runouts


@dataclass(frozen=True)
class History:
    """A load history in stored units. A spectrum has a row for each class: its range, mean and count."""

    values: Floats
    load_kind: str

    @property
    def is_spectrum(self) -> bool:
        return self.values.ndim == 2


@dataclass(frozen=True)
class ColumnView:
    """A column as the preview shows it. `reference` names it in a mapping; `role` is empty if it has none."""

    reference: str
    letter: str
    header: str
    role: str
    samples: tuple[str, ...]


@dataclass
class Reading:
    """A file gives `series` or a `history`.

    `kind` and `columns` describe the first table. `fingerprint` is the same for files with the same headers.
    """

    series: list[SeriesRows] = field(default_factory=list)
    history: History | None = None
    kind: str = ""
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    columns: list[ColumnView] = field(default_factory=list)
    fingerprint: str = ""
    # These lead the assumptions, once the whole file is read.
    kinds_in_words: list[str] = field(default_factory=list, repr=False)
    _said: dict[str, tuple[int, list[str]]] = field(default_factory=dict, repr=False)

    @property
    def questions(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.key]

    def say(self, sentences: list[str], sentence: str, sheet: str | None) -> None:
        """Add to the assumptions or warnings. What holds for several sheets is said once, naming them all."""
        place, sheets = self._said.setdefault(sentence, (len(sentences), []))
        if place == len(sentences):
            sentences.append(sentence)
        if sheet is not None and sheet not in sheets:
            sheets.append(sheet)
            sentences[place] = f"{'Sheets' if sheets[1:] else 'Sheet'} {listed(sheets)}: {sentence}"

    def add_problem(self, problem: Problem) -> None:
        if len(self.problems) == MAX_PROBLEMS:
            self.problems.append(Problem(f"There are more problems than these first {MAX_PROBLEMS}."))
        elif len(self.problems) < MAX_PROBLEMS and not (
            problem.key and any(problem.key == asked.key for asked in self.problems)
        ):
            self.problems.append(problem)

    def require_sound(self) -> Self:
        if self.problems:
            raise ReadError(self.problems)
        return self
