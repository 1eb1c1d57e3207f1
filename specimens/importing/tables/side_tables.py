"""Telling a table from what stands beside it."""

import itertools

from specimens.importing.cells.numbers import is_empty, is_number
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import listed

_LOAD_OR_LIFE = {"stress", "force", "torque", "strain", "load", "life"}


def separate(scope: Scope, key_roles: tuple[str, str]) -> list[Table]:
    """The table without its side tables, and after it any that the user says hold runs too."""
    table = scope.table
    groups = itertools.groupby(table.columns, lambda column: bool(column.title or column.sample))
    blocks = [list(group) for filled, group in groups if filled]
    told = [table.find(reference) for reference in scope.mapping.columns.values()]
    complete = [block for block in blocks if set(key_roles) <= {column.header.role for column in block}]
    keyed = [block for block in blocks if any(column.header.role in key_roles for column in block)]
    if not complete:
        # Empty columns run through the table itself: it reaches from the first load to the first life.
        firsts = [
            next((b for b in keyed if any(c.header.role == role for c in b)), None) for role in key_roles
        ]
        if None in firsts:
            return [table.with_columns([column for block in blocks for column in block])]
        complete = [sorted({c for block in firsts for c in block or ()}, key=lambda column: column.index)]
    core, further, left_out = list(complete[0]), [], []
    runs = [
        all(map(is_number, pair))
        for pair in zip(*(_first(core, role).cells for role in key_roles), strict=True)
    ]
    for block in blocks:
        span = block[0].letter if len(block) == 1 else f"{block[0].letter} to {block[-1].letter}"
        if block[0] in core:
            continue
        if any(column in told for column in block) or _belongs(block, runs):
            core += block
        elif block in complete and scope.decide(
            f"side_table_{block[0].letter}",
            f"Columns {span} are a second table with loads and lives. Does it hold further runs?",
            "Yes: import it as a series of its own",
            "No: leave it out",
        ):
            further.append(table.with_columns(block))
            further[-1].heading = f"columns {span}"
        else:
            left_out.append(span)
    if left_out:
        scope.assume(f"These columns stand apart from the table, and are not read: {listed(left_out)}.")
    return [table.with_columns(sorted(core, key=lambda column: column.index)), *further]


def _first(columns: list[Column], role: str) -> Column:
    return next(column for column in columns if column.header.role == role)


def _belongs(block: list[Column], runs: list[bool]) -> bool:
    roles = {column.header.role for column in block}
    if roles & {"load", "cycles"} or not any(column.title for column in block):
        return False
    filled = [
        not all(map(is_empty, cells)) for cells in zip(*(column.cells for column in block), strict=True)
    ]
    beside_runs = sum(here and run for here, run in zip(filled, runs, strict=True))
    if "" not in roles and (
        len(block) == 1 or not any(column.header.tags & _LOAD_OR_LIFE for column in block)
    ):
        return True
    loads = any(
        column.header.tags & _LOAD_OR_LIFE and column.header.role != "stress_ratio" for column in block
    )
    return not loads and ("outcome" in roles or beside_runs >= 0.8 * sum(runs))
