"""Crack readings with a row for each reading."""

from collections.abc import Iterator
from dataclasses import dataclass

from specimens.importing.cells.numbers import is_empty
from specimens.importing.cells.remarks import meaning_of
from specimens.importing.columns import conditions, details, loads
from specimens.importing.columns.roles import Roles, assign_roles, describe_columns
from specimens.importing.kinds.cracks.columns import (
    SIDES,
    CrackSpecimen,
    Values,
    add_reading,
    crack_measure,
    crack_run,
    keep_readings,
    read_counts,
    read_millimetres,
    with_role,
)
from specimens.importing.kinds.row_selection import carry_down
from specimens.importing.rows import RunRow, SeriesRows
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import listed, rows_named, shown
from specimens.quantities import QUANTITIES, Quantity


@dataclass(frozen=True)
class _Row:
    """`ending` is the life and whether it ran out, if this row tells. `details` has its further fields."""

    place: int
    label: str
    load: float | None
    cycles: float | None
    length: float | None
    ending: tuple[float, bool] | None
    details: RunRow


def read_long(scope: Scope, stem: str) -> list[SeriesRows]:
    scope.holds("cracks", ", one a row")
    roles = _assign_roles(scope)
    columns = roles.single
    if "cycles" not in columns or not ("crack_length" in columns or set(SIDES) <= set(columns)):
        return []
    keep_readings(scope, [columns[role] for role in ("cycles", "crack_length", *SIDES) if role in columns])
    if not scope.table.numbers:
        return []
    quantity, measure, rows = _read_rows(scope, roles)
    if unmeasured := [row.details.row for row in rows if None in (row.cycles, row.length) and not row.ending]:
        scope.warn(f"Left out for want of cycles or a length: {rows_named(unmeasured)}.")
    found = []
    for group in conditions.group_runs(scope, roles, quantity, [row.load for row in rows], [""] * len(rows)):
        specimens: dict[object, list[_Row]] = {}
        for row in (rows[place] for place in group.places):
            specimens.setdefault(row.label or row.load, []).append(row)
        series = group.series(stem, quantity, "series" in columns)
        series.runs = [
            run for own in specimens.values() if (run := _run_of(scope, own, measure, columns["cycles"]))
        ]
        found += [series] if series.runs else []
    return found


def _assign_roles(scope: Scope) -> Roles:
    table, told = scope.table, set(scope.mapping.columns)
    counts, fixed = with_role(table, "cycles"), {}
    if len(counts) == 2 and not told & {"total_life", "cycles"}:
        # Of two columns of cycles, the total life is the one that repeats or is mostly empty.
        fixed["total_life"] = min(counts, key=lambda column: len(set(column.sample)))
    by_sides = (
        with_role(table, *SIDES) and "crack_length" not in told and not with_role(table, "crack_length")
    )
    roles = assign_roles(scope, ("cycles", *(SIDES if by_sides else ("crack_length",))), fixed)
    describe_columns(scope, roles)
    return roles


def _read_rows(scope: Scope, roles: Roles) -> tuple[Quantity, str, list[_Row]]:
    """The loads' quantity, the lengths' measure, and the rows."""
    columns, size = roles.single, len(scope.table.numbers)
    for role in (role for role in ("specimen", *conditions.CARRIED) if role in columns):
        carry_down(scope, columns[role], set(range(size)))
    labels = columns["specimen"].texts() if "specimen" in columns else [""] * size
    for role in (role for role in ("load", "hole") if role in columns):
        _repeat_within(columns[role], labels)
    counts = read_counts(scope, columns["cycles"])
    measure, lengths = _long_lengths(scope, columns)
    quantity = QUANTITIES["stress_amplitude"]
    values: Values = [None] * size
    if "load" in columns:
        quantity, values = loads.read_loads(scope, columns["load"], columns.get("load_unit"))
    endings = _endings(scope, roles, counts)
    further = [RunRow(number, "", None, None, True) for number in scope.table.numbers]
    details.fill_details(scope, roles, further, also_read=("crack_length", *SIDES, "hole"))
    cells = zip(range(size), labels, values, counts, lengths, endings, further, strict=True)
    return quantity, measure, [_Row(*row) for row in cells]


def _run_of(scope: Scope, rows: list[_Row], measure: str, cycles_column: Column) -> RunRow | None:
    specimen, first = CrackSpecimen(), rows[0]
    for row in rows:
        if row.load != first.load:
            scope.problem(
                "The load changes within one specimen. Give each load a label of its own.", row.place
            )
        elif row.cycles is not None and row.length is not None:
            add_reading(scope, specimen, row.place, row.cycles, row.length, cycles_column)
    if not specimen.cycles:
        return None
    run = crack_run(scope, specimen, first.label[: details.MAX_NAME], first.load, measure)
    run.specimen, run.run = first.details.specimen, first.details.run | run.run
    run.cycles, run.runout = next((row.ending for row in reversed(rows) if row.ending), (None, True))
    if run.cycles is not None and run.cycles < specimen.cycles[-1]:
        scope.problem("The life is shorter than this reading's cycles.", specimen.places[-1])
    return run


def _repeat_within(column: Column, labels: list[str]) -> None:
    for place in range(1, len(labels)):
        if is_empty(column.cells[place]) and labels[place] == labels[place - 1]:
            column.cells[place] = column.cells[place - 1]


def _endings(scope: Scope, roles: Roles, counts: Values) -> list[tuple[float, bool] | None]:
    """For each row that tells how its test ended: the life, and whether it ran out."""
    said = list(_marked_outcomes(roles, len(counts)))
    if "total_life" not in roles.single:
        return [
            (count, one == "runout") if one and count else None
            for one, count in zip(said, counts, strict=True)
        ]
    column = roles.single["total_life"]
    lives, signs = loads.read_lives(scope, column, "total_life", may_be_empty=True)
    scope.assume(f"{column} is each specimen's total life.")
    return [
        (life, "runout" in (sign, one)) if life else None
        for life, sign, one in zip(lives, signs, said, strict=True)
    ]


def _marked_outcomes(roles: Roles, size: int) -> Iterator[str]:
    for place in range(size):
        meanings = {meaning_of(shown(column.cells[place])) for column in roles.outcomes}
        yield next((meaning for meaning in ("runout", "failed") if meaning in meanings), "")


def _long_lengths(scope: Scope, columns: dict[str, Column]) -> tuple[str, Values]:
    if "crack_length" in columns:
        column = columns["crack_length"]
        return crack_measure(scope, [column.title], column), read_millimetres(scope, "crack_length", column)
    parts = [role for role in (*SIDES, "hole") if role in columns]
    if "hole" not in parts:
        question = "There are left and right cracks, and no column for a hole between them. Is there none?"
        if scope.decide("no_hole", question, "There is none", "There is one") is False:
            scope.problem("Add a column with the hole's diameter, or name it in the mapping.")
    scope.assume(f"The whole length is the sum of {listed([str(columns[role]) for role in parts])}.")
    read = [read_millimetres(scope, role, columns[role]) for role in parts]
    return "whole", [
        None if None in row else round(sum(filter(None, row)), 12) for row in zip(*read, strict=True)
    ]
