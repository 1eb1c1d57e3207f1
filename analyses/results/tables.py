"""Tables as a result stores them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from analyses.results.formatting import UNLIMITED
from analyses.results.result_types import StoredTable
from models_engine import Column, Parameter, Table
from specimens.quantities import Quantity


def stored_table(table: Table, quantity: Quantity) -> StoredTable:
    return {
        "key": table.key,
        "title": table.title,
        "note": table.note,
        "columns": [
            {"key": column.key, "title": column.title, "kind": column.kind, "unit": _unit(column, quantity)}
            for column in table.columns
        ],
        "rows": [[stored_value(value) for value in row] for row in table.rows],
    }


def stored_value(value: Any) -> Any:
    """JSON has no infinity, so it is spelled out."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and math.isinf(value):
        return UNLIMITED
    return value


def unit_text(unit: str, quantity: Quantity) -> str:
    return quantity.unit if unit == "load" else unit


def _unit(column: Column, quantity: Quantity) -> str:
    return unit_text(column.unit or {"load": "load", "life": "cycles"}.get(column.kind, ""), quantity)


def parameter_table(
    declared: Sequence[Parameter],
    values: Mapping[str, float],
    intervals: Mapping[str, tuple[float, float]],
    quantity: Quantity,
) -> Table:
    columns = (
        Column("parameter", "Parameter", "text"),
        Column("estimate", "Estimate", "number"),
        Column("low", "95 % from", "number"),
        Column("high", "to", "number"),
    )
    rows: list[tuple[Any, ...]] = []
    for parameter in declared:
        unit = unit_text(parameter.unit, quantity)
        title = f"{parameter.title} {parameter.symbol.replace('_', '')}".strip() + (
            f" ({unit})" if unit else ""
        )
        # A parameter that each finish or treatment has of its own is named "parameter:which".
        for name in (name for name in values if name.partition(":")[0] == parameter.name):
            ends = [end if math.isfinite(end) else "open" for end in intervals.get(name, ())]
            rows.append((", ".join([title, *name.split(":", 1)[1:]]), values[name], *(ends or (None, None))))
    return Table("parameters", "Parameters", columns, tuple(rows))
