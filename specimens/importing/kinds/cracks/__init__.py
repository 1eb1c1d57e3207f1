"""Tables of crack-length readings, long or wide. Each specimen becomes one run that holds its readings."""

from itertools import pairwise

from specimens.importing.cells.numbers import is_empty, parse_number
from specimens.importing.columns.error_cells import name_errors
from specimens.importing.columns.roles import Roles, describe_columns
from specimens.importing.columns.values import note_marks
from specimens.importing.kinds.cracks.by_shape import name_columns
from specimens.importing.kinds.cracks.columns import SIDES, with_role
from specimens.importing.kinds.cracks.long import read_long
from specimens.importing.kinds.cracks.wide import read_wide, wide_pairs
from specimens.importing.mapping import NO_COLUMN
from specimens.importing.rows import SeriesRows
from specimens.importing.tables.headers import parse_header
from specimens.importing.tables.table import Scope


def holds_cracks(scope: Scope) -> bool:
    """A table of lives may note each specimen's final crack. Readings follow one specimen over many rows."""
    table, mapping = scope.table, scope.mapping
    if {"crack_length", *SIDES} & {role for role, name in mapping.columns.items() if name != NO_COLUMN}:
        return True
    lengths, load_columns = with_role(table, "crack_length", *SIDES), with_role(table, "load")
    if not load_columns:
        return bool(lengths) or any(parse_header(line).role == "crack_length" for line in table.above)
    if len(lengths) > 2 or not lengths or not (counts := with_role(table, "cycles")):
        return len(lengths) > 2
    keys = with_role(table, "specimen", numeric=False)[:1] or load_columns[:1]
    rows = list(zip(keys[0].cells, counts[0].cells, strict=True))[:500]
    follows = [
        (later == earlier or is_empty(later))
        and (a := parse_number(before))
        and (b := parse_number(after))
        and a.value() < b.value()
        for (earlier, before), (later, after) in pairwise(rows)
    ]
    return sum(map(bool, follows)) > (0.5 if keys[0].header.role == "specimen" else 0.85) * len(follows)


def read_cracks(scope: Scope, stem: str) -> list[SeriesRows]:
    name_errors(scope)
    if not name_columns(scope):
        scope.holds("cracks")
        describe_columns(scope, Roles())
        return []
    note_marks(scope)
    pairs = (
        []
        if "crack_length" in scope.mapping.columns and "cycles" in scope.mapping.columns
        else wide_pairs(scope.table)
    )
    return read_wide(scope, pairs, stem) if len(pairs) > 1 else read_long(scope, stem)
