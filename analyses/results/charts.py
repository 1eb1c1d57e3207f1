"""Building the descriptions of charts. `chart_types` gives their shape."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analyses.results.chart_types import (
    Arrow,
    Axis,
    Chart,
    Colour,
    Contour,
    Dash,
    Layer,
    Line,
    Points,
    Scale,
    Values,
)

MAX_POINTS = 3000


def axis(
    title: str,
    scale: Scale = "linear",
    limits: Sequence[float] | None = None,
    *,
    step: float | None = None,
    switchable: bool = False,
) -> Axis:
    made = Axis(title=title, scale=scale, range=None if limits is None else numbers(limits))
    if step:
        made["step"] = step
    if switchable:
        made["switchable"] = True
    return made


def limits_of(described: Axis) -> tuple[float, float]:
    """For an axis that was given finite limits."""
    low, high = (end for end in described["range"] or () if end is not None)
    return low, high


def extend_down_to(described: Axis, value: float) -> None:
    low, high = limits_of(described)
    described["range"] = [min(low, value), high]


def chart(
    key: str,
    title: str,
    x: Axis,
    y: Axis,
    layers: Sequence[Layer],
    caption: str = "",
    square: bool = False,
) -> Chart:
    drawn = [layer for layer in layers if any(value is not None for value in layer["y"])]
    if any(layer["kind"] == "points" and layer["thinned"] for layer in drawn):
        caption += f" At most {MAX_POINTS} points of each kind are drawn; the numbers use them all."
    return {
        "key": key,
        "title": title,
        "caption": caption.strip(),
        "x": x,
        "y": y,
        "square": square,
        "layers": drawn,
    }


def points(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    labels: Sequence[str] | None = None,
    *,
    colour: Colour = 0,
    marker: int = 0,
    arrow: Arrow | None = None,
    legend: bool = True,
    marks: Sequence[tuple[str, str]] = (),
) -> Layer:
    """`marks` has each point's failure origin and location."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    shown = np.unique(np.linspace(0, len(xs) - 1, min(len(xs), MAX_POINTS)).round().astype(int))
    made: Points = {
        "kind": "points",
        "name": name,
        "x": numbers(xs[shown]),
        "y": numbers(ys[shown]),
        "labels": None if labels is None else [labels[place] for place in shown],
        "colour": colour,
        "marker": marker,
        "arrow": arrow,
        "legend": legend,
        "thinned": len(shown) < len(xs),
    }
    if any(map(any, marks)):
        made["origins"], made["locations"] = ([marks[place][part] for place in shown] for part in (0, 1))
    return made


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    *,
    colour: Colour = "ink",
    dash: Dash = "solid",
    width: float = 2,
    legend: bool = True,
    stands_for: str = "",
) -> Layer:
    made = Line(
        kind="line",
        name=name,
        x=numbers(x),
        y=numbers(y),
        colour=colour,
        dash=dash,
        width=width,
        legend=legend,
    )
    if stands_for:
        made["stands_for"] = stands_for
    return made


def band(name: str, x: ArrayLike, y: ArrayLike, *, colour: Colour = 0, legend: bool = True) -> Layer:
    return {
        "kind": "band",
        "name": name,
        "x": numbers(x),
        "y": numbers(y),
        "colour": colour,
        "legend": legend,
    }


def bars(
    name: str, categories: Sequence[str], y: ArrayLike, labels: Sequence[str], *, colour: Colour
) -> Layer:
    return {
        "kind": "bars",
        "name": name,
        "x": list(categories),
        "y": numbers(y),
        "labels": list(labels),
        "colour": colour,
        "legend": True,
    }


def contour(name: str, x: ArrayLike, y: ArrayLike, values: ArrayLike, scaled_to: ArrayLike) -> Contour:
    """A map of a positive quantity on a logarithmic scale. `values` has a row for each y.

    The colours span `scaled_to`. Maps that are to be compared are all scaled to the values of all.
    """
    exponents = [numbers(row) for row in np.log10(np.maximum(np.asarray(values, dtype=float), 1e-300))]
    every = np.asarray(scaled_to, dtype=float)
    known = np.log10(every[np.isfinite(every) & (every > 0)])
    return {
        "kind": "contour",
        "name": name,
        "x": numbers(x),
        "y": numbers(y),
        "exponents": exponents,
        "exponent_range": numbers([known.min(), known.max()]) if known.size else None,
        "colour": 0,
        "legend": False,
    }


def numbers(values: ArrayLike) -> Values:
    flat = np.asarray(values, dtype=float).tolist()
    return [float(f"{value:.8g}") if math.isfinite(value) else None for value in flat]


def decades(values: ArrayLike, margin: float = 0.1) -> tuple[float, float]:
    """Whole powers of ten that hold the values, with room for their markers."""
    powers = np.log10(np.asarray(values, dtype=float))
    powers = powers[np.isfinite(powers)]
    return 10.0 ** math.floor(powers.min() - margin), 10.0 ** math.ceil(powers.max() + margin)
