"""The curves of a report's results on shared charts."""

import math
from collections.abc import Iterator, Sequence

from analyses.procedures.one_load.plots import MOST_WITH_BOUNDS
from analyses.reports.customer.curves import Comparable, can_be_drawn, differing_conditions
from analyses.reports.customer.entries import Entry, results_named
from analyses.results import formatting
from analyses.results.chart_types import Chart
from analyses.showing.overlay import MOST_WITH_DESIGN_CURVES, Overlaid, lives_overlay, overlay


def overlays(entries: Sequence[Entry], groups: Sequence[Comparable], fewest: int) -> Iterator[Chart]:
    """As many charts as it takes for every curve to have its design curve. `fewest` curves make a chart."""
    for group in groups:
        drawn = [one for one in group.factors if can_be_drawn(one)]
        for part in _parts(drawn, MOST_WITH_DESIGN_CURVES) if len(drawn) >= fewest else ():
            curves = [
                Overlaid(_legend(one, part), one.digest["layers"], group.factors[one], "") for one in part
            ]
            yield _captioned(overlay(curves, group.quantity, simulated=_is_simulated(part)), part)
    at_one_load = [one for one in entries if "lives" in one.digest]
    for part in _parts(at_one_load, MOST_WITH_BOUNDS) if len(at_one_load) >= fewest else ():
        curves = [Overlaid(_legend(one, part), one.digest["lives"]["layers"], 1, "") for one in part]
        papers = [paper for one in part if (paper := one.digest["lives"]["paper"])]
        yield _captioned(lives_overlay(curves, papers, simulated=_is_simulated(part)), part)


def _parts(entries: list[Entry], most: int) -> list[list[Entry]]:
    """Of about equal size, so that no curve is left alone on the last chart."""
    size = math.ceil(len(entries) / math.ceil(len(entries) / most))
    return [entries[start : start + size] for start in range(0, len(entries), size)]


def _is_simulated(entries: Sequence[Entry]) -> bool:
    return any(one.contents.inputs.simulated for one in entries)


def _legend(entry: Entry, drawn: Sequence[Entry]) -> str:
    """The doubts come before the name, because a long entry of a legend is cut at its end."""
    doubts = [one for one in entry.doubts if one not in entry.name.casefold()]
    # All design curves are drawn alike, whatever they promise.
    label = _design_label(entry) if len(set(map(_design_label, drawn))) > 1 else ""
    notes = ", ".join(filter(None, [*doubts, label, entry.digest["condition"]]))
    return f"{entry.number}: {f'({notes}) ' if notes else ''}{entry.name}"


def _design_label(entry: Entry) -> str:
    survival, confidence = map(entry.contents.analysis.options.get, ("survival", "confidence"))
    return formatting.design_label(survival, confidence) if survival and confidence else ""


def _captioned(chart: Chart, entries: Sequence[Entry]) -> Chart:
    """A board's caption opens on a sentence about pages of the app."""
    rest = chart["caption"].partition(". ")[2]
    differing = f" The series differ in {words}." if (words := differing_conditions(entries)) else ""
    return {**chart, "caption": f"{results_named(entries).capitalize()}. {rest}{differing}".strip()}
