"""What comes out of a file: series, their runs, and what was assumed on the way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self

from models_engine.values import Floats
from specimens.importing.limits import MAX_PROBLEMS, MAX_SERIES
from specimens.importing.problems import Problem, ReadError
from specimens.importing.text import listed


@dataclass(slots=True)
class RunRow:
    """A run in stored units. `specimen` and `run` hold further fields of those records, by field name.

    A test with no result yet has the `state` "planned" or "running".
    """

    row: int
    label: str
    load: float | None
    cycles: float | None
    runout: bool
    specimen: dict[str, Any] = field(default_factory=dict)
    run: dict[str, Any] = field(default_factory=dict)
    state: str = ""


@dataclass
class SeriesRows:
    """`fields` are the series' own. `untested` holds the fields of specimens with no run, by label.

    `mixed` names the conditions that the file states, but that differ among the series' runs.
    `unfinished` are its planned and running tests, which are no runs.
    """

    name: str
    load_quantity: str
    runs: list[RunRow] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)
    material: str = ""
    untested: dict[str, dict[str, Any]] = field(default_factory=dict)
    mixed: frozenset[str] = frozenset()
    unfinished: list[RunRow] = field(default_factory=list)

    @property
    def running(self) -> int:
        return sum(row.state == "running" for row in self.unfinished)

    @property
    def planned(self) -> int:
        return len(self.unfinished) - self.running

    @property
    def runouts(self) -> int:
        """A table of growth rates with no life is neither a run-out nor a failure."""
        return sum(run.runout and bool(run.cycles or "growth_rates" not in run.run) for run in self.runs)

    @property
    def failures(self) -> int:
        return sum(not run.runout for run in self.runs)


@dataclass(frozen=True)
class History:
    """A load history in stored units. A spectrum has a row for each class: its range, mean and count.

    `duration` is that of one repeat, in seconds. With `duration_assumed`, the file's times had no unit.
    """

    values: Floats
    load_kind: str
    duration: float | None = None
    duration_assumed: bool = False
    simulated: bool = False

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
    # By a warning's place, the places of the series that it concerns. One with no entry concerns them all.
    _concerned: dict[int, set[int]] = field(default_factory=dict, repr=False)
    # The place and the rows of each warning whose series are not known yet.
    _raised: list[tuple[int, Sequence[int]]] = field(default_factory=list, repr=False)

    @property
    def questions(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.key]

    def say(self, sentences: list[str], sentence: str, sheet: str | None) -> int:
        """Add to the assumptions or warnings. What holds for several sheets is said once, naming them all.

        Returns the sentence's place.
        """
        place, sheets = self._said.setdefault(sentence, (len(sentences), []))
        if place == len(sentences):
            sentences.append(sentence)
        if sheet is not None and sheet not in sheets:
            sheets.append(sheet)
            sentences[place] = f"{'Sheets' if sheets[1:] else 'Sheet'} {listed(sheets)}: {sentence}"
        return place

    def warn(self, sentence: str, sheet: str | None = None, rows: Sequence[int] = ()) -> None:
        self._raised.append((self.say(self.warnings, sentence, sheet), rows))

    @contextmanager
    def concerning(self, places: Sequence[int]) -> Iterator[None]:
        """The warnings raised meanwhile concern only the series at these places."""
        known = len(self._raised)
        yield
        self._settle(known, {place: set() for place in places})

    @contextmanager
    def one_table(self, fed: set[int]) -> Iterator[None]:
        """The warnings raised meanwhile concern the series that gain runs meanwhile, which join `fed`."""
        known, sizes = len(self._raised), dict(enumerate(len(rows.runs) for rows in self.series))
        yield
        gained = {
            place: {run.row for run in (*rows.runs[sizes.get(place, 0) :], *rows.unfinished)}
            for place, rows in enumerate(self.series)
            if len(rows.runs) != sizes.get(place)
        }
        fed.update(gained)
        self._settle(known, gained)

    def _settle(self, known: int, rows_of: dict[int, set[int]]) -> None:
        """A row that became no run could have been of any of these series."""
        read = set[int]().union(*rows_of.values())
        for warning, rows in self._raised[known:]:
            is_placed = rows and read.issuperset(rows)
            places = {place for place, own in rows_of.items() if not (is_placed and own.isdisjoint(rows))}
            self._concerned.setdefault(warning, set()).update(places or range(MAX_SERIES))
        del self._raised[known:]

    def warnings_of(self, place: int) -> list[str]:
        """Those that concern the series at this place, or the whole file."""
        of_all = {warning for warning, _ in self._raised}
        return [
            sentence
            for warning, sentence in enumerate(self.warnings)
            if warning in of_all or place in self._concerned.get(warning, [place])
        ]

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
