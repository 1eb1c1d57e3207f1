"""The S-N curves of a report side by side, by a board's rules: in one load quantity, and at one life."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.reports.customer.entries import Entry, results_named
from analyses.results import formatting, key_figures
from analyses.results.result_types import KeyFigure, RoundStrength
from analyses.services.boards.curves import common_life, shared_quantities
from analyses.services.boards.rows import SeriesRow
from specimens.importing.text import listed
from specimens.models import Series
from specimens.quantities import QUANTITIES, Quantity, conversion_factor

_AT_A_LIFE = ("design_strength", "median_strength")
# A difference in one of these can pass for one between materials or finishes.
_CONDITIONS = ("stress_ratio", "temperature", "loading_type")


@dataclass(frozen=True)
class Comparable:
    """The curves whose loads convert to one quantity, each with the factor that does it."""

    quantity: Quantity
    cycles: float
    factors: dict[Entry, float]

    def strength(self, entry: Entry) -> RoundStrength | None:
        """None if its tests do not span the common life."""
        return next((one for one in entry.result["round_strengths"] if one["cycles"] == self.cycles), None)

    def figures(self, entry: Entry) -> list[KeyFigure]:
        """Its key figures, with the strengths moved to the common life and quantity."""
        own, found, factor = entry.result["key_figures"], self.strength(entry), self.factors[entry]
        strengths = [one for one in own if one["key"] in _AT_A_LIFE]
        if found is None or not strengths or len(self.factors) == 1:
            return own
        is_converted = entry.result["load_quantity"] != self.quantity.name
        if not is_converted and math.isclose(strengths[-1]["value"] or 0, found["median"], rel_tol=1e-9):
            return own
        at = f"{self.quantity.title.lower()} at {formatting.round_cycles(self.cycles)}"
        source = QUANTITIES[entry.result["load_quantity"]].title.lower()
        first = (
            at,
            "extrapolated" if found["extrapolated"] else "",
            f"converted from {source}" if is_converted else "",
            entry.digest["condition"],
        )
        moved = []
        for one in strengths:
            is_design = one["key"] == "design_strength"
            value = found["design"] if is_design else found["median"]
            details = first if one is strengths[0] else (self._interval(entry),)
            unit = self.quantity.unit
            moved.append(key_figures.load(one["key"], one["title"], value and value * factor, unit, *details))
        # Any other load would stand beside these in the quantity that it was recorded in.
        others = [one for one in own[len(strengths) :] if not is_converted or one["unit"] != unit]
        return [*moved, *others]

    def _interval(self, entry: Entry) -> str:
        for row in entry.rows("design_strength"):
            if row["cycles"] == self.cycles:
                ends = (row.get("low"), row.get("high"))
                known = [end if isinstance(end, float | int) and end else math.inf for end in ends]
                return key_figures.interval([end * self.factors[entry] for end in known], formatting.load)
        return ""


def remarks_on_comparing(entries: Sequence[Entry], groups: Sequence[Comparable]) -> Iterator[str]:
    """What a reader must know who sets one result's strength against another's."""
    strengths = [
        one for one in entries if any(_is_a_strength(figure) for figure in one.result["key_figures"])
    ]
    alike = [[one for one in group.factors if group.strength(one)] for group in groups]
    if len(strengths) > 1 and not any(set(strengths) <= set(own) for own in alike):
        yield "Compare two strengths only if they are stated for the same life and the same kind of load."
    for group in groups:
        if differing := differing_conditions(list(group.factors)):
            yield f"The tests of {results_named(group.factors)} differ in {differing}, which affects life."
    by_series = defaultdict(list)
    for one in (one for one in strengths if one.contents.inputs.series):
        by_series[frozenset(series["id"] for series in one.contents.inputs.series)].append(one)
    if repeated := [results_named(own) for own in by_series.values() if len(own) > 1]:
        yield f"The same series is analysed more than once, in {'; '.join(repeated)}."


def _is_a_strength(figure: KeyFigure) -> bool:
    return figure["key"].startswith((*_AT_A_LIFE, "strength", "endurance_limit"))


def comparable_curves(entries: Sequence[Entry]) -> list[Comparable]:
    curves = [one for one in entries if _is_a_curve(one)]
    rows = {one: _as_on_a_board(one) for one in curves}
    factors: dict[Quantity, dict[Entry, float]] = defaultdict(dict)
    for (entry, row), quantity in zip(rows.items(), shared_quantities(list(rows.values())), strict=True):
        factor = conversion_factor(row.series.quantity, quantity, row.series.stress_ratio)
        assert factor is not None
        factors[quantity][entry] = factor
    return [
        Comparable(quantity, common_life([rows[one] for one in own]), own)
        for quantity, own in factors.items()
    ]


def _is_a_curve(entry: Entry) -> bool:
    has_strengths = any(one["key"] == "median_strength" for one in entry.result["key_figures"])
    return can_be_drawn(entry) or (has_strengths and bool(entry.result["round_strengths"]))


def can_be_drawn(entry: Entry) -> bool:
    return any(layer["kind"] == "points" and layer["y"] for layer in entry.digest["layers"])


def _as_on_a_board(entry: Entry) -> SeriesRow:
    """Its series is as the analysis copied it, and is never saved: the stored one may have changed since."""
    ratios = {one.get("stress_ratio") for one in entry.contents.inputs.series}
    ratio = ratios.pop() if len(ratios) == 1 else None
    series = Series(load_quantity=entry.result["load_quantity"], stress_ratio=ratio)
    return SeriesRow(None, entry.digest, series, {}, entry.contents.analysis.created_at, [])


def differing_conditions(entries: Sequence[Entry]) -> str:
    series: list[Any] = [one for entry in entries for one in entry.contents.inputs.series]
    names = [name for name in _CONDITIONS if len({one.get(name) for one in series} - {None, ""}) > 1]
    return listed([name.replace("_", " ") for name in names]) if len(entries) > 1 else ""
