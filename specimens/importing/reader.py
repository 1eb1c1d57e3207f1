"""The one reader behind the pages, REST and the command line."""

from collections import Counter
from pathlib import PureWindowsPath

from specimens.importing import (
    blocks,
    conditions,
    details,
    life_columns,
    limits,
    loads,
    outcomes,
    side_tables,
)
from specimens.importing.cracks import holds_cracks, read_cracks
from specimens.importing.exported import read_export
from specimens.importing.layout import Layout
from specimens.importing.mapping import NO_COLUMN, Mapping
from specimens.importing.numbers import is_empty
from specimens.importing.reading import Problem, ReadError, Reading, RunRow, SeriesRows
from specimens.importing.roles import Roles, assign_roles, describe_columns, has_outcomes_only
from specimens.importing.run_rows import keep_runs
from specimens.importing.sheets import Sheet, open_sheets
from specimens.importing.table import Column, Scope, Table
from specimens.importing.text import listed, quoted, shown
from specimens.importing.values import note_marks
from specimens.quantities import MAX_VALUE, MIN_VALUE

KEY_ROLES = ("load", "cycles")
# What a header must name, for each kind of table, in the order that they are tried.
_HEADER_KEYS = (KEY_ROLES, ("crack_length", "cycles"), ("crack_left", "cycles"), ("load", "outcome"))


def read_results(content: bytes, file_name: str, mapping: Mapping | None = None) -> Reading:
    """Raises ReadError if there is no table to show. Anything else wrong is in the reading's problems."""
    mapping, reading = mapping or Mapping(), Reading()
    layouts = [Layout(keys, mapping) for keys in _HEADER_KEYS]
    sheets = open_sheets(content, mapping, reading, lambda rows: any(one.has_header(rows) for one in layouts))
    if len(sheets) == 1 and read_export(sheets[0], reading):
        return _checked(reading)
    layout = next((one for one in layouts if any(one.has_header(sheet.rows) for sheet in sheets)), layouts[0])
    tables = _find_tables(sheets, layout, reading)
    several = len({table.sheet for table in tables}) > 1
    for whole in tables:
        stem = whole.sheet if several and whole.sheet else PureWindowsPath(file_name).stem or "Results"
        scope = Scope(whole, mapping, reading, several)
        if holds_cracks(scope):
            reading.series += read_cracks(scope, stem)
        elif fixed := blocks.block_columns(scope):
            _read_table(scope, stem, fixed)
        else:
            for part in side_tables.separate(scope, KEY_ROLES):
                for table in life_columns.unfold(Scope(part, mapping, reading, several)):
                    _read_table(Scope(table, mapping, reading, several), stem, {})
    return _checked(reading)


def _find_tables(sheets: list[Sheet], layout: Layout, reading: Reading) -> list[Table]:
    found = {sheet.name: layout.tables(sheet) for sheet in sheets}
    for sheet in sheets:
        if not found[sheet.name] and (turned := layout.upright(sheet)):
            found[sheet.name] = layout.tables(turned)
            for one in found[sheet.name]:
                one.above += [shown(row[0]) for row in sheet.rows if row and not any(row[1:])]
            reading.assumptions.append(
                "Each column is a run, so rows and columns are swapped, in messages too."
            )
    unnamed = {sheet.name: layout.unnamed_table(sheet) for sheet in sheets if not found[sheet.name]}
    tables = [table for many in found.values() for table in many if table.numbers]
    tables = tables or [table for table in unnamed.values() if table]
    if not tables:
        if any(found.values()):
            raise ReadError("The table is empty: it has a header and no runs.")
        raise ReadError("No table was found. It needs a column of loads and a column of cycles.")
    if len(tables) > limits.MAX_SERIES:
        raise ReadError(f"The file holds more than {limits.MAX_SERIES} tables. Split it.")
    unread = [sheet.name for sheet in sheets if sheet.name not in {table.sheet for table in tables}]
    numeric = [name for name in unread if (table := unnamed.get(name)) and len(table.numbers) > 2]
    if names := [quoted(name or "") for name in numeric]:
        reading.warnings.append(
            f"Not read, as no load and life are recognised among their numbers: sheets {listed(names)}."
        )
    if names := [quoted(name or "") for name in unread if name not in numeric]:
        reading.assumptions.append(f"These sheets hold no runs: {listed(names)}.")
    return tables


