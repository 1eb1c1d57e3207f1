"""The roles of a table's columns where it has no header."""

import statistics

from specimens.importing.cells.numbers import parse_number
from specimens.importing.cells.remarks import meaning_of, state_of
from specimens.importing.mapping import NO_COLUMN, ROLES
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import listed, shown


def infer_without_header(scope: Scope, single: dict[str, Column], outcomes: list[Column]) -> None:
    """Only the plain case: of two columns of numbers, the lives are far larger and spread wider.

    What it finds is added to the roles that are already known.
    """
    numeric: dict[Column, list[float]] = {}
    for column in scope.table.columns:
        if column in (*single.values(), *outcomes) or not column.sample:
            continue
        values = [typed.value(",") for cell in column.sample if (typed := parse_number(cell))]
        counts_up = len(values) > 2 and values == [float(n) for n in range(1, len(values) + 1)]
        if (column.is_numeric and set(values) <= {0, 1} and "outcome" not in scope.mapping.columns) or (
            all(meaning_of(text) or state_of(text) for text in map(shown, column.sample))
            and "outcome" not in scope.mapping.columns
        ):
            outcomes.append(column)
        elif column.is_numeric and not counts_up:
            numeric[column] = [abs(value) for value in values]
        elif len(set(column.sample)) == len(column.sample):
            single.setdefault("specimen", column)
        elif "series" not in single and "series" not in scope.mapping.columns:
            single["series"] = column
    missing = [role for role in ("load", "cycles") if role not in single]
    if scope.mapping.columns.get("load") == NO_COLUMN:
        missing.remove("load")
    if len(missing) == len(numeric) == 1:
        single[missing[0]] = next(iter(numeric))
    elif len(missing) == len(numeric) == 2:
        load, cycles = sorted(numeric, key=lambda column: statistics.median(numeric[column]))
        loads, lives = numeric[load], numeric[cycles]
        if statistics.median(lives) > 5 * statistics.median(loads) and max(lives) * min(loads) >= max(
            loads
        ) * min(lives):
            single |= {"load": load, "cycles": cycles}
    found = [f"{column} as the {ROLES[role].lower()}" for role, column in single.items()]
    if found:
        scope.assume(f"There is no header. Striation takes {listed(found)}.")
