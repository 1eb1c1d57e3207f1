"""A machine's log of one specimen, with a row for each recorded cycle. It gives one run at most."""

from dataclasses import replace

import numpy as np

from specimens.importing.cells.numbers import is_number, rough_numbers
from specimens.importing.cells.remarks import state_of
from specimens.importing.columns.outcomes import CHOICES
from specimens.importing.columns.roles import Roles, ask_column, describe_columns
from specimens.importing.kinds.lives import read_lives_table
from specimens.importing.tables import shapes
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import shown
from specimens.importing.vocabulary import hints

# The middle half of a controlled load's values lies within this share of their median.
_STEADY, _HELD = 0.1, 0.02
_SWINGING = 0.3
_KEPT_ROLES = ("specimen", "material", "temperature", "frequency", "operator")


def counter_of(scope: Scope) -> Column | None:
    """The column that counts the cycles. Of several, the one that never starts again."""
    told = scope.table.find(scope.mapping.columns.get("cycles", ""))
    counts = [told] if told else [c for c in shapes.numeric_columns(scope.table) if c.header.role == "cycles"]
    return max(counts, key=lambda column: shapes.share_rising(column.numbers), default=None)


def holds_log(scope: Scope) -> bool:
    table, counter = scope.table, counter_of(scope)
    if counter is None or len(counts := counter.known_numbers) < 4 or shapes.share_rising(counts) < 0.9:
        return False
    if counts.min() < 0 or not shapes.is_whole(2 * counts):
        return False
    others = [column for column in shapes.numeric_columns(table) if column is not counter]
    loads = _loads(scope)
    if (
        counter.header.tags & {"failed", "runout"}
        or "lifespan" in hints(counter.title)
        or any(map(_holds_outcomes, table.columns))
        or any(
            c.header.role == "cycles" and shapes.share_rising(c.numbers, or_level=True) < 0.9 for c in others
        )
    ):
        return False
    steadiest = min((shapes.spread(column.numbers) for column in loads), default=0)
    if loads and all(
        shapes.reversals(c.numbers) >= 2 and shapes.spread(c.numbers) > _SWINGING for c in loads
    ):
        return False  # A signal whose points are numbered.
    if np.mean(np.diff(counts) == 1) >= 0.5:  # A lone N may only number the rows.
        return len(counter.title) > 1 or not any(shapes.could_be_lives(column.numbers) for column in others)
    if len(counts) >= 8 and (counts[0] <= 10 or shapes.share_of_even_steps(counts) >= 0.5):
        return steadiest < _STEADY
    # Sorted lives at one load look the same, but their load is the nominal one and not a measured one.
    return len(counts) >= 20 and 0 < steadiest < _HELD


def _holds_outcomes(column: Column) -> bool:
    """A log's status says "running" in every row but perhaps the last."""
    is_named = column.header.role == "outcome" and not column.header.unknown_words
    states = {state_of(shown(cell)) for cell in column.sample[:-1]}
    return is_named and states != {"running"}


def _loads(scope: Scope) -> list[Column]:
    told, counter = scope.table.find(scope.mapping.columns.get("load", "")), counter_of(scope)
    numeric = [column for column in shapes.numeric_columns(scope.table) if column is not counter]
    return [column for column in numeric if (column is told if told else column.header.role == "load")]


def read_log(scope: Scope, stem: str) -> None:
    """The run has the last count of cycles, and the controlled load as it was at half of that."""
    table, counter, load = scope.table, counter_of(scope), _controlled_load(scope)
    scope.holds("log")
    describe_columns(scope, Roles({role: one for role, one in (("cycles", counter), ("load", load)) if one}))
    if counter is None or not len(counter.known_numbers):
        ask_column(
            scope, "cycles", "Which column of the log counts the cycles?", shapes.numeric_columns(table)
        )
        return
    table.keep_rows([place for place, cell in enumerate(counter.cells) if is_number(cell)])
    counts, last = rough_numbers(counter.cells), len(table.numbers) - 1
    said = (
        f"This is a machine's log of one specimen: {len(counts):,} rows, "
        f"up to cycle {shown(counter.cells[last])}. "
        "It is one run, and gives no curve."
    )
    if len(falls := np.flatnonzero(np.diff(counts) < 0)):
        message = (
            "This is a machine's log, and its count of cycles starts again here. Upload one specimen's log."
        )
        scope.problem(message, int(falls[0]) + 1, counter)
    elif load is None:
        ask_column(scope, "load", f"{said} Which column holds the controlled load?")
    elif scope.row_answer(last) not in CHOICES:
        scope.ask(f"rows.{scope.row_key(last)}", f"{said} How did the test end?", CHOICES)
    else:
        middle = int(np.nanargmin(np.abs(counts - np.nanmax(counts) / 2)))
        scope.assume(f"The load is that at half life, in row {table.numbers[middle]}.")
        _read_as_one_run(scope, stem, counter, load, middle)


def _controlled_load(scope: Scope) -> Column | None:
    def preference(column: Column) -> tuple[bool, bool, float]:
        spread = shapes.spread(column.numbers)
        return spread > _HELD, "amplitude" not in column.header.tags, spread

    return min(_loads(scope), key=preference, default=None)


def _read_as_one_run(scope: Scope, stem: str, counter: Column, load: Column, middle: int) -> None:
    table = scope.table
    minima = [
        c for c in table.columns if c.header.role == "minimum_load" and c.header.unit == load.header.unit
    ]
    kept = [*minima[:1], *(column for column in table.columns if column.header.role in _KEPT_ROLES)]
    columns = [
        replace(column, cells=[column.cells[middle]]) for column in (load, *kept) if column is not counter
    ]
    life = replace(counter, cells=counter.cells[-1:])
    units = {**({} if life.header.unit_of("cycles") else {"cycles": "cycles"}), **scope.mapping.units}
    one_row = replace(table, numbers=table.numbers[-1:], columns=[life, *columns], overlong=[])
    own = replace(scope, table=one_row, mapping=replace(scope.mapping, units=units))
    known = len(scope.reading.series)
    read_lives_table(own, stem, {"cycles": life, "load": columns[0]})
    for run in (run for series in scope.reading.series[known:] for run in series.runs):
        run.label = run.label or stem[:200]
