"""A table that was found in a sheet, and the means to report on it."""

from collections.abc import Iterator, Sequence
from collections.abc import Mapping as MappingType
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from models_engine.values import Floats
from specimens.importing.cells.numbers import is_empty, is_number, rough_numbers
from specimens.importing.mapping import KINDS, Mapping
from specimens.importing.problems import Problem
from specimens.importing.rows import Reading
from specimens.importing.tables.headers import Header, parse_header
from specimens.importing.text import Cell, column_letter, quoted, shown

_SAMPLE = 300
JUDGED_ROWS = 2000


@dataclass(eq=False)
class Column:
    index: int
    title: str
    cells: list[Cell]
    # The title to go by, where the real one has a number in it.
    meaning: str = ""

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @property
    def header(self) -> Header:
        return parse_header(self.meaning or self.title)

    @property
    def name(self) -> str:
        return self.title or self.letter

    def __str__(self) -> str:
        return quoted(self.title) if self.title else f"column {self.letter}"

    @cached_property
    def sample(self) -> list[Cell]:
        """Its first cells that hold something."""
        found = (cell for cell in self.cells if not is_empty(cell))
        return [cell for _, cell in zip(range(_SAMPLE), found, strict=False)]

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.sample) and 2 * sum(map(is_number, self.sample)) >= len(self.sample)

    @property
    def counts_rows(self) -> bool:
        return self.header.scale == 1 and [shown(cell) for cell in self.sample[:3]] == ["1", "2", "3"]

    @cached_property
    def numbers(self) -> Floats:
        """Its first cells as rough numbers: enough to tell what kind of column it is."""
        return rough_numbers(self.cells[:JUDGED_ROWS])

    @property
    def known_numbers(self) -> Floats:
        return self.numbers[~np.isnan(self.numbers)]

    def texts(self) -> list[str]:
        return [shown(cell) for cell in self.cells]


@dataclass
class Table:
    """`numbers` are the sheet's row numbers of the columns' cells. `above` is the text over the header,
    and `below` the notes under it.
    """

    sheet: str | None
    numbers: list[int]
    columns: list[Column]
    header_row: int | None = None
    above: list[str] = field(default_factory=list)
    heading: str = ""
    below: list[str] = field(default_factory=list)
    overlong: list[int] = field(default_factory=list)

    def keep_rows(self, places: Sequence[int]) -> None:
        if len(places) < len(self.numbers):
            cells = [[column.cells[place] for place in places] for column in self.columns]
            self._set_rows([self.numbers[place] for place in places], cells)

    @contextmanager
    def only_rows(self, places: Sequence[int]) -> Iterator[None]:
        """Meanwhile the table has no others."""
        numbers, cells = self.numbers, [column.cells for column in self.columns]
        self.keep_rows(places)
        yield
        if len(places) < len(numbers):
            self._set_rows(numbers, cells)

    def _set_rows(self, numbers: list[int], cells: list[list[Cell]]) -> None:
        self.numbers = numbers
        for column, own in zip(self.columns, cells, strict=True):
            column.cells = own
            for cached in ("sample", "numbers", "is_numeric"):
                vars(column).pop(cached, None)

    def with_columns(self, columns: list[Column]) -> "Table":
        return replace(self, columns=columns, numbers=list(self.numbers))

    def reference(self, column: Column) -> str:
        """Its header if that is unique, so that a mapping outlives a change in the order of columns."""
        twins = sum(other.title.casefold() == column.title.casefold() for other in self.columns)
        return column.title if column.title and twins == 1 and column.title != "none" else column.letter

    def find(self, reference: str) -> Column | None:
        wanted = " ".join(reference.split()).casefold()
        by_title = (column for column in self.columns if wanted and column.title.casefold() == wanted)
        by_letter = (column for column in self.columns if column.letter.casefold() == wanted)
        return next(by_title, None) or next(by_letter, None)


@dataclass
class Scope:
    """One table being read: what the user said, and where findings go."""

    table: Table
    mapping: Mapping
    reading: Reading
    name_sheet: bool = False
    # The decimal marks that the table's columns have shown so far.
    marks: set[str] = field(default_factory=set)

    def holds(self, kind: str, detail: str = "") -> None:
        """Say what kind of table it is."""
        self.reading.kind = self.reading.kind or kind
        self._say(self.reading.kinds_in_words, f"The table holds {KINDS[kind]}{detail}.")

    def assume(self, sentence: str) -> None:
        self._say(self.reading.assumptions, sentence)

    def warn(self, sentence: str, rows: Sequence[int] = ()) -> None:
        """With `rows`, as the sheet numbers them, it concerns only their series and not the whole table's."""
        self.reading.warn(sentence[0].upper() + sentence[1:], self._sheet, rows)

    def problem(self, message: str, place: int | None = None, column: Column | None = None) -> None:
        self.ask(None, message, None, place, column)

    def ask(
        self,
        key: str | None,
        message: str,
        choices: MappingType[str, str] | None,
        place: int | None = None,
        column: Column | None = None,
    ) -> None:
        row = None if place is None else self.table.numbers[place]
        self.reading.add_problem(
            Problem(message, self.table.sheet, row, column.name if column else None, key, choices)
        )

    def decide(
        self,
        name: str,
        question: str,
        yes: str,
        no: str,
        place: int | None = None,
        column: Column | None = None,
    ) -> bool | None:
        """The user's yes or no; None, and the question is put, if there is none yet."""
        if name not in self.mapping.choices:
            self.ask(f"choices.{name}", question, {"yes": yes, "no": no}, place, column)
            return None
        return self.mapping.choices[name] == "yes"

    def row_key(self, place: int) -> str:
        number = self.table.numbers[place]
        return f"{self.table.sheet}!{number}" if self.table.sheet else str(number)

    def row_answer(self, place: int) -> str:
        """What the user said of this row. Its sheet need only be named where several are read."""
        told = self.mapping.rows
        if not told:
            return ""
        bare = "" if self.name_sheet else told.get(str(self.table.numbers[place]), "")
        return told.get(self.row_key(place), bare)

    def _say(self, said: list[str], sentence: str) -> None:
        self.reading.say(said, sentence[0].upper() + sentence[1:], self._sheet)

    @property
    def _sheet(self) -> str | None:
        return self.table.sheet if self.name_sheet else None
