"""Tables with one run in each row: a load, and a life or an outcome."""

from specimens.importing import limits
from specimens.importing.cells.numbers import is_empty
from specimens.importing.columns import conditions, details, loads, outcomes
from specimens.importing.columns.roles import Roles, assign_roles, describe_columns, has_outcomes_only
from specimens.importing.columns.values import note_marks
from specimens.importing.kinds import blocks
from specimens.importing.kinds.row_selection import keep_runs
from specimens.importing.mapping import NO_COLUMN
from specimens.importing.rows import RunRow, SeriesRows
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import quoted, shown

KEY_ROLES = ("load", "cycles")


def read_lives_table(scope: Scope, stem: str, block_columns: dict[str, Column]) -> None:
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
    of_series = details.read_series_fields(scope, columns)
    for group in groups:
        series = group.series(stem, quantity, ("series" in columns and not scope.name_sheet) or any(headings))
        series.fields |= details.shared_by(group.places, of_series)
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
