"""Model-specific results, described so that any front end can lay them out."""

from dataclasses import dataclass
from typing import Literal

Cell = str | float | int | None


@dataclass(frozen=True)
class Column:
    """A "percent" is a fraction, a "load" is in the fitted unit, and a "ratio" needs only three figures."""

    key: str
    title: str
    kind: Literal["text", "number", "ratio", "life", "load", "percent", "count"]
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """A cell with no value is None. A table with no rows has a note that says why."""

    key: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""
