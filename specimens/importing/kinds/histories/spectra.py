"""Reading a counted spectrum: a row for each class of cycles, with its size, perhaps its mean, and
its count.
"""

import re
from dataclasses import replace

import numpy as np

from models_engine.values import Floats
from specimens.importing.columns.roles import Roles, ask_column, describe_columns
from specimens.importing.columns.suitability import rank
from specimens.importing.columns.values import note_marks, read_numbers, stated_unit
from specimens.importing.kinds.histories.signals import load_unit
from specimens.importing.kinds.histories.spectrum_columns import (
    count_columns,
    ends_of_cycles,
    is_a_matrix,
    is_running_total,
)
from specimens.importing.kinds.row_selection import keep_runs
from specimens.importing.mapping import NO_COLUMN
from specimens.importing.rows import History
from specimens.importing.tables import shapes
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import listed, quoted
from specimens.importing.vocabulary import Unit
from specimens.quantities import MAX_VALUE, QUANTITIES


def read_spectrum(scope: Scope, file_name: str) -> None:
    scope.holds("spectrum")
    if is_a_matrix(scope.table, file_name):
        scope.problem(
            "This is a counted spectrum in the form of a matrix, which is not read. "
            "Export it as a list, with a row for each class: range, mean and count."
        )
        return
    roles = _assign_roles(scope)
    describe_columns(scope, roles)
    columns = roles.single
    if "load" not in columns or "cycles" not in columns:
        return
    keep_runs(scope, roles, columns["cycles"])
    note_marks(scope)
    kind, unit = load_unit(scope, columns["load"])
    ranges, means = _ranges_and_means(scope, columns, kind, unit)
    counts = _counts(scope, columns["cycles"], ranges)
    if scope.reading.problems:
        return
    held = (counts > 0) & (ranges > 0)
    if not held.any():
        scope.problem("The spectrum has no cycles: every count or range is zero.")
        return
    if not held.all():
        scope.assume(f"Classes with no cycles or no range are left out: {np.sum(~held):,} of {len(held):,}.")
    _account_for_the_others(scope, roles)
    scope.reading.history = History(np.column_stack([ranges, means, counts])[held], kind)


def _assign_roles(scope: Scope) -> Roles:
    table, told = scope.table, scope.mapping.columns
    numeric, ends = shapes.numeric_columns(table), ends_of_cycles(table)
    loads = [c for c in numeric if c.header.role == "load" and c not in (ends or ())]
    loads.sort(key=lambda column: rank("load", column))
    means = [c for c in numeric if "mean" in c.header.tags and c.header.role in ("mean_load", "")]
    counts = count_columns(table, by_value=True)
    suggested = {
        "load": [c for c in loads if rank("load", c) == rank("load", loads[0])] or list(ends or ())[1:],
        "cycles": [column for column in counts if not is_running_total(column, counts)] or counts,
        "mean_load": means[:1],
        "minimum_load": list(ends or ())[:1] if not loads or "load" in told else [],
        "stress_ratio": [column for column in numeric if column.header.role == "stress_ratio"][:1],
    }
    roles = Roles()
    for role, columns in suggested.items():
        if reference := told.get(role) or (told.get("count") if role == "cycles" else None):
            columns = [found] if reference != NO_COLUMN and (found := table.find(reference)) else []
        if len(columns) == 1:
            roles.single[role] = columns[0]
        elif role in ("load", "cycles"):
            what = "the size of the cycles" if role == "load" else "how often each class comes"
            ask_column(scope, role, f"Which column of the spectrum holds {what}?", columns or numeric)
    return roles


def _numbers(scope: Scope, role: str, kind: str, column: Column, unit: Unit | None, lowest: float) -> Floats:
    values = np.array(read_numbers(scope, role, kind, column, unit).values, dtype=float)
    for place in np.flatnonzero(~((values >= lowest) & (values <= MAX_VALUE)))[:100].tolist():
        message = (
            f"{quoted(column.cells[place])} is no finite number{' of zero or more' if not lowest else ''}."
        )
        scope.ask(f"rows.{scope.row_key(place)}", message, {"skip": "Leave the row out"}, place, column)
    return np.nan_to_num(values, nan=0, posinf=0, neginf=0)


