"""Model-specific results, described so that any front end can lay them out."""

from dataclasses import dataclass
from typing import Literal

Cell = str | float | int | None


@dataclass(frozen=True)
class Column:
    """A "percent" cell holds a fraction. A "load" cell is in the unit of the fitted loads."""

    key: str
    title: str
    kind: Literal["text", "number", "life", "load", "percent", "count"]
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """A cell with no value is None. A table with no rows has a note that says why."""

    key: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""
