"""Draws chart descriptions as SVG with matplotlib, as static/plotting.js draws them with Plotly."""

import io
import math
import textwrap
import threading
import warnings
from functools import partial
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.path import Path

from analyses.results import formatting
from analyses.results.chart_types import Band, Bars, Chart, Colour, Contour, Layer, Line, Points
from analyses.results.ticks import PAPERS, axis_ticks, colour_scale, from_paper, on_paper
from analyses.showing.charts import with_legend_keys
from analyses.showing.crowds import crowds

_PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#7a6a00")
_GREYS = {"ink": "#1b2530", "muted": "#8b96a1"}
_MARKERS = ("o", "s", "^", "D", "v", "p", "*", (6, 1, 0))
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-.", "longdash": (0, (8, 3))}
_ARROW = np.array([(0.3, 0), (1, 0), (0.78, 0.15), (1, 0), (0.78, -0.15)])
_ARROWS = {"right": (Path(_ARROW), (5, 3)), "up": (Path(_ARROW[:, ::-1]), (4, 4))}
# The sign of each failure origin, and its size. It is drawn in ink, around or through a point's own marker.
_FISH_EYE = Path.make_compound_path(Path.unit_circle(), Path.circle(radius=0.08))
_ORIGIN_SIGNS: dict[str, tuple[Any, float]] = {
    "surface": (Path([(-1, -1), (1, 1)]), 8),
    "inclusion": (_FISH_EYE, 9.5),
    "pore": ("+", 11),
    "grip": ("x", 8),
    "other": ("1", 13),
}
# More points than this become one picture inside the SVG, which keeps a PDF small and quick.
_MOST_VECTOR_POINTS = 2000
_MOST_LEGEND_ENTRIES = 30
_MOST_ARROW_COUNTS = 50
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "axes.edgecolor": _GREYS["muted"],
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.titley": 1.0,  # There is no title, and looking for its place measures every tick again.
}
# matplotlib's settings and font cache belong to the whole process.
_DRAWING = threading.Lock()
# Text stays text in the SVG, and Typst finds a font for it.
warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font")


def svg(chart: Chart) -> bytes:
    with _DRAWING, matplotlib.rc_context(_STYLE):
        figure, file = draw(chart), io.BytesIO()
        # Measured here, because savefig's own "tight" draws the whole figure twice.
        box = figure.get_tightbbox(RendererSVG(1, 1, io.StringIO())).padded(0.04)
        figure.savefig(file, format="svg", dpi=200, bbox_inches=box)
        return file.getvalue()


def draw(chart: Chart) -> Figure:
    figure = Figure(figsize=(2.9, 2.9) if chart["square"] else (6.1, 2.9), dpi=72)  # SVG counts in points.
    axes = figure.add_axes((0, 0, 1, 1))
    if chart["x"]["scale"] == "log":
        axes.set_xscale("log")
    if chart["y"]["scale"] == "log":
        axes.set_yscale("log")
    elif (paper := chart["y"]["scale"]) in PAPERS:
        axes.set_yscale("function", functions=(partial(on_paper, paper), partial(from_paper, paper)))
    layers = with_legend_keys(chart)["layers"]
    crowded = sum(len(layer["x"]) for layer in layers if layer["kind"] == "points") > _MOST_VECTOR_POINTS
    entries: dict[str, Any] = {}
    for layer in layers:
        handle = _draw_layer(axes, layer, layers, crowded)
        if layer["legend"]:
            entries.setdefault(layer["name"], handle)
    _count_runouts(axes, chart)
    _axis(axes, chart, "x")
    _axis(axes, chart, "y")
    _legend(axes, entries, beside=chart["square"])
    return figure


def _draw_layer(axes: Axes, layer: Layer, layers: list[Layer], crowded: bool) -> Any:
    """Returns what stands for the layer in a legend."""
    match layer["kind"]:
        case "points":
            return _points(axes, layer, crowded)
        case "line":
            return _line(axes, layer)
        case "band":
            return _band(axes, layer)
        case "bars":
            return _bars(axes, layer, [one for one in layers if one["kind"] == "bars"])
        case "contour":
            return _contour(axes, layer)
    raise ValueError(f"A chart has a layer of the unknown kind “{layer['kind']}”.")


def _label(text: str, width: int) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(printable, width, max_lines=3, placeholder="…")


def _colour(colour: Colour) -> str:
    return _GREYS[colour] if isinstance(colour, str) else _PALETTE[colour % len(_PALETTE)]


def _xy(layer: Layer) -> tuple[Any, Any]:
    return np.array(layer["x"], dtype=float), np.array(layer["y"], dtype=float)


def _line(axes: Axes, layer: Line) -> Any:
    style: dict[str, Any] = {"color": _colour(layer["colour"]), "linestyle": _DASHES[layer["dash"]]}
    return axes.plot(*_xy(layer), linewidth=0.6 * layer["width"], **style)[0]


def _band(axes: Axes, layer: Band) -> Any:
    x, y = _xy(layer)
    known = np.isfinite(x) & np.isfinite(y)
    return axes.fill(x[known], y[known], color=_colour(layer["colour"]), alpha=0.17, linewidth=0)[0]