def _ranges_and_means(
    scope: Scope, columns: dict[str, Column], kind: str, unit: Unit | None
) -> tuple[Floats, Floats]:
    def loads(role: str, lowest: float = -MAX_VALUE) -> Floats:
        own = stated_unit(scope, role, kind, columns[role]) if role != "load" else None
        return _numbers(scope, role, kind, columns[role], own or unit, lowest)

    load, told = columns["load"], QUANTITIES.get(scope.mapping.load_quantity or "")
    sizes = [told.measure] if told else [one for one in ("amplitude", "range") if one in load.header.tags]
    if "minimum_load" in columns and sizes in ([], ["maximum"]):
        low, high = loads("minimum_load"), loads("load")
        if not _are_class_edges(low, high):
            scope.assume(f"Each cycle runs between {columns['minimum_load']} and {load}.")
            return np.abs(high - low), (high + low) / 2
    if "minimum_load" in columns and _are_class_edges(loads("minimum_load"), loads("load")):
        scope.assume(f"Each class is taken at its upper edge, {load}, which errs on the safe side.")
    elif sizes == ["maximum"] or (not sizes and "maximum" in load.header.tags):
        sizes = ["maximum"] if {"mean_load", "stress_ratio"} & set(columns) else []
    if len(sizes) != 1:
        choices = {f"{kind}_{one}": QUANTITIES[f"{kind}_{one}"].title for one in ("range", "amplitude")}
        scope.ask("load_quantity", f"Does {load} hold the cycles' ranges or their amplitudes?", choices)
        return np.zeros(len(load.cells)), np.zeros(len(load.cells))
    scope.assume(f"The size of the cycles is {load}: {QUANTITIES[f'{kind}_{sizes[0]}'].title.lower()}.")
    values = loads("load", 0 if sizes != ["maximum"] else -MAX_VALUE)
    ranges = values * (2 if sizes == ["amplitude"] else 1)
    if "mean_load" in columns:
        means = loads("mean_load")
        return (2 * np.abs(values - means) if sizes == ["maximum"] else ranges), means
    if "stress_ratio" in columns:
        ratios = _numbers(scope, "stress_ratio", "ratio", columns["stress_ratio"], None, -MAX_VALUE)
        for place in np.flatnonzero(ratios == 1)[:1].tolist():
            scope.problem("At a stress ratio of 1 the load does not cycle.", place, columns["stress_ratio"])
        peaks = values if sizes == ["maximum"] else ranges / np.where(ratios == 1, 1, 1 - ratios)
        return np.abs(peaks * (1 - ratios)), peaks * (1 + ratios) / 2
    scope.warn("The spectrum gives no means, so its cycles are taken as fully reversed.")
    return ranges, np.zeros(len(ranges))


def _are_class_edges(low: Floats, high: Floats) -> bool:
    """Classes such as 0 to 20 and 20 to 40, and not the two ends of each cycle."""
    order = np.argsort(low)
    return len(low) > 1 and bool(np.all(high > low) and np.all(high[order][:-1] <= low[order][1:]))


def _counts(scope: Scope, column: Column, ranges: Floats) -> Floats:
    as_cycles = (
        column if column.header.role == "cycles" else replace(column, meaning=f"cycles {_unit(column)}")
    )
    unit = stated_unit(scope, "cycles", "cycles", as_cycles)
    counts = _numbers(scope, "cycles", "cycles", column, unit, 0)
    if not is_running_total(column, count_columns(scope.table)):
        scope.assume(f"{column} is how often each class comes in one repeat of the spectrum.")
        return counts
    order = np.argsort(-ranges, kind="stable")
    counts[order] = np.diff(counts[order], prepend=0)
    if np.any(counts < 0):
        scope.problem(f"{column} is cumulative, so it must grow as the load falls, and it does not.")
    scope.assume(
        f"{column} counts the cycles at or above each load, so a class has the step from the one above."
    )
    return counts


def _unit(column: Column) -> str:
    return " ".join(re.findall(r"[(\[][^)\]]*[)\]]", column.title))


def _account_for_the_others(scope: Scope, roles: Roles) -> None:
    others = [column for column in scope.table.columns if column.sample and not roles.role_of(column)]
    if others:
        scope.assume(f"Not needed, and not read: {listed(list(map(str, others)))}.")
    for column in others:
        if not column.is_numeric and 1 < len(set(column.sample)) <= len(column.sample) / 2:
            scope.warn(f"{column} sorts the classes into groups. All of them are summed as one spectrum.")
