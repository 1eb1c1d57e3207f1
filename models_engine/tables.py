"""Model-specific results, described so that any front end can lay them out."""

from dataclasses import dataclass
from typing import Literal

Cell = str | float | int | None


@dataclass(frozen=True)
class Column:
    """A column of a `Table`.

    Attributes:
        key: Its name for programs.
        title: Its heading.
        kind: How its values are written. A "life" is in cycles, a "load" in the fitted unit, a "percent" is
            a fraction, and a "ratio" needs only three figures.
        unit: Where the kind does not give it.

    Example:
        >>> from models_engine import Column
        >>> Column("ra", "Ra", "ratio", "µm").unit
        'µm'
    """

    key: str
    title: str
    kind: Literal["text", "number", "ratio", "life", "load", "percent", "count"]
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """Results that only some models have, as `Curve.tables` gives them.

    Attributes:
        key: Its name for programs.
        title: Its heading.
        columns: What each place in a row holds.
        rows: A cell with no value is None.
        note: What to know about it. For a table with no rows, this says why.

    Example:
        >>> from models_engine import fit
        >>> curve = fit("basquin", stress=[400, 400, 200, 200], cycles=[0.8e4, 1.25e4, 0.8e6, 1.25e6])
        >>> [table.key for table in curve.tables()]
        ['lack_of_fit', 'levels', 'level_by_level']
    """

    key: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""
