"""Reading a load history: one column of values, perhaps beside a time. It may have millions of rows."""

import io
import re
import statistics
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from specimens.importing.cells.numbers import is_bare_number, is_empty, is_number, parse_number
from specimens.importing.columns.values import read_numbers, stated_unit
from specimens.importing.files.decoding import decode
from specimens.importing.files.sheets import Sheet, check_size, is_workbook, open_sheets
from specimens.importing.mapping import Mapping
from specimens.importing.problems import Problem, ReadError
from specimens.importing.rows import Reading
from specimens.importing.tables.headers import find_unit
from specimens.importing.tables.layout import build_table
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import quoted, shown, tokens
from specimens.importing.vocabulary import TIME_WORDS
from specimens.quantities import MAX_VALUE, UNITS

MAX_POINTS = 5_000_000
# So many lines are read with all the reader's care. The rest must be plain numbers, and are read in bulk.
_CAREFUL_LINES = 20_000
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Signal:
    values: Floats
    load_kind: str
    assumptions: list[str]
    warnings: list[str]


def read_signal(content: bytes, mapping: Mapping | None = None) -> Signal:
    """Raises ReadError, with its questions among the problems."""
    mapping, reading = mapping or Mapping(), Reading()
    check_size(len(content))
    rest, separator = "", None
    if is_workbook(content):
        sheet, *others = open_sheets(content, mapping, reading, lambda rows: False)
        if others:
            choices = {one.name or "": one.name or "" for one in (sheet, *others)}
            raise ReadError([Problem("Which sheet holds the history?", key="sheet", choices=choices)])
    else:
        text = re.sub(r"\r\n?", "\n", decode(content, mapping.encoding)[0]).rstrip(",; \t\n")
        if text.count("\n") > MAX_POINTS:
            raise ReadError(f"The history has more than {MAX_POINTS:,} points. Split it.")
        lines = text.split("\n", _CAREFUL_LINES)
        rest = lines.pop() if len(lines) > _CAREFUL_LINES else ""
        separator = _separator(lines, mapping)
        sheet = Sheet(None, [[cell.strip('" ') for cell in line[:20_000].split(separator)] for line in lines])
    scope = Scope(_table(sheet, mapping), mapping, reading)
    time, column = _columns(scope)
    reading.require_sound()
    assert column is not None
    if time:  # Then the times show any gap, and an empty line is only an empty line.
        pairs = enumerate(zip(time.cells, column.cells, strict=True))
        scope.table.keep_rows([place for place, pair in pairs if any(map(shown, pair))])
    kind, factor, values = _values(scope, column)
    times = _plain_numbers(time) if time else None
    if rest:
        values = np.append(values, factor * _in_bulk(column, len(sheet.rows), rest, separator))
        if time and times is not None:
            times = np.append(times, _in_bulk(time, len(sheet.rows), rest, separator))
    if times is not None and len(times) == len(values):
        _check_time(scope, times)
    reading.require_sound()
    return Signal(values, kind, reading.assumptions, reading.warnings)


def _separator(lines: list[str], mapping: Mapping) -> str | None:
    """The character between the columns. None stands for any white space."""
    data = [line.strip() for line in lines[-50:] if re.search(r"\d", line)]
    for separator in ("\t", ";"):
        if any(separator in line for line in data):
            return separator
    if not any("," in line for line in data) or all(
        re.fullmatch(r"[^,\s]+(,\d+\S*)?(\s+[^,\s]+(,\d+\S*)?)+", x) for x in data
    ):
        return None
    if not all(re.fullmatch(r"[+-]?\d+(,\d+([eE][+-]?\d+)?)?", line) for line in data):
        return ","
    header = [line for line in lines[:5] if re.search("[a-df-z]", line, re.IGNORECASE)]
    mark = mapping.decimal_marks.get("load") or ("" if not header else "." if "," in header[-1] else ",")
    if not mark:
        choices = {",": "One number with a decimal comma", ".": "Two columns"}
        raise ReadError([Problem(f"What is {quoted(data[0])}?", key="decimal_marks.load", choices=choices)])
    return "," if mark == "." else ";"


def _table(sheet: Sheet, mapping: Mapping) -> Table:
    rows = sheet.rows

    counts = [sum(map(is_bare_number, row)) for row in rows[:600]]
    usual = statistics.mode([count for count in counts if count] or [1])
    starts_with_number = 2 * sum(any(map(is_number, row[:1])) for row in rows[:600]) > sum(map(bool, counts))

    def is_data(place: int) -> bool:
        """A line of the preamble may hold a number too, but has a name before it."""
        named = starts_with_number and not any(is_number(cell) or is_empty(cell) for cell in rows[place][:1])
        return counts[place] > 0 and not named and (counts[place] >= usual or any(map(is_empty, rows[place])))

    first = next((place for place in range(min(len(rows), 500)) if is_data(place)), None)
    if first is None:
        raise ReadError("The file holds no column of numbers.")
    while not any(map(shown, rows[-1])):
        rows.pop()
    start = first
    if first and sheet.name is None and len(rows[first - 1]) > len(rows[first]):
        # Split at spaces, "Stress (MPa)" would be two headers.
        words = re.findall(r"[^\s(\[#]+(?:\s*[(\[][^)\]]*[)\]])?", " ".join(map(shown, rows[first - 1])))
        rows[first - 1] = [*words] if len(rows[first]) > 1 else [" ".join(words)]
    while (
        first - start < 2
        and start
        and len(rows[start - 1]) == len(rows[first])
        and any(map(shown, rows[start - 1]))
    ):
        start -= 1
    if first and [shown(cell).lower() for cell in rows[first - 1]] == ["nan"]:
        first = start = first - 1  # A first value of NaN is a gap, and no header.
    return build_table(sheet, start, first, len(rows))


