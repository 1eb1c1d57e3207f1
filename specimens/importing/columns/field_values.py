"""A column as the values of one of the declared fields."""

from dataclasses import dataclass, field
from typing import Any

from specimens.fields import Field
from specimens.importing.cells.dates import possible_dates
from specimens.importing.cells.numbers import is_empty
from specimens.importing.cells.words import choice_named, flag_named
from specimens.importing.columns.values import read_numbers, stated_unit
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import quoted
from specimens.importing.vocabulary import UNIT_KINDS
from specimens.quantities import MAX_VALUE, MIN_VALUE


@dataclass
class FieldValues:
    """`by_place` has the cells that were read. Those that were not are `unread`, and hold `instead`."""

    by_place: dict[int, Any]
    unread: list[int] = field(default_factory=list)
    instead: str = ""


def read_field(scope: Scope, declared: Field, column: Column) -> FieldValues:
    match declared.kind:
        case "number":
            return _numbers(scope, declared, column)
        case "date":
            return _with_unread(column, _dates(column), "no date whose day and month are certain")
        case "flag":
            return _with_unread(column, [flag_named(text) for text in column.texts()], "no yes or no")
        case "choice":
            chosen = [choice_named(text, declared.choices) for text in column.texts()]
            return _with_unread(column, chosen, f"none of {', '.join(declared.choices)}")
    texts = {place: text for place, text in enumerate(column.texts()) if text}
    fitting = {place: text for place, text in texts.items() if len(text) <= declared.most_characters}
    return FieldValues(fitting, [place for place in texts if place not in fitting])


def _with_unread(column: Column, values: list[Any], instead: str) -> FieldValues:
    read = {place: value for place, value in enumerate(values) if value is not None}
    unread = [place for place, cell in enumerate(column.cells) if place not in read and not is_empty(cell)]
    return FieldValues(read, unread, instead)


def _numbers(scope: Scope, declared: Field, column: Column) -> FieldValues:
    kind = UNIT_KINDS[declared.name]
    unit = stated_unit(scope, declared.name, kind, column)
    if unit is None and declared.unit:
        # A header such as "Roughness" does not say which of several measures it is.
        what = f"{declared.title} in " if "weak" in column.header.tags else ""
        scope.assume(f"{column} is taken as {what}{declared.unit}.")
    numbers, values = read_numbers(scope, declared.name, kind, column, unit), {}
    too_low = {0: "negative", MIN_VALUE: "not above zero"}.get(declared.lowest, f"below {declared.lowest:g}")
    for place, value in enumerate(numbers.values):
        if value is not None and not declared.lowest <= value <= MAX_VALUE:
            scope.problem(f"{quoted(column.cells[place])} is {too_low} or too large.", place, column)
        elif value is not None:
            values[place] = value
    return FieldValues(values, numbers.unreadable, "no plain number")


def _dates(column: Column) -> list[Any]:
    """One date that can be read in only one order of day and month settles the order for the column."""
    options = [possible_dates(cell) if cell != "" else {} for cell in column.cells]
    proven = {next(iter(dates)) for dates in options if len(dates) == 1} - {""}
    fitting = (
        {day for order, day in dates.items() if not order or len(proven) != 1 or order in proven}
        for dates in options
    )
    return [days.pop() if len(days) == 1 else None for days in fitting]
