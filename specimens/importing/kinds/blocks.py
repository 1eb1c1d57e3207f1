"""Two-step and block tests: numbered load columns, and perhaps numbered columns of cycles."""

import re
from dataclasses import replace
from typing import Any

from specimens.importing.columns import loads
from specimens.importing.rows import RunRow
from specimens.importing.tables.headers import parse_header
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import listed, plain_signs
from specimens.run_details import check_block_life, check_blocks

_NUMBER = re.compile(r"(?<![\d^.,=])([1-9]\d?)(?![\d^])")


def block_columns(scope: Scope) -> dict[str, Column]:
    """By role, if the table holds block tests. The first load is `load`, and the life is `cycles`."""
    if scope.mapping.kind in ("lives", "staircase") or "load" in scope.mapping.columns:
        return {}
    steps, counts, totals = dict[int, Column](), dict[int, Column](), []
    for column in scope.table.columns:
        title = plain_signs(column.title)
        found = _NUMBER.search(re.split(r"[(\[]", title)[0])
        role = parse_header(_without_number(title)).role if found else column.header.role
        if found and role in ("load", "cycles"):
            (steps if role == "load" else counts).setdefault(int(found[1]), column)
        elif role == "cycles":
            totals.append(column)
    if len(steps) < 2 or set(steps) != set(range(1, len(steps) + 1)) or not set(counts) <= set(steps):
        return {}
    if not totals and len(counts) < len(steps):
        return {}
    if not totals and scope.mapping.kind != "blocks":
        question = "Are the numbered columns the steps of one block test, or series side by side?"
        scope.ask("kind", question, {"blocks": "Steps of one test", "lives": "Series side by side"})
    in_order = listed([str(steps[number]) for number in sorted(steps)])
    scope.holds("blocks", f", one a row, with the loads {in_order} in that order")
    if not counts:
        scope.assume("No block lengths are given, so the blocks are taken as equal.")
    fixed = {f"block_load_{n}": column for n, column in steps.items() if n > 1}
    fixed |= {f"block_cycles_{n}": column for n, column in counts.items() if totals or n > 1}
    for column in (*steps.values(), *counts.values()):
        column.meaning = _without_number(plain_signs(column.title))
    if not totals:
        scope.assume("The life is the sum of the steps' cycles, and the last step lasts to the end.")
    return {**fixed, "load": steps[1], "cycles": totals[0] if totals else counts[1]}


def _without_number(title: str) -> str:
    return re.sub(
        r"\b(block|step|stufe|palier|bloque|bloco)\b", "", _NUMBER.sub(" ", title, count=1), flags=re.I
    )


def fill_blocks(scope: Scope, columns: dict[str, Column], runs: list[RunRow]) -> None:
    """A row with only its first load stays a constant-amplitude run."""
    size = 1 + sum(role.startswith("block_load_") for role in columns)
    first_title, nothing = columns["load"].meaning, [None] * len(runs)
    steps = [[run.load for run in runs]]
    for number in range(2, size + 1):
        column = columns[f"block_load_{number}"]
        # A unit in the first header alone holds for all.
        like_first = column if column.header.unit else replace(column, meaning=first_title)
        steps.append(loads.read_loads(scope, like_first, columns.get("load_unit"), may_be_empty=True)[1])
    summed = (
        "block_cycles_2" in columns and "block_cycles_1" not in columns and columns["cycles"].meaning != ""
    )
    counts = [
        loads.read_lives(scope, columns[role], may_be_empty=True)[0]
        if (role := f"block_cycles_{n}") in columns
        else nothing
        for n in range(1, size + 1)
    ]
    if summed:
        counts[0] = [run.cycles for run in runs]
    for place, run in enumerate(runs):
        blocks: list[Any] = [
            {"load": step[place], "cycles": count[place]} for step, count in zip(steps, counts, strict=True)
        ]
        while blocks[1:] and blocks[-1] == {"load": None, "cycles": None}:
            blocks.pop()
        if len(blocks) < 2 or not run.cycles or not run.load:
            continue
        lengths = [block["cycles"] or 0 for block in blocks]
        if summed and not all(lengths):
            scope.problem("A step's cycles are missing.", place)
        run.cycles = sum(lengths) if summed else run.cycles
        if abs(sum(lengths) - run.cycles) <= 1e-6 * run.cycles:
            blocks[-1]["cycles"] = None
        try:
            check_blocks(blocks)
            check_block_life(blocks, run.cycles)
        except ValueError as error:
            scope.problem(str(error), place)
        run.load, run.run["blocks"] = None, blocks
