"""Saying that a series probably pools several conditions."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from analyses.results.input_types import SeriesCopy
from specimens.importing.columns.unknown.effects import Runs
from specimens.importing.columns.unknown.pooling import excess_scatter, likeliest_cause


def _runs_of(columns: Mapping[str, list[Any]]) -> Runs:
    loads = np.array(columns["load"], dtype=float)
    return Runs(
        loads,
        np.array(columns["cycles"], dtype=float),
        np.array([outcome != "runout" for outcome in columns["outcome"]], dtype=bool),
        ~np.array(columns["excluded"], dtype=bool) & ~np.isnan(loads),
    )


def with_likeliest_column(
    series: SeriesCopy, columns: Mapping[str, list[Any]], details: Callable[[], Iterable[Mapping[str, Any]]]
) -> SeriesCopy:
    """Frozen inputs lack the specimens' further columns, so those are looked through now, if there
    is need.
    """
    runs = _runs_of(columns)
    if excess_scatter(runs) and (title := likeliest_cause(runs, details())):
        return {**series, "likeliest_column": title}
    return series


def pooling_warning(series: SeriesCopy, columns: Mapping[str, list[Any]]) -> str:
    """Empty unless the runs of this one series scatter too widely."""
    if not (scatter := excess_scatter(_runs_of(columns))):
        return ""
    if title := series.get("likeliest_column"):
        remedy = f"The likeliest column is “{title}”: import the file again, split by that."
    else:
        remedy = "No column explains it: look for a change of material, batch, stress ratio or unit."
    return (
        f"The scatter of lg N in “{series['name']}” is {scatter:.2f}, "
        "far beyond that of one material under one condition. "
        f"These runs probably pool several conditions, and one curve then fits none of them. {remedy}"
    )
