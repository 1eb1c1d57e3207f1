"""What is added to a stored chart as it is drawn: ticks, counts of run-outs, and a complete legend."""

from typing import Any

from analyses.results import charts
from analyses.results.chart_types import Chart, Layer
from analyses.results.ticks import axis_ticks, colour_scale
from analyses.showing import crowds
from specimens.fields import ORIGINS

_NOWHERE = [float("nan")]


def with_legend_keys(chart: Chart) -> Chart:
    """Where the legend names series, it also needs entries that say what lines and markers mean."""
    layers, keys = chart["layers"], dict[str, Layer]()
    listed = {layer["name"] for layer in layers if layer["legend"]}
    for layer in layers:
        if layer["kind"] == "line" and (meaning := layer.get("stands_for")):
            keys[meaning] = charts.line(meaning, _NOWHERE, _NOWHERE, width=layer["width"])
    points = [layer for layer in layers if layer["kind"] == "points"]
    if any(layer["arrow"] in ("right", "up") for layer in points) and "Run-out" not in listed:
        keys["Run-out"] = charts.points("Run-out", _NOWHERE, _NOWHERE, colour="ink", arrow="none")
    if any(layer["name"].startswith("Excluded ") and layer["name"] not in listed for layer in points):
        keys["Excluded"] = charts.points("Excluded from the fit", _NOWHERE, _NOWHERE, colour="muted")
    marked = {origin for layer in points for origin in layer.get("origins", ())}
    for origin in filter(marked.__contains__, ORIGINS):
        key: Any = charts.points(f"Origin: {origin}", _NOWHERE, _NOWHERE, colour="ink")
        keys[key["name"]] = key | {"key_to": origin}
    return {**chart, "layers": [*layers, *keys.values()]}


def caption_of(chart: Chart) -> str:
    return f"{chart['caption']} {crowds.CAPTION}".strip() if crowds.crowds(chart) else chart["caption"]


def as_drawn(chart: Chart) -> dict[str, Any]:
    """The chart as a page's script takes it."""
    layers = [
        {**layer, "colour_scale": colour_scale(layer)} if layer["kind"] == "contour" else layer
        for layer in with_legend_keys(chart)["layers"]
    ]
    return {
        **chart,
        "caption": caption_of(chart),
        "x": {**chart["x"], "ticks": axis_ticks(chart, "x")},
        "y": {**chart["y"], "ticks": axis_ticks(chart, "y")},
        "layers": layers,
        "crowds": crowds.crowds(chart),
    }
