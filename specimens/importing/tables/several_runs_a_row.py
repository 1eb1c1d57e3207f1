"""Tables with several runs in a row: replicates at one load, or series side by side."""

import re
from dataclasses import replace

import numpy as np

from specimens.importing.cells.numbers import is_empty
from specimens.importing.tables.headers import parse_header
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import listed


def unfold(scope: Scope) -> list[Table]:
    """One table for each column of lives, if the user says that each holds runs of its own."""
    table = scope.table
    lives = [column for column in table.columns if column.header.role == "cycles" and column.is_numeric]
    lives = [column for column in lives if not column.counts_rows]
    # A column N may hold nitrogen, or a count of specimens.
    lives = [column for column in lives if np.any(column.known_numbers >= 50)] or lives
    if len({tuple(column.cells) for column in lives}) == 1:
        return [table]  # They are copies.
    names = {_without_number(column.title) for column in lives}
    alike = len(names) == 1
    if len(lives) < 2 or "cycles" in scope.mapping.columns:
        return [table]
    if not alike and not all(column.header.unknown_words for column in lives):
        return [table]
    loads = [column for column in table.columns if column.header.role == "load"]
    paired = len(loads) == len(lives) and len({column.header.tags for column in loads}) == 1
    if not paired and len({column.title for column in lives}) == 1:
        return [table]  # Nothing sets them apart, so they may be copies.
    question = f"{listed(list(map(str, lives)))} all hold lives. Is each life a run of its own?"
    if not scope.decide("life_columns", question, "Yes: import them all", "No: one column is the life"):
        return [table]
    tables = []
    for number, life in enumerate(lives):
        own = (
            _own_columns(table, loads, lives, number)
            if paired
            else [c for c in table.columns if c is life or c not in lives]
        )
        part = table.with_columns([replace(column, cells=list(column.cells)) for column in own])
        if paired or not alike:
            part.heading = f"column {life.letter}" if alike else life.title
        part.keep_rows(
            [
                place
                for place, cell in enumerate(life.cells)
                if not is_empty(cell) or not _has_life(lives, place)
            ]
        )
        tables.append(part)
    return tables


def _has_life(lives: list[Column], place: int) -> bool:
    return any(not is_empty(column.cells[place]) for column in lives)


def _own_columns(table: Table, loads: list[Column], lives: list[Column], number: int) -> list[Column]:
    """Side by side, each series has as many columns before its load as the first has."""
    lead = min(loads[0].index, lives[0].index) - table.columns[0].index
    starts = [min(load.index, life.index) for load, life in zip(loads, lives, strict=True)]
    ends = [max(load.index, life.index) for load, life in zip(loads, lives, strict=True)]
    starts = [max(start - lead, end + 1) for start, end in zip(starts, [-1, *ends], strict=False)]
    stop = starts[number + 1] if number + 1 < len(starts) else table.columns[-1].index + 1
    return [column for column in table.columns if starts[number] <= column.index < stop]


def _without_number(title: str) -> object:
    return parse_header(re.sub(r"(?<![\d^])\d(?!\d)", "", title))