def _columns(scope: Scope) -> tuple[Column | None, Column | None]:
    """The time, if there is one, and the load."""
    table = scope.table
    numeric = [column for column in table.columns if column.is_numeric]
    time = next(
        (
            column
            for column in numeric
            if TIME_WORDS & set(tokens(column.title)[:1]) and not column.header.unit
        ),
        None,
    )
    if time is None and len(numeric) > 1 and numeric[0].header.role != "load":
        found = _plain_numbers(replace(numeric[0], cells=numeric[0].sample))
        time = (
            numeric[0]
            if found is not None and len(found) > 1 and np.mean(np.diff(found) > 0) > 0.95
            else None
        )
    told = scope.mapping.columns.get("load")
    candidates = [column for column in numeric if column is not time]
    named = [column for column in candidates if column.header.role == "load"]
    chosen = [found_one] if told and (found_one := table.find(told)) else [] if told else named or candidates
    if len(chosen) != 1:
        message = f"There is no column {quoted(told)}." if told else "Which column holds the load?"
        scope.ask("columns.load", message, {table.reference(column): column.name for column in numeric[:50]})
        return None, None
    if time is chosen[0]:
        time = None
    scope.assume(f"The load is {chosen[0]}" + (f", and {time} is the time." if time else "."))
    return time, chosen[0]


def _values(scope: Scope, column: Column) -> tuple[str, float, Floats]:
    """The kind of load, the factor of its unit, and the values."""
    told, header = scope.mapping.units.get("load", ""), column.header
    kinds = (
        [kind for kind in UNITS if find_unit(told, kind)]
        or header.load_kinds
        or [k for k in UNITS if k in header.tags]
    )
    kind = (scope.mapping.load_quantity or next(iter(kinds), "stress")).partition("_")[0]
    unit = stated_unit(scope, "load", kind, column)
    if unit is None:
        scope.warn(f"The values have no unit. They are taken as {kind} in {UNITS[kind]}.")
    # Instruments do not group digits, so whichever mark the values have is their decimal mark.
    mark = "," if any("," in str(cell) for cell in column.sample) else "."
    scope.mapping = replace(scope.mapping, decimal_marks={"load": mark})
    values = read_numbers(scope, "load", kind, column, unit).values
    for place, value in enumerate(values):
        if value is None or abs(value) > MAX_VALUE:
            scope.problem(_gap(column.cells[place]), place, column)
    for number in scope.table.overlong[:1]:
        scope.problem(
            "This row has more values than the table has columns.", scope.table.numbers.index(number)
        )
    scope.reading.require_sound()
    return kind, unit.factor if unit else 1, np.array(values, dtype=float)


def _gap(cell: object) -> str:
    what = "There is no value" if cell == "" else f"{quoted(str(cell))} is no finite number"
    return f"{what}, so the signal has a gap. Fill it, or cut the history here."


def _plain_numbers(column: Column) -> Floats | None:
    typed = [parse_number(cell) for cell in column.cells]
    mark = "," if any("," in str(cell) for cell in column.sample) else "."
    return None if None in typed else np.array([one.value(mark) for one in typed if one])


def _in_bulk(column: Column, rows_before: int, rest: str, separator: str | None) -> Floats:
    rest = rest.replace('"', "") if separator == "," else rest.replace('"', "").replace(",", ".")
    try:
        values = np.loadtxt(
            io.StringIO(rest), delimiter=separator, usecols=column.index, comments=None, ndmin=1
        )
        sound = len(values) == rest.count("\n") + 1 and bool(np.all(np.abs(values) <= MAX_VALUE))
    except ValueError:
        sound = False
    if not sound:
        for number, line in enumerate(io.StringIO(rest), rows_before + 1):
            cell = "".join(line.split(separator)[column.index : column.index + 1]).strip()
            if (
                not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", cell)
                or abs(float(cell)) > MAX_VALUE
            ):
                raise ReadError([Problem(_gap(cell), row=number, column=column.name)])
        raise ReadError(f"Past row {rows_before:,}, a history must hold plain numbers.")
    return np.asarray(values)


def _check_time(scope: Scope, times: Floats) -> None:
    """Turning points come at uneven times. Only an evenly sampled signal can show a gap."""
    steps = np.diff(times)
    usual = np.median(steps) if len(steps) > 3 else 0
    uneven = np.flatnonzero((steps > 1.75 * usual) | (steps <= 0))
    if usual <= 0 or not len(uneven) or (len(uneven) > 0.05 * len(steps) and len(uneven) > 1):
        return
    numbers = scope.table.numbers
    row = numbers[min(uneven[0], len(numbers) - 1)] + max(int(uneven[0]) - len(numbers) + 1, 0) + 1
    gap = f"The time jumps from {times[uneven[0]]:g} to {times[uneven[0] + 1]:g}, so the signal has a gap"
    if scope.mapping.choices.get("join_gaps") == "yes":
        scope.warn(f"{gap} at row {row}. In all, {len(uneven)} such gaps are joined as you asked.")
    else:
        choices = {"yes": "Join the parts"}
        scope.reading.add_problem(
            Problem(f"{gap}.", scope.table.sheet, row, key="choices.join_gaps", choices=choices)
        )
