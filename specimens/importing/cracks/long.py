"""Crack readings with a row for each reading."""

from collections.abc import Iterator

from specimens.importing import conditions, details, loads
from specimens.importing.cracks.columns import (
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
from specimens.importing.numbers import is_empty
from specimens.importing.reading import RunRow, SeriesRows
from specimens.importing.remarks import meaning_of
from specimens.importing.roles import Roles, assign_roles, describe_columns
from specimens.importing.run_rows import carry_down
from specimens.importing.table import Column, Scope
from specimens.importing.text import listed, rows_named, shown
from specimens.quantities import QUANTITIES


def read_long(scope: Scope, stem: str) -> list[SeriesRows]:
    table = scope.table
    counts = with_role(table, "cycles")
    # Of two columns of cycles, the total life is the one that repeats or is mostly empty.
    lives = sorted(counts, key=lambda column: len(set(column.sample)))[:1] if len(counts) == 2 else []
    fixed = (
        {"total_life": lives[0]}
        if lives and not {"total_life", "cycles"} & set(scope.mapping.columns)
        else {}
    )
    sides = (
        bool(with_role(table, *SIDES))
        and "crack_length" not in scope.mapping.columns
        and not with_role(table, "crack_length")
    )
    roles = assign_roles(scope, ("cycles", *(SIDES if sides else ("crack_length",))), fixed)
    describe_columns(scope, roles)
    columns = roles.single
    if "cycles" not in columns or not ("crack_length" in columns or set(SIDES) <= set(columns)):
        return []
    scope.assume("The table holds crack readings, one a row.")
    measured = [columns[role] for role in ("cycles", "crack_length", *SIDES) if role in columns]
    keep_readings(scope, measured)
    if not table.numbers:
        return []
    for role in ("specimen", *conditions.CARRIED):
        if role in columns:
            carry_down(scope, columns[role], set(range(len(table.numbers))))
    labels = columns["specimen"].texts() if "specimen" in columns else [""] * len(table.numbers)
    for role in ("load", "hole"):
        if role in columns:
            _repeat_within(columns[role], labels)
    counts_read = read_counts(scope, columns["cycles"])
    measure, lengths = _long_lengths(scope, columns)
    quantity = QUANTITIES["stress_amplitude"]
    load_values: Values = [None] * len(labels)
    if "load" in columns:
        quantity, load_values = loads.read_loads(scope, columns["load"], columns.get("load_unit"))
    ends = _endings(scope, roles, counts_read)
    each_row = [RunRow(number, "", None, None, True) for number in table.numbers]
    details.fill_details(scope, roles, each_row, also_read=("crack_length", *SIDES, "hole"))

    found, unmeasured = [], []
    for group in conditions.group_runs(scope, roles, quantity, load_values, [""] * len(labels)):
        specimens: dict[object, list[int]] = {}
        for place in group.places:
            specimens.setdefault(labels[place] or load_values[place], []).append(place)
        material = group.fields.pop("material", "")
        name = ", ".join(group.name_parts if "series" in columns else [stem, *group.name_parts]) or stem
        rows = SeriesRows(name[: details.MAX_NAME - 6], quantity.name, fields=group.fields, material=material)
        for places in specimens.values():
            specimen, first = CrackSpecimen(), places[0]
            for place in places:
                count, length = counts_read[place], lengths[place]
                if load_values[place] != load_values[first]:
                    scope.problem(
                        "The load changes within one specimen. Give each load a label of its own.", place
                    )
                elif count is not None and length is not None:
                    add_reading(scope, specimen, place, count, length, columns["cycles"])
                elif ends[place] is None:
                    unmeasured.append(table.numbers[place])
            if specimen.cycles:
                run = crack_run(
                    scope, specimen, labels[first][: details.MAX_NAME], load_values[first], measure
                )
                run.specimen, run.run = each_row[first].specimen, each_row[first].run | run.run
                run.cycles, run.runout = next(
                    (end for place in reversed(places) if (end := ends[place])), (None, True)
                )
                if run.cycles is not None and run.cycles < specimen.cycles[-1]:
                    scope.problem("The life is shorter than this reading's cycles.", specimen.places[-1])
                rows.runs.append(run)
        found.append(rows)
    if unmeasured:
        scope.warn(f"Left out for want of cycles or a length: {rows_named(unmeasured)}.")
    return [rows for rows in found if rows.runs]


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
