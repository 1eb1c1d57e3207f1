"""Crack readings whose headers say nothing, known by how their numbers grow."""

import re
from dataclasses import replace

import numpy as np

from models_engine.values import Flags
from specimens.importing.columns.roles import SETTING_APART, ask_column
from specimens.importing.tables import shapes
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import tokens
from specimens.importing.vocabulary import TIME_UNITS

_FEWEST_READINGS = 4
# A reading may come out a little shorter than the one before.
_MOSTLY = 0.9


def grows_like_cracks(table: Table) -> bool:
    roles = {column.header.role for column in table.columns}
    if roles & {"load", "outcome"} or shapes.has_lives(table):
        return False
    return bool(_side_by_side(table)[2:] or _in_stretches(table))


def _side_by_side(table: Table) -> list[Column]:
    """A rising column, and after it only columns that grow with it and never reach below zero."""
    columns = [column for column in shapes.numeric_columns(table) if not _numbers_the_rows(column, table)]
    grow = all(
        column.known_numbers.min() >= 0
        and shapes.share_rising(column.numbers, or_level=True) >= _MOSTLY
        and not shapes.is_constant(column.numbers)
        for column in columns
    )
    is_long_enough = len(columns) > 1 and len(columns[0].known_numbers) >= _FEWEST_READINGS
    return columns if grow and is_long_enough and shapes.share_rising(columns[0].numbers) == 1 else []


def _numbers_the_rows(column: Column, table: Table) -> bool:
    return column.counts_rows and column.header.role != "cycles" and len(table.columns) > 2


def _in_stretches(table: Table) -> tuple[Column, list[Column]] | None:
    """The column that names the specimens, and the two that grow within each and then start again."""
    for labels in table.columns[:10]:
        texts = np.array(labels.texts()[: len(labels.numbers)])
        same = texts[1:] == texts[:-1]
        if not 0 < np.sum(~same) == len(set(texts)) - 1 < len(texts) / _FEWEST_READINGS:
            continue
        growing = [column for column in shapes.numeric_columns(table) if _grows_within(column, same)]
        if len(growing) == 2:
            return labels, growing
    return None


def _grows_within(column: Column, same: Flags) -> bool:
    steps = np.diff(column.numbers)
    grows = np.mean(steps[same] >= 0) >= _MOSTLY and np.mean(steps[same] > 0) > 0.5
    return bool(grows and np.mean(steps[~same] < 0) > 0.5)


def name_columns(scope: Scope) -> bool:
    """Give the columns of such a table the meanings that their headers lack. False if that must be asked."""
    table, told = scope.table, scope.mapping.columns
    roles = {column.header.role for column in table.columns if column.is_numeric}
    has_labels = any(column.header.role in ("specimen", "load", *SETTING_APART) for column in table.columns)
    if roles & {"crack_length", "crack_left"} and "cycles" in roles and has_labels:
        return True
    if found := _in_stretches(table):
        labels, growing = found
        counts = [c for c in growing if c.header.role == "cycles" or c is table.find(told.get("cycles", ""))]
        lengths = [
            c
            for c in growing
            if c.header.role == "crack_length" or c is table.find(told.get("crack_length", ""))
        ]
        if not counts and not lengths and "crack_length" not in told:
            message = (
                "The table holds crack readings, by how its numbers grow. Which column is the crack length?"
            )
            ask_column(scope, "crack_length", message, sorted(growing, key=lambda c: c.known_numbers.max()))
            return False
        count = counts[0] if counts else next(column for column in growing if column not in lengths)
        length = next(column for column in growing if column is not count)
        _tell(scope, specimen=labels, cycles=count, crack_length=length)
    elif (
        (columns := _side_by_side(table)) and not roles & {"crack_length", "cycles"} and "cycles" not in told
    ):
        if columns[0].known_numbers.max() < columns[1].known_numbers.max():
            scope.assume(f"{columns[0]} is taken as the crack length, and the other columns as cycles.")
            columns[0].meaning = f"crack length {columns[0].header.unit and f'[{columns[0].header.unit}]'}"
        elif TIME_UNITS & set(tokens(" ".join(re.findall(r"[(\[/_].*", columns[0].title)))):
            scope.problem(
                "These look like crack lengths against time. Give the cycles instead.", column=columns[0]
            )
            return False
        else:
            scope.warn(f"No header is known to mean cycles. {columns[0]} is taken to count them.")
            columns[0].meaning = "cycles"
    return True


def _tell(scope: Scope, **columns: Column) -> None:
    named = {role: scope.table.reference(column) for role, column in columns.items()}
    scope.mapping = replace(scope.mapping, columns=named | scope.mapping.columns)
    if named.items() <= scope.mapping.columns.items():
        scope.assume(f"{columns['specimen']} names the specimens, and {columns['cycles']} counts the cycles.")