def _points(axes: Axes, layer: Points, crowded: bool) -> Any:
    colour, is_open = _colour(layer["colour"]), bool(layer["arrow"])
    common: dict[str, Any] = {"linestyle": "", "rasterized": crowded, "zorder": 1.9 if crowded else 3}
    if "key_to" in layer:
        return _origin_signs(axes, layer["key_to"], *_xy(layer), common)
    origins = np.array(layer.get("origins", ()))
    for origin in sorted(set(origins) - {""}):
        look = {**common, "mec": colour} if layer["colour"] == "muted" else common
        x, y = (values[origins == origin] for values in _xy(layer))
        _origin_signs(axes, origin, x, y, look)
    if layer["arrow"] in _ARROWS:
        arrow, _ = _ARROWS[layer["arrow"]]
        axes.plot(*_xy(layer), marker=arrow, ms=24, mfc="none", mec=colour, mew=0.7, **common)
    return axes.plot(
        *_xy(layer),
        marker=_MARKERS[layer["marker"] % len(_MARKERS)],
        markersize=3 if crowded else 5,
        markerfacecolor="none" if is_open else colour,
        markeredgecolor=colour if is_open else "white",
        markeredgewidth=0.9 if is_open else 0.3,
        **common,
    )[0]


def _origin_signs(axes: Axes, origin: str, x: Any, y: Any, look: dict[str, Any]) -> Any:
    sign, size = _ORIGIN_SIGNS[origin]
    return axes.plot(x, y, marker=sign, ms=size, mfc="none", mew=0.6, **{"mec": _GREYS["ink"], **look})[0]


def _count_runouts(axes: Axes, chart: Chart) -> None:
    for crowd in sorted(crowds(chart), key=len, reverse=True)[:_MOST_ARROW_COUNTS]:
        layer: Any = chart["layers"][crowd[0][0]]
        spot = tuple(layer[name][crowd[0][1]] for name in "xy")
        is_mixed = len({place for place, _ in crowd}) > 1
        colour = _colour("ink" if is_mixed else layer["colour"])
        axes.annotate(
            str(len(crowd)), spot, _ARROWS[layer["arrow"]][1], textcoords="offset points", color=colour
        )


def _bars(axes: Axes, layer: Bars, group: list[Bars]) -> Any:
    categories = list(dict.fromkeys(name for one in group for name in one["x"]))
    width = 0.8 / len(group)
    shift = (group.index(layer) + 0.5) * width - 0.4
    places = [categories.index(name) + shift for name in layer["x"]]
    bars = axes.bar(places, np.array(layer["y"], dtype=float), width, color=_colour(layer["colour"]))
    many = len(categories) * len(group) > 14 and any(len(label) > 1 for label in layer["labels"])
    axes.bar_label(bars, layer["labels"], padding=2, fontsize=6.5, rotation=90 if many else 0)
    names = [_label(name, max(90 // len(categories), 12)) for name in categories]
    axes.set_xticks(range(len(categories)), names, rotation=90 if len(categories) > 8 else 0)
    axes.margins(y=0.18)
    return bars


def _contour(axes: Axes, layer: Contour) -> Any:
    exponents, scale = np.ma.masked_invalid(np.array(layer["exponents"], dtype=float)), colour_scale(layer)
    if scale is None or not exponents.count():
        return None
    filled = axes.contourf(*_xy(layer), exponents, levels=scale["levels"], cmap="viridis", alpha=0.85)
    bar = axes.figure.colorbar(filled, ax=axes, label="Cycles", fraction=0.05, pad=0.02)
    bar.set_ticks(scale["levels"], labels=scale["labels"])
    return filled


def _axis(axes: Axes, chart: Chart, name: Literal["x", "y"]) -> None:
    axis, description = getattr(axes, f"{name}axis"), chart[name]
    axis.set_label_text(_label(description["title"], 52 if name == "y" else 90))
    if description["scale"] == "category":
        return
    if (limits := description["range"]) and None not in limits and limits[0] != limits[1]:
        axes.set(**{f"{name}lim": limits})
    low, high = sorted(axis.get_view_interval())
    axis.grid(color="#d9dee3", linewidth=0.5)
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_minor_formatter(ticker.NullFormatter())
    # Rounded, so that a tick at zero is not written as 1e-17.
    decimals = 12 - math.ceil(math.log10(high - low))
    axis.set_major_formatter(lambda value, _: formatting.tick(round(value, decimals)))
    ticks = axis_ticks(chart, name)
    if ticks is None:
        return
    if ticks["kind"] == "even":
        axis.set_major_locator(ticker.MultipleLocator(ticks["step"]))
    elif ticks["kind"] == "listed":
        axis.set_ticks(ticks["values"], ticks["labels"])
    else:
        powers = range(math.ceil(math.log10(low) - 1e-6), math.floor(math.log10(high) + 1e-6) + 1)
        shown = [power for power in powers if power % ticks["every"] == 0]
        axis.set_major_locator(ticker.FixedLocator([10.0**power for power in shown]))
        axis.set_major_formatter(ticker.FixedFormatter(list(map(formatting.power_of_ten, shown))))
        if ticks["minor"]:
            axis.set_minor_locator(ticker.LogLocator(subs=range(2, 10), numticks=99))
            axis.grid(which="minor", color="#eef1f3", linewidth=0.4)


def _legend(axes: Axes, entries: dict[str, Any], beside: bool) -> None:
    names = list(entries)[:_MOST_LEGEND_ENTRIES]
    if not names:
        return
    labels = [_label(name, 44) for name in names]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    place: dict[str, Any] = (
        {"loc": "upper left", "bbox_to_anchor": (1.04, 1)}
        if beside
        else {"loc": "lower left", "bbox_to_anchor": (0, 1.02), "ncols": min(112 // (longest + 9), 5)}
    )
    title = f"The first {len(names)} of {len(entries)} entries" if len(entries) > len(names) else None
    handles = [entries[name] for name in names]
    axes.legend(handles, labels, title=title, frameon=False, borderaxespad=0, columnspacing=1.4, **place)
