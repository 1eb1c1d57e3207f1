"""What long and wide tables of crack readings share: their columns of cycles and lengths."""

import statistics
from dataclasses import dataclass, field

from specimens.importing.cells.numbers import is_empty, is_number, parse_number
from specimens.importing.columns.values import ask_unit, read_numbers, stated_unit
from specimens.importing.kinds.row_selection import summary_rows
from specimens.importing.rows import RunRow
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import quoted, rows_named, shown, tokens
from specimens.importing.vocabulary import CRACK_WORDS, match
from specimens.quantities import MAX_VALUE
from specimens.run_details import CRACK_MEASURES, MAX_READINGS

SIDES = ("crack_left", "crack_right")
Values = list[float | None]


@dataclass
class CrackSpecimen:
    """`places` index the table's rows."""

    places: list[int] = field(default_factory=list)
    cycles: list[float] = field(default_factory=list)
    lengths: list[float] = field(default_factory=list)


def with_role(table: Table, *roles: str, numeric: bool = True) -> list[Column]:
    return [c for c in table.columns if c.header.role in roles and c.sample and (c.is_numeric or not numeric)]


def keep_readings(scope: Scope, measured: list[Column]) -> None:
    table, kept, notes, summaries = scope.table, [], [], summary_rows(scope)
    for place, number in enumerate(table.numbers):
        skipped = place in summaries or scope.row_answer(place) == "skip"
        if not skipped and any(is_number(column.cells[place]) for column in measured):
            kept.append(place)
        elif any(shown(column.cells[place]) for column in table.columns):
            notes.append(number)
    for place in (place for place in kept if table.numbers[place] in table.overlong):
        scope.problem("This row has more values than the table has columns.", place)
    if notes:
        scope.assume(f"Left out as holding no reading: {rows_named(notes)}.")
    table.keep_rows(kept)


def crack_measure(scope: Scope, titles: list[str], column: Column) -> str:
    """Every title must say the same, since a lone A may be a specimen's name."""
    if scope.mapping.crack_measure:
        return scope.mapping.crack_measure
    each = [
        {tag for tags in match(tokens(t), CRACK_WORDS) if isinstance(tags, frozenset) for tag in tags}
        for t in titles
    ]
    if len(said := set.intersection(*each)) == 1:
        scope.assume(f"The crack length is: {CRACK_MEASURES[min(said)].lower()}.")
        return min(said)
    scope.ask("crack_measure", "Which crack length is this?", CRACK_MEASURES, column=column)
    return "whole"


def read_millimetres(scope: Scope, role: str, column: Column) -> Values:
    unit = stated_unit(scope, role, "crack", column)
    sizes = [typed.value() for cell in column.sample if (typed := parse_number(cell)) and not typed.rest]
    if unit is None and sizes and not 0.01 < max(sizes) < 200:
        ask_unit(scope, role, "crack", column, "The lengths have no unit. Which is it?")
    elif unit is None and sizes:
        scope.assume(f"{column} gives no unit. It is taken as mm.")
    return _checked(scope, column, read_numbers(scope, role, "crack", column, unit).values)


def read_counts(scope: Scope, column: Column) -> Values:
    unit = stated_unit(scope, "cycles", "cycles", column)
    values = _checked(scope, column, read_numbers(scope, "cycles", "cycles", column, unit).values)
    found = [value for value in values if value]
    if (
        unit is None
        and found
        and statistics.median(found) < 1000
        and not all(value.is_integer() for value in found)
    ):
        ask_unit(scope, "cycles", "cycles", column, "The counts are not whole numbers. What do they count?")
    return values


def _checked(scope: Scope, column: Column, values: Values) -> Values:
    for place, value in enumerate(values):
        if not is_empty(column.cells[place]) and (value is None or not 0 <= value <= MAX_VALUE):
            scope.problem(f"{quoted(column.cells[place])} is no number of zero or more.", place, column)
            values[place] = None
    return values


def add_reading(
    scope: Scope, specimen: CrackSpecimen, place: int, count: float, length: float, column: Column
) -> None:
    if specimen.cycles and count <= specimen.cycles[-1]:
        scope.problem("These cycles are no more than those of the specimen's reading before.", place, column)
    elif len(specimen.cycles) == MAX_READINGS:
        scope.problem(f"A specimen has at most {MAX_READINGS:,} readings.", place)
    else:
        specimen.places.append(place)
        specimen.cycles.append(count)
        specimen.lengths.append(length)


def crack_run(scope: Scope, specimen: CrackSpecimen, label: str, load: float | None, measure: str) -> RunRow:
    """Unless the file gives a life, all that is known is that the specimen had not broken."""
    readings = {"measure": measure, "cycles": specimen.cycles, "lengths": specimen.lengths}
    return RunRow(
        scope.table.numbers[specimen.places[0]], label, load, None, True, run={"crack_readings": readings}
    )