def _read_table(scope: Scope, stem: str, block_columns: dict[str, Column]) -> None:
    table = scope.table
    roles = assign_roles(scope, KEY_ROLES, block_columns)
    columns = roles.single
    describe_columns(scope, roles)
    lifeless = has_outcomes_only(scope, roles)
    if "load" not in columns or not ("cycles" in columns or lifeless):
        return
    if table.header_row and table.above:
        scope.assume(f"The header is in row {table.header_row}. What stands above it is taken as notes.")
    if not lifeless:
        _join_runout_cycles(roles)
    life_column = columns["load" if lifeless else "cycles"]
    carried = [columns[role] for role in conditions.CARRIED if role in columns]
    headings = [own or table.heading for own in keep_runs(scope, columns["load"], life_column, carried)]
    if not table.numbers:
        return
    note_marks(scope)
    lives: list[float | None] = [None] * len(table.numbers)
    in_life_cell: list[str] = []
    if lifeless:
        scope.warn("There is no column of cycles. The runs are read as a staircase, with outcomes only.")
    else:
        lives, in_life_cell = loads.read_lives(scope, life_column)
    quantity, values = loads.read_loads(scope, columns["load"], columns.get("load_unit"))
    groups = conditions.group_runs(scope, roles, quantity, values, headings)
    if len(groups) > limits.MAX_SERIES:
        scope.problem(
            f"The runs would form more than {limits.MAX_SERIES} series. "
            "Check the columns that set them apart."
        )
        return
    said = _read_outcomes(scope, roles, lives, in_life_cell, life_column)
    runouts = outcomes.propose_runouts(scope, lives, said, [group.places for group in groups])
    rows = zip(table.numbers, _labels(scope, columns.get("specimen")), values, lives, runouts, strict=True)
    runs = [RunRow(*row) for row in rows]
    details.fill_details(scope, roles, runs)
    if block_columns:
        blocks.fill_blocks(scope, columns, runs)
    frequencies = details.read_frequencies(scope, columns.get("frequency"))
    for group in groups:
        series = group.series(stem, quantity, ("series" in columns and not scope.name_sheet) or any(headings))
        own = {frequencies[place] for place in group.places} if frequencies else set()
        if len(own) == 1 and MIN_VALUE <= ((frequency := own.pop()) or 0) <= MAX_VALUE:
            series.fields["frequency"] = frequency
        series.runs = [runs[place] for place in group.places if values[place] and (lives[place] or lifeless)]
        details.settle_labels(scope, series.runs)
        _add_series(scope, series)


def _read_outcomes(
    scope: Scope, roles: Roles, lives: list[float | None], in_life_cell: list[str], life_column: Column
) -> list[bool | None]:
    texts = [column for column in scope.table.columns if column.sample and not column.is_numeric]
    remarks = [column for column in texts if roles.role_of(column) in ("", "notes")]
    remarks = [] if scope.mapping.columns.get("outcome") == NO_COLUMN else remarks
    return outcomes.read_outcomes(scope, roles.outcomes, remarks, lives, in_life_cell, life_column)


def _labels(scope: Scope, column: Column | None) -> list[str]:
    labels = column.texts() if column else [""] * len(scope.table.numbers)
    for place in [place for place, label in enumerate(labels) if len(label) > details.MAX_NAME]:
        scope.problem(f"A label has at most {details.MAX_NAME} characters.", place, column)
    return labels


def _join_runout_cycles(roles: Roles) -> None:
    """Some tables give failures' lives and run-outs' counts a column each."""
    if other := roles.single.get("runout_cycles"):
        lives = roles.single["cycles"]
        same_unit = other.header.unit_of("cycles") == lives.header.unit_of("cycles")
        moved = [
            p
            for p, cell in enumerate(other.cells)
            if same_unit and not is_empty(cell) and is_empty(lives.cells[p])
        ]
        for place in moved:
            lives.cells[place] = ">" + shown(other.cells[place]).lstrip(">")
        if not moved:
            del roles.single["runout_cycles"]


def _add_series(scope: Scope, rows: SeriesRows) -> None:
    """A header that is repeated, as after a page break, does not start another series."""
    for earlier in scope.reading.series:
        same = (earlier.name, earlier.load_quantity, earlier.fields) == (
            rows.name,
            rows.load_quantity,
            rows.fields,
        )
        if same and earlier.material == rows.material and rows.runs:
            earlier.runs += rows.runs
            details.settle_labels(scope, earlier.runs)
            scope.assume(
                f"The runs under the header in row {scope.table.header_row} join the series "
                f"{quoted(rows.name)}."
            )
            return
    if rows.runs:
        scope.reading.series.append(rows)


def _checked(reading: Reading) -> Reading:
    if len(reading.series) > limits.MAX_SERIES:
        raise ReadError(f"The file holds more than {limits.MAX_SERIES} series. Split it.")
    if not reading.series and not reading.problems:
        reading.add_problem(Problem("The table is empty: no row has both a load and a life."))
    seen = Counter[str]()
    for rows in reading.series:
        seen[rows.name] += 1
        rows.name += f" ({seen[rows.name]})" if seen[rows.name] > 1 else ""
    return reading
