"""Tables with one run in each row: a load, and a life or an outcome."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from models_engine.life.staircase.up_and_down import is_staircase
from specimens.importing import limits
from specimens.importing.cells.numbers import is_empty
from specimens.importing.columns import conditions, details, loads, outcomes
from specimens.importing.columns.loops.roles import Loop, drop_measured_ratio, find_loop
from specimens.importing.columns.loops.values import read_loop
from specimens.importing.columns.roles import Roles, assign_roles, describe_columns, has_outcomes_only
from specimens.importing.columns.suitability import is_a_standing_note, only_resembles_an_outcome
from specimens.importing.columns.unknown.counts import read_counts, repeated
from specimens.importing.columns.unknown.effects import Runs
from specimens.importing.columns.unknown.marks import ask_about_marks
from specimens.importing.columns.unknown.outcome import find_mark, is_confirmed, propose_outcome
from specimens.importing.columns.unknown.series import propose_series
from specimens.importing.columns.values import note_marks
from specimens.importing.kinds import blocks, unfinished
from specimens.importing.kinds.row_selection import keep_runs
from specimens.importing.mapping import NO_COLUMN
from specimens.importing.rows import RunRow, SeriesRows
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import listed, quoted, rows_named, shown
from specimens.quantities import QUANTITIES, Quantity

KEY_ROLES = ("load", "cycles")
T = TypeVar("T")


def read_lives_table(scope: Scope, stem: str, fixed: dict[str, Column]) -> None:
    """`fixed` are the roles that another kind of table has settled: block tests, or a machine's log."""
    loop = Loop() if fixed else find_loop(scope)
    roles = assign_roles(scope, KEY_ROLES, fixed | loop.columns)
    lifeless = has_outcomes_only(scope, roles)
    found = []
    if roles.without_load or ("load" in roles.single and ("cycles" in roles.single or lifeless)):
        found = _read_series(scope, roles, loop, stem, lifeless)
    describe_columns(scope, roles)
    if not fixed:
        scope.holds("staircase" if found and (lifeless or all(map(_is_staircase, found))) else "lives")
    for series in found:
        _add_series(scope, series)


def _read_series(scope: Scope, roles: Roles, loop: Loop, stem: str, lifeless: bool) -> list[SeriesRows]:
    table = scope.table
    if table.header_row and table.above:
        scope.assume(f"The header is in row {table.header_row}. What stands above it is taken as notes.")
    if not lifeless:
        _join_runout_cycles(roles)
    if roles.without_load:
        ask_about_marks(scope, roles)
    life_column = roles.single["load" if lifeless else "cycles"]
    headings = [own or table.heading for own in keep_runs(scope, roles, life_column)]
    if not table.numbers:
        return []
    note_marks(scope)
    states, size = unfinished.take_states(scope, roles), len(table.numbers)
    ended = [place for place in range(size) if place not in states]
    counted: list[float | None] = [None] * len(ended)
    in_life_cell: list[str] = []
    if lifeless and ended:
        scope.warn("There is no column of cycles. The runs are read as a staircase, with outcomes only.")
    elif ended:
        with table.only_rows(ended):
            counted, in_life_cell = loads.read_lives(scope, life_column)
    lives = _spread(counted, ended, size, None)
    quantity, values = _read_loads(scope, roles, loop)
    if quantity.kind == "strain":
        drop_measured_ratio(scope, roles)
    groups = conditions.group_runs(scope, roles, quantity, values, headings)
    of_loop = read_loop(scope, roles, loop, quantity, values)
    quantity, values = of_loop.quantity, of_loop.loads
    if len(groups) > limits.MAX_SERIES:
        scope.problem(
            f"The runs would form more than {limits.MAX_SERIES} series. "
            "Check the columns that set them apart."
        )
        return []
    with table.only_rows(ended):
        tested = [values[place] for place in ended]
        said = _read_outcomes(scope, roles, tested, counted, in_life_cell, life_column)
    said = _spread(said, ended, size, False)
    runouts = outcomes.propose_runouts(scope, lives, said, [group.places for group in groups])
    counts = read_counts(
        scope, roles, np.array([one or place in states for place, one in enumerate(runouts)])
    )
    columns = roles.single
    rows = zip(table.numbers, _labels(scope, columns.get("specimen")), values, lives, runouts, strict=True)
    runs = [RunRow(*row) for row in rows]
    for place, state in states.items():
        runs[place].state = state
    for place, run in enumerate(runs) if of_loop.fields else ():
        run.run |= of_loop.of_run(place)
    details.fill_details(scope, roles, runs)
    if "block_load_2" in columns:
        with table.only_rows(ended):
            blocks.fill_blocks(scope, columns, [runs[place] for place in ended])
        if rows_left := [runs[place].row for place in states]:
            scope.warn(
                f"A block test is stored once it is over. Left out until then: {rows_named(rows_left)}."
            )
        states = {}
    propose_series(scope, roles, Runs.of([replace(r, load=None) if r.state else r for r in runs]), groups)
    for run in runs if roles.without_load else ():
        run.load = None
    of_series, found = details.read_series_fields(scope, columns), []
    for group in groups:
        series = group.series(stem, quantity, ("series" in columns and not scope.name_sheet) or any(headings))
        series.fields |= details.shared_by(group.places, of_series)
        if roles.without_load:
            series.fields["without_load"] = True
        if group.mean_load is not None and quantity.kind == "stress":
            for place in group.places:
                runs[place].run.setdefault("mean_stress", group.mean_load)
        readable = [p for p in group.places if values[p] and (lives[p] or lifeless or p in states)]
        unfinished.share_out(scope, series, [run for p in readable for run in repeated(runs[p], counts[p])])
        found.append(series)
    return found


