"""The little that a board needs of a result. It is kept beside the result, so that a board reads no more."""

from typing import Any, NotRequired, TypedDict

import numpy as np

from analyses.procedures.covariates import in_words
from analyses.procedures.one_load import plots
from analyses.procedures.one_load.samples import TESTED_LOAD
from analyses.procedures.sn.sn_charts import DESIGN_CURVE, MEDIAN, PART
from analyses.results import formatting
from analyses.results.chart_types import OF_EACH_POINT, Chart, Layer
from analyses.results.inputs import SIMULATED_NOTE
from analyses.results.result_types import KeyFigure, Result, RoundStrength
from analyses.showing.crowds import along_axis
from models_engine.stats.nonparametric import plotting_positions

_MOST_POINTS = 200
_SKETCH_WIDTH, _SKETCH_HEIGHT = 96, 44
_MOST_SKETCHED_LAYERS, _MOST_SKETCHED_POINTS = 12, 40


class Sketch(TypedDict):
    """A thumbnail of the leading chart, as three SVG paths."""

    points: str
    lines: str
    design: str


class Lives(TypedDict):
    """The probability plot of a series at one load. `paper` is empty if too few parts failed for a fit."""

    paper: str
    layers: list[Layer]


class Digest(TypedDict):
    """`layers` are the median, the design curve and the runs of a curve of one series, and else empty.

    `condition` is what that curve and its strengths hold for, such as an Ra.
    """

    figure: KeyFigure | None
    warnings: list[str]
    simulated: bool
    load_quantity: str
    round_strengths: list[RoundStrength]
    layers: list[Layer]
    condition: str
    sketch: Sketch | None
    lives: NotRequired[Lives]
    # Added as an earlier release's result is read, if its method has been corrected since.
    corrected: NotRequired[bool]


def digest_of(result: Result) -> Digest:
    lead = next(iter(result["charts"]), None)
    layers = _curve_layers(lead) if lead else []
    # What a calculator leaves empty, or offers a choice of, is no condition of the curve.
    asked = {name: one for name, one in (result["covariates"] or {}).items() if isinstance(one, float | int)}
    digest = Digest(
        figure=_main_figure(result["key_figures"]),
        warnings=warnings_of(result),
        simulated=result["simulated"],
        load_quantity=result["load_quantity"],
        round_strengths=result["round_strengths"],
        layers=layers,
        condition=in_words(asked) if layers else "",
        sketch=_sketch(lead) if lead else None,
    )
    if lead and lead["key"] in (plots.KEY, plots.LIVES_KEY):
        digest["lives"] = _lives(lead)
        if load := result["statistics"].get(TESTED_LOAD):
            digest["condition"] = f"at {formatting.load(load)} {result['load_unit']}"
    return digest


def _lives(chart: Chart) -> Lives:
    runs: list[Any] = [one for one in chart["layers"] if one["kind"] == "points"]
    if chart["key"] == plots.KEY:
        lines = [one for one in chart["layers"] if one["kind"] == "line" and one["dash"] == "solid"]
        return Lives(paper=chart["y"]["scale"], layers=list(map(_shortened, [*lines, *runs])))
    # Its one failure, if it has any, has no rank yet.
    used = [(life, not one["arrow"]) for one in runs if one["colour"] != "muted" for life in one["x"]]
    shares = (100 * plotting_positions(*map(np.array, zip(*used, strict=True)))[1]).tolist()
    ranked = [{**one, "y": shares} if plots.is_ranked(one) else one for one in runs]
    return Lives(paper="", layers=list(map(_shortened, ranked)))


def _main_figure(figures: list[KeyFigure]) -> KeyFigure | None:
    """The first; but a comparison has one for each series, and then the weakest."""
    of_series = [one for one in figures if one["key"].startswith("design_strength_")]
    return min(of_series, key=lambda one: one["value"] or 0, default=next(iter(figures), None))


def warnings_of(result: Result) -> list[str]:
    """Without the one that a page gives as a badge."""
    return [warning for warning in result["warnings"] if warning != SIMULATED_NOTE]


def _is_design_curve(layer: Layer) -> bool:
    return layer["kind"] == "line" and layer["name"].startswith(DESIGN_CURVE)


def _curve_layers(chart: Chart) -> list[Layer]:
    lines = [one for one in chart["layers"] if one["kind"] == "line"]
    if chart["key"] != "sn" or not any(one["name"] == MEDIAN and "stands_for" not in one for one in lines):
        return []
    whole = [one for one in chart["layers"] if not one["name"].endswith(PART)]
    return [_shortened(one) for one in whole if one["kind"] in ("line", "points")]


def _shortened(layer: Any) -> Any:
    """A line loses the gaps that draw nothing, and a large cloud of points is thinned."""
    y = layer["y"]
    if layer["kind"] == "line":
        kept = [place for place, value in enumerate(y) if value or (place and y[place - 1])]
        return {**layer, **{name: [layer[name][place] for place in kept] for name in "xy"}}
    step = 1 + (len(y) - 1) // _MOST_POINTS
    thinned = {name: layer[name] and layer[name][::step] for name in OF_EACH_POINT if name in layer}
    return {**layer, **thinned, "thinned": layer["thinned"] or step > 1}


def _sketch(chart: Chart) -> Sketch | None:
    paths = {"points": "", "lines": "", "design": ""}
    drawn = [one for one in chart["layers"] if one["kind"] == "points" or one["kind"] == "line"]
    for layer in drawn[:_MOST_SKETCHED_LAYERS]:
        x = _SKETCH_WIDTH * along_axis(chart, "x", layer["x"])
        y = _SKETCH_HEIGHT * (1 - along_axis(chart, "y", layer["y"]))
        step = 1 + int(np.isfinite(x + y).sum()) // _MOST_SKETCHED_POINTS
        spots = [f"{a:.1f} {b:.1f}" if np.isfinite(a + b) else "" for a, b in zip(x, y, strict=True)][::step]
        if layer["kind"] == "points":
            paths["points"] += "".join(f"M{spot}h0" for spot in spots if spot)
            continue
        pen_is_down = [False, *map(bool, spots)]
        strokes = (
            f"{'L' if down else 'M'}{spot}" for spot, down in zip(spots, pen_is_down, strict=False) if spot
        )
        paths["design" if _is_design_curve(layer) else "lines"] += "".join(strokes)
    return Sketch(points=paths["points"], lines=paths["lines"], design=paths["design"]) if drawn else None
