"""Crack readings with a column, or two, for each specimen."""

import re
from dataclasses import replace

from specimens.importing.cells.numbers import is_empty
from specimens.importing.columns import details
from specimens.importing.columns.roles import Roles, describe_columns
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
from specimens.importing.rows import SeriesRows
from specimens.importing.tables.headers import find_unit, parse_header
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import listed
from specimens.quantities import MAX_VALUE, QUANTITIES


def wide_pairs(table: Table) -> list[tuple[Column, Column, Column]]:
    """For each specimen of a wide table: the column that names it, its cycles and its lengths."""
    lengths, counts = with_role(table, "crack_length"), with_role(table, "cycles")
    labels = [
        c for c in with_role(table, "specimen", numeric=False) if len(set(c.sample)) < len(c.sample) / 1.5
    ]
    if labels or with_role(table, *SIDES):
        return []
    others = [c for c in table.columns if c.is_numeric and c not in (*lengths, *counts) and not c.counts_rows]
    if len(counts) == 1:
        return [(one, counts[0], one) for one in lengths or others]
    if len(lengths) == 1:
        return [(one, one, lengths[0]) for one in counts or others]
    return [(a, n, a) for n, a in zip(counts, lengths, strict=True)] if len(counts) == len(lengths) else []


def read_wide(scope: Scope, pairs: list[tuple[Column, Column, Column]], stem: str) -> list[SeriesRows]:
    table, first_lengths = scope.table, pairs[0][2]
    describe_columns(
        scope, Roles(), {n: "cycles" for _, n, _ in pairs} | {a: "crack_length" for _, _, a in pairs}
    )
    scope.holds("cracks", f" of {len(pairs)} specimens, side by side")
    used = {column for pair in pairs for column in pair}
    if unused := [str(column) for column in table.columns if column not in used and column.sample]:
        scope.assume(f"Not read: {listed(unused)}.")
    keep_readings(scope, [column for column in table.columns if column in used])
    noted = next((line for line in table.above if parse_header(line).role == "crack_length"), "")
    measure = crack_measure(
        scope, [noted] if noted else [length.title for _, _, length in pairs], first_lengths
    )
    rows, known = SeriesRows(stem, "stress_amplitude"), dict[Column, Values]()
    for named, counts, lengths in pairs:
        if counts not in known:
            known[counts] = read_counts(scope, _unnamed(counts, "cycles"))
        if lengths not in known:
            known[lengths] = read_millimetres(
                scope, "crack_length", _unnamed(lengths, noted or "crack length")
            )
        specimen = CrackSpecimen()
        for place, (count, length) in enumerate(zip(known[counts], known[lengths], strict=True)):
            if count is not None and length is not None:
                add_reading(scope, specimen, place, count, length, counts)
            elif not is_empty(named.cells[place]) and is_empty(
                (lengths if named is counts else counts).cells[place]
            ):
                scope.problem("This reading lacks its cycles or its length.", place, named)
        label, load = _label_and_load(scope, named)
        if specimen.cycles:
            rows.runs.append(crack_run(scope, specimen, label, load, measure))
    if any(run.load for run in rows.runs):
        told = scope.mapping.load_quantity
        rows.load_quantity = told if told and told.startswith("stress_") else rows.load_quantity
        scope.assume(
            f"The stress in each header is taken as the {QUANTITIES[rows.load_quantity].title.lower()}."
        )
    for run in rows.runs:
        run.runout = False  # So that two columns of one name are not taken for a retest.
    details.settle_labels(scope, rows.runs)
    for run in rows.runs:
        run.runout = True
    return [rows]


_STRESS_IN_HEADER = re.compile(r"(\d+(?:\.\d\d?)?)\s*(MPa|ksi|N/mm[2²])", re.IGNORECASE)


def _unnamed(column: Column, kind: str) -> Column:
    """The column under a title that keeps its unit, without the specimen's name, number or stress."""
    if column.meaning:
        return column
    title = re.sub(r"(?<![\d^x×])\d+\s*(?=$|[(\[,])", "", _STRESS_IN_HEADER.sub("", column.title)).strip()
    if parse_header(title).role not in ("cycles", "crack_length"):
        title = " ".join([kind, *re.findall(r"[(\[][^)\]]+[)\]]", title)])
    return replace(column, title=title)


def _label_and_load(scope: Scope, column: Column) -> tuple[str, float | None]:
    found = _STRESS_IN_HEADER.search(column.title)
    unit = found and find_unit(found[2], "stress")
    load = unit.convert(float(found[1])) if found and unit else None
    return (column.title or f"column {column.letter}")[
        : details.MAX_NAME
    ], load if load and load <= MAX_VALUE else None
