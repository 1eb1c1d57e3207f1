"""An analysis' frozen runs, in the shape of a result's tables. The kind "recorded" is not rounded."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from accounts.templatetags.display import plain
from analyses.reports.contents import Contents
from analyses.results import formatting
from analyses.results.formatting import count
from analyses.results.inputs import Inputs
from analyses.results.result_types import StoredColumn, StoredTable
from specimens.fields import FROZEN_WITH_RUNS, Field
from specimens.run_details import blocks_text

_OUTCOMES = {"failure": "failure", "runout": "run-out"}
_MEASURES = {"whole": "whole length, 2a", "half": "half length, a"}


def run_tables(contents: Contents, most_rows: int) -> Iterator[StoredTable]:
    """Excluded runs have their own table too, so that cutting a long list of runs hides none of them."""
    for inputs, suffix in ((contents.inputs, ""), (contents.curve_inputs, " of the curve")):
        if inputs is None or not len(inputs):
            continue
        if len(excluded := inputs.excluded()):
            yield table_of_runs(f"Excluded runs{suffix}", excluded, most_rows)
        yield table_of_runs(f"Runs{suffix}", inputs, most_rows)
    if len(cracked := contents.inputs.having("crack_readings")):
        yield _readings(cracked, most_rows)
    if len(tabled := contents.inputs.having("growth_rates")):
        yield _growth_rates(tabled, most_rows)


def cell_text(value: Any, kind: str) -> str:
    return plain(value) if kind == "recorded" else formatting.cell(value, kind)


def cut(table: StoredTable, most_rows: int, total: int | None = None) -> StoredTable:
    total = len(table["rows"]) if total is None else total
    if total <= most_rows:
        return table
    note = f"Cut: these are the first {count(most_rows, 'row')} of {count(total, 'row')}. "
    note += "The analysis did not cut them, and the JSON download has them all. "
    return {**table, "rows": table["rows"][:most_rows], "note": (note + table["note"]).strip()}


def table_of_runs(
    title: str, inputs: Inputs, most_rows: int, *, with_outcomes: bool = True, with_reasons: bool = True
) -> StoredTable:
    """An empty column is left out."""
    runs = {name: column[:most_rows] for name, column in inputs.columns.items()}
    quantity = inputs.quantity
    names = [inputs.series[index]["name"] for index in runs["series"]] if len(inputs.series) > 1 else []
    exclusions = [
        (reason or "no reason given") if excluded else None
        for excluded, reason in zip(runs["excluded"], runs["exclusion_reason"], strict=True)
    ]
    outcomes = [
        None if rates and cycles is None else _OUTCOMES[outcome]
        for outcome, cycles, rates in zip(runs["outcome"], runs["cycles"], runs["growth_rates"], strict=True)
    ]
    columns = [
        (_column("Series"), names),
        (_column("Specimen"), runs["specimen"]),
        (_column(quantity.title, "recorded", quantity.unit), runs["load"]),
        (
            _column("Blocks", unit=f"{quantity.unit} x cycles"),
            [blocks_text(b) or None for b in runs["blocks"]],
        ),
        (_column("Cycles", "recorded"), runs["cycles"]),
        (_column("Outcome"), outcomes if with_outcomes else []),
        *(_field_column(one, runs[one.name]) for one in FROZEN_WITH_RUNS),
        (_column("Crack readings", "count"), [one and len(one["cycles"]) for one in runs["crack_readings"]]),
        (_column("Growth rates", "count"), [one and len(one["rates"]) for one in runs["growth_rates"]]),
        (_column("Excluded because"), exclusions if with_reasons else []),
    ]
    filled = [(column, values) for column, values in columns if any(one is not None for one in values)]
    rows = zip(*(values for _, values in filled), strict=True)
    return cut(_table(title, [column for column, _ in filled], rows), most_rows, len(inputs))


def _field_column(field: Field, values: list[Any]) -> tuple[StoredColumn, list[Any]]:
    shown = [None if value == field.empty else field.shown(value) for value in values]
    return _column(
        field.heading, "recorded" if field.kind in ("number", "flag") else "text", field.unit
    ), shown


def _readings(inputs: Inputs, most_rows: int) -> StoredTable:
    readings = inputs.crack_readings
    columns = [
        _column("Specimen"),
        _column("Measure"),
        _column("Cycles", "recorded"),
        _column("Crack length", "recorded", "mm"),
    ]
    rows = (
        (label, _MEASURES[one["measure"]], cycles, length)
        for label, one in zip(inputs.labels(), readings, strict=True)
        for cycles, length in zip(one["cycles"], one["lengths"], strict=True)
    )
    total = sum(len(one["cycles"]) for one in readings)
    return cut(_table("Crack readings", columns, islice(rows, most_rows)), most_rows, total)


def _growth_rates(inputs: Inputs, most_rows: int) -> StoredTable:
    tables = [one for one in inputs.runs["growth_rates"] if one]
    columns = [
        _column("Specimen"),
        _column("Stress ratio R", "recorded"),
        _column("ΔK", "recorded", "MPa√m"),
        _column("da/dN", "number", "mm/cycle"),
    ]
    rows = (
        (label, ratio, *point)
        for label, ratio, one in zip(inputs.labels(), inputs.per_run("stress_ratio"), tables, strict=True)
        for point in zip(one["delta_k"], one["rates"], strict=True)
    )
    total = sum(len(one["rates"]) for one in tables)
    return cut(_table("Growth rates", columns, islice(rows, most_rows)), most_rows, total)


def _column(title: str, kind: str = "text", unit: str = "") -> StoredColumn:
    return {"key": "", "title": title, "kind": kind, "unit": unit}


def _table(title: str, columns: list[StoredColumn], rows: Iterable[tuple[Any, ...]]) -> StoredTable:
    return {"key": "", "title": title, "note": "", "columns": columns, "rows": list(map(list, rows))}
