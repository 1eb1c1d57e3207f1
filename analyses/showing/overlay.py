"""The curves of several series on one chart, each as its own page has it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analyses.procedures.one_load import plots
from analyses.procedures.sn.sn_charts import DASHED, DESIGN_CURVE, DESIGN_WIDTH, MEDIAN, MEDIAN_WIDTH
from analyses.results import charts
from analyses.results.chart_types import OF_EACH_POINT, Chart, Layer
from specimens.quantities import Quantity

# The palette's size. Past it, the chart would be too crowded for design curves.
MOST_WITH_DESIGN_CURVES = 8
_MOST_WITH_POINTS = 16


@dataclass(frozen=True)
class Overlaid:
    """`factor` converts the loads of its `layers` to the chart's. `points_url` finds a clicked run."""

    name: str
    layers: Sequence[Layer]
    factor: float
    points_url: str


def overlay(series: Sequence[Overlaid], quantity: Quantity, *, simulated: bool) -> Chart:
    with_design, with_points = len(series) <= MOST_WITH_DESIGN_CURVES, len(series) <= _MOST_WITH_POINTS
    layers: list[Any] = []
    for place, one in enumerate(series):
        own = [_restyled(layer, one, place) for layer in one.layers]
        lines = [
            line for line in own if line["kind"] == "line" and (with_design or line["stands_for"] == MEDIAN)
        ]
        runs = [layer for layer in own if layer["kind"] == "points"]
        in_legend = [layer for layer in runs if layer["name"] == one.name][:1]
        for layer in in_legend:
            layer["legend"] = True
        # Of many series, each keeps one run, whose marker tells its line from others of its colour.
        layers += [*lines, *(runs if with_points else map(_first, in_legend))]
    caption = f"Each series has the curve of its own page. {DASHED}"
    if not with_design:
        shown = "medians and runs" if with_points else "the medians and one run each"
        caption += f" Of so many, only {shown} are drawn."
        caption += f" For design curves, compare {MOST_WITH_DESIGN_CURVES} or fewer."
    if any(one.factor != 1 for one in series):
        caption += f" Loads are converted to {quantity.title.lower()}."
    if any(layer["kind"] == "points" and layer["thinned"] for one in series for layer in one.layers):
        caption += " Of a large series, only some runs are drawn."
    title = "S-N curves (with simulated data)" if simulated else "S-N curves"
    x, y = _axes(series, layers, quantity)
    return Chart(key="sn", title=title, caption=caption, x=x, y=y, square=False, layers=layers)


def lives_overlay(series: Sequence[Overlaid], papers: Sequence[str], *, simulated: bool) -> Chart:
    """The probability plots of series that were each tested at one load."""
    with_design, layers = len(series) <= plots.MOST_WITH_BOUNDS, list[Any]()
    shares = [
        share for one in series for layer in one.layers if layer["kind"] == "line" for share in layer["y"]
    ]
    least = min(filter(None, shares), default=1.0)
    for place, one in enumerate(series):
        own = []
        for layer in one.layers:
            styled = _restyled(layer, one, place)
            if layer["kind"] == "points" and not plots.is_ranked(layer):
                styled["y"] = [plots.foot(least)] * len(layer["x"])
            elif layer["kind"] == "line" and not layer["name"].startswith(DESIGN_CURVE):
                styled |= {"stands_for": plots.FITTED, "width": MEDIAN_WIDTH}
            elif layer["kind"] == "line" and not with_design:
                continue
            own.append(styled)
        next(layer for layer in own if layer["kind"] == "points")["legend"] = True
        layers += own
    title = "Probability plot (with simulated data)" if simulated else "Probability plot"
    caption = "Each series has the distribution of its own page."
    if not with_design:
        caption += f" For design curves, compare {plots.MOST_WITH_BOUNDS} or fewer."
    if any(layer["kind"] == "points" and layer["thinned"] for layer in layers):
        caption += " Of a large series, only some runs are drawn."
    return plots.frame(plots.KEY, title, plots.shared_paper(papers), least, layers, caption)


def _restyled(layer: Any, one: Overlaid, place: int) -> dict[str, Any]:
    loads = [load and load * one.factor for load in layer["y"]]
    styled = {**layer, "y": loads, "name": one.name, "colour": place, "legend": False}
    if layer["kind"] == "line":
        width = MEDIAN_WIDTH if layer["name"] == MEDIAN else DESIGN_WIDTH
        return {**styled, "stands_for": layer["name"], "width": width}
    if layer["colour"] == "muted":
        styled |= {"name": layer["name"], "colour": "muted"}
    # The marker moves on each time that the colours start again.
    return {**styled, "marker": place + place // MOST_WITH_DESIGN_CURVES, "points_url": one.points_url}


def _first(layer: dict[str, Any]) -> dict[str, Any]:
    return {**layer, **{name: layer[name][:1] for name in OF_EACH_POINT if name in layer}}


def _axes(series: Sequence[Overlaid], drawn: Sequence[Any], quantity: Quantity) -> tuple[Any, Any]:
    runs: list[Any] = [
        (layer, one.factor) for one in series for layer in one.layers if layer["kind"] == "points"
    ]
    lives = [life for layer, _ in runs for life in layer["x"]]
    loads = [load * factor for layer, factor in runs for load in layer["y"]]
    shortest, longest = charts.decades(lives, 0.15)
    # Where a design curve levels off is what a part is sized from, so the axis reaches down to it.
    floor = 0.6 * min(loads)
    on_curves = [
        load
        for layer in drawn
        for life, load in zip(layer["x"], layer["y"], strict=True)
        if load and life and life <= longest and load > floor
    ]
    limits = 0.97 * min(loads + on_curves), 1.06 * max(loads)
    return (
        charts.axis("Life N (cycles)", "log", (shortest, longest)),
        charts.axis(quantity.label, "log", limits, switchable=True),
    )