def _spread(values: Sequence[T], places: list[int], size: int, otherwise: T) -> list[T]:
    by_place = dict(zip(places, values, strict=True))
    return [by_place.get(place, otherwise) for place in range(size)]


def _read_loads(scope: Scope, roles: Roles, loop: Loop) -> tuple[Quantity, list[float | None]]:
    """Parts that were tested alike get a load of 1, for as long as their columns are being judged."""
    if roles.without_load:
        scope.assume("There is no load. The parts of a series are taken as all tested alike.")
        if unread := [str(c) for c in scope.table.columns if c.header.role == "load" and c.sample]:
            scope.warn(f"As you said, there is no load, although the table has {listed(unread)}.")
        return QUANTITIES["stress_amplitude"], [1.0] * len(scope.table.numbers)
    if not loop.lacks_total:
        loads.warn_of_partial_strain(scope, roles.single["load"])
    return loads.read_loads(scope, roles.single["load"], roles.single.get("load_unit"))


def _is_staircase(series: SeriesRows) -> bool:
    runs = Runs.of(series.runs)
    return bool(runs.usable.any()) and is_staircase(runs.loads[runs.usable], runs.failed[runs.usable])


def _read_outcomes(
    scope: Scope,
    roles: Roles,
    values: list[float | None],
    lives: list[float | None],
    in_life_cell: list[str],
    life_column: Column,
) -> list[bool | None]:
    told = scope.mapping.columns.get("outcome")
    sizes, cycles = np.array(values, dtype=float), np.array(lives, dtype=float)
    if not told and any(lives):
        roles.outcomes = [
            column
            for column in roles.outcomes
            if not only_resembles_an_outcome(column) or find_mark([column], sizes, cycles, np.isnan(cycles))
        ]
    unexplained = [c for c in scope.table.columns if c.sample and roles.role_of(c) in ("", "notes")]
    unexplained = [] if told == NO_COLUMN else unexplained
    # A saved mapping may name a column whose marks do not stand out in this file. It is read as usual.
    roles.outcomes += [
        column
        for column in unexplained
        if is_confirmed(scope, column) and not find_mark([column], sizes, cycles, np.isnan(cycles))
    ]
    unexplained = [column for column in unexplained if column not in roles.outcomes]
    remarks = [column for column in unexplained if not column.is_numeric and not is_a_standing_note(column)]
    said = outcomes.read_outcomes(scope, roles.outcomes, remarks, lives, in_life_cell, life_column)
    if None in said and any(lives):
        unexplained = [column for column in unexplained if column not in (*roles.splits, *roles.pooled)]
        column, said = propose_outcome(scope, unexplained, sizes, cycles, said)
        roles.outcomes += [column] if column else []
    return said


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
    own = [*rows.runs, *rows.unfinished]
    for earlier in scope.reading.series:
        same = (earlier.name, earlier.load_quantity, earlier.fields) == (
            rows.name,
            rows.load_quantity,
            rows.fields,
        )
        if same and earlier.material == rows.material and own:
            unfinished.share_out(scope, earlier, [*earlier.runs, *earlier.unfinished, *own])
            scope.assume(
                f"The runs under the header in row {scope.table.header_row} join the series "
                f"{quoted(rows.name)}."
            )
            return
    if own:
        scope.reading.series.append(rows)
