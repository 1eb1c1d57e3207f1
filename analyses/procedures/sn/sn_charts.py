"""Load against life: the runs, the median curve, and the P-S-N family."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.procedures.covariates import Condition
from analyses.results import charts, formatting
from analyses.results.chart_types import Arrow, Chart, Colour, Layer
from analyses.results.inputs import Inputs
from models_engine import Curve

PERCENTILE_COLOURS: dict[float, Colour] = {0.1: 2, 0.5: "ink", 0.9: 3, 0.99: 4}
DASHED = "Curves are dashed outside the tested range."
MEDIAN, DESIGN_CURVE = "Median", "Design curve"
# Ends the name of a layer that shows only a part of the load, such as the elastic strain.
PART = " part"
# Where the colour stands for the series, the width tells its two curves apart.
MEDIAN_WIDTH, DESIGN_WIDTH = 1.2, 3


def sn_frame(key: str, title: str, inputs: Inputs, layers: list[Layer], caption: str = "") -> Chart:
    life_axis = charts.axis("Life N (cycles)", "log", charts.decades(inputs.cycles, 0.15))
    load_axis = charts.axis(inputs.quantity.label, "log", load_limits(inputs), switchable=True)
    return charts.chart(key, title, life_axis, load_axis, layers, caption)


def load_limits(inputs: Inputs) -> tuple[float, float]:
    low, high = inputs.load.min(), inputs.load.max()
    margin = max((high / low) ** 0.18, 1.04)
    return low / margin, high * margin


def run_layers(inputs: Inputs, name: str = "", colour: Colour = 0, marker: int = 0) -> list[Layer]:
    """With a `name`, the runs share one legend entry, as one series among several."""
    layers: list[Layer] = []
    for part, shade, prefix in ((inputs.included(), colour, ""), (inputs.excluded(), "muted", "Excluded")):
        for runout, title in ((False, "Failure"), (True, "Run-out")):
            runs = part.where(part.runout == runout)
            layer = charts.points(
                f"{prefix} {title.lower()}" if prefix else name or title,
                runs.cycles,
                runs.load,
                runs.labels(),
                colour=shade,
                marker=marker,
                arrow="right" if runout else None,
                legend=not (name and (prefix or (runout and not part.runout.all()))),
                marks=runs.failure_marks(),
            )
            layers.append(layer)
    return layers


def outcome_layers(x: NDArray[Any], y: NDArray[Any], runs: Inputs, arrow: Arrow) -> list[Layer]:
    """A point for each run, with the run-outs marked by `arrow`."""
    layers: list[Layer] = []
    for name, kept, own_arrow in (("Failure", ~runs.runout, None), ("Run-out", runs.runout, arrow)):
        own = runs.where(kept)
        marks = own.failure_marks()
        layers.append(charts.points(name, x[kept], y[kept], own.labels(), arrow=own_arrow, marks=marks))
    return layers


def runs_chart(inputs: Inputs) -> Chart:
    """The runs alone, for when there is no curve."""
    if None in inputs.runs["cycles"]:
        return sequence_chart(inputs)
    return sn_frame("sn", "S-N data", inputs, run_layers(inputs))


def sequence_chart(inputs: Inputs, further: Sequence[Layer] = ()) -> Chart:
    """Load in the order of testing, as a staircase is drawn."""
    order, loads = np.arange(1, len(inputs) + 1), inputs.load
    shown = slice(-charts.MAX_POINTS, None)
    layers = [charts.line("Order", order[shown], loads[shown], colour="muted", width=1, legend=False)]
    layers += outcome_layers(order, loads, inputs, "none")
    x_axis = charts.axis("Test number", limits=(0.3, len(order) + 1.7), step=1 + len(order) // 20)
    return charts.chart(
        "up_and_down", "Up-and-down chart", x_axis, charts.axis(inputs.quantity.label), [*layers, *further]
    )


def dashed_part(tested: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The points outside the tests, and the nearest tested ones, so that a curve has no gap."""
    return np.convolve(~tested, [1, 1, 1])[1:-1] > 0 if len(tested) else tested


def curve_layers(
    curve: Curve,
    inputs: Inputs,
    name: str,
    *,
    colour: Colour = "ink",
    width: float = 2,
    tested_by: Inputs | None = None,
    legend: bool = True,
    stands_for: str = "",
    **asked: Any,
) -> list[Layer]:
    """One curve across the chart of `inputs`. `asked` goes to `Curve.life`.

    It is solid over the loads of `tested_by`, or else of all its runs.
    """
    lowest, highest = curve.load_range if tested_by is None else (tested_by.load.min(), tested_by.load.max())
    loads = np.unique(np.concatenate([np.geomspace(*load_limits(inputs), 60), [lowest, highest]]))
    lives = curve.life(loads, **asked)
    if np.isinf(lives).any() or (curve.bounds_across_models and "confidence" in asked):
        # Towards an endurance limit a curve turns flat, and a grid of loads would step over the turn.
        long_lives = np.geomspace(*charts.decades(inputs.cycles, 0.15), 40)
        strengths = curve.strength(long_lives, **asked)
        loads, lives = np.append(loads, strengths), np.append(lives, long_lives)
        order = np.lexsort((-lives, loads))
        loads, lives = loads[order], lives[order]
    drawable = np.isfinite(lives) & (lives > 0) & (loads > 0)
    loads, lives = loads[drawable], lives[drawable]
    tested = (loads >= lowest) & (loads <= highest) & (lives <= curve.runs.cycles.max())
    beyond = dashed_part(tested)
    style: dict[str, Any] = {"colour": colour, "width": width, "stands_for": stands_for}
    return [
        charts.line(name, lives, np.where(tested, loads, np.nan), legend=legend, **style),
        charts.line(
            name,
            lives,
            np.where(beyond, loads, np.nan),
            dash="dash",
            legend=legend and not tested.any(),
            **style,
        ),
    ]


def overlay_chart(
    inputs: Inputs,
    curves: Sequence[tuple[Condition, Curve | None]],
    caption: str,
    levels: tuple[float, float] | None = None,
) -> Chart:
    """Several series, each with its median curve if it has one. With `levels`, also its design curve."""
    layers = []
    for style, (condition, curve) in enumerate(curves):
        look: dict[str, Any] = {"colour": style, "tested_by": condition.inputs.included(), "legend": False}
        look |= condition.covariates
        if curve is not None:
            layers += curve_layers(
                curve, inputs, condition.name, width=MEDIAN_WIDTH, stands_for=MEDIAN, **look
            )
        if curve is not None and levels and curve.has_scatter:
            look |= {"survival": levels[0], "confidence": levels[1], "stands_for": design_curve_name(*levels)}
            layers += curve_layers(curve, inputs, condition.name, width=DESIGN_WIDTH, **look)
        layers += run_layers(condition.inputs, condition.name, style, style)
    chart = sn_frame("sn", "S-N curves", inputs, layers, f"{caption} {DASHED}")
    _bring_into_view(chart, layers, inputs)
    return chart


def design_curve_name(survival: float, confidence: float) -> str:
    return f"{DESIGN_CURVE} {formatting.design_label(survival, confidence)}"


def sn_chart(curve: Curve, condition: Condition, survival: float, confidence: float) -> Chart:
    inputs, covariates = condition.inputs, condition.covariates
    title, median = f"S-N curve{condition.suffix}", curve_layers(curve, inputs, MEDIAN, **covariates)
    if not curve.has_scatter:
        return sn_frame("sn", title, inputs, median + run_layers(inputs), DASHED)
    loads = np.geomspace(*curve.load_range, 40)
    low, high = np.clip(curve.band(loads, **covariates), 1e-3, 1e15)
    band = charts.band(f"{curve.band_name}, 95 %", np.append(low, high[::-1]), np.append(loads, loads[::-1]))
    return _with_design_curve("sn", title, curve, condition, [band, *median], DASHED, survival, confidence)


def psn_chart(curve: Curve, condition: Condition, survival: float, confidence: float) -> Chart:
    inputs, covariates, layers = condition.inputs, condition.covariates, []
    for share, colour in PERCENTILE_COLOURS.items():
        name = f"{formatting.percent(share)} survival"
        layers += curve_layers(curve, inputs, name, colour=colour, width=1.5, survival=share, **covariates)
    caption = "Percentile curves are best estimates. The design curve is a confidence bound."
    if curve.bounds_across_models:
        caption += " It allows for not knowing which model is true."
    title, caption = f"P-S-N curves{condition.suffix}", f"{caption} {DASHED}"
    return _with_design_curve("psn", title, curve, condition, layers, caption, survival, confidence)


def _with_design_curve(
    key: str,
    title: str,
    curve: Curve,
    condition: Condition,
    layers: list[Layer],
    caption: str,
    survival: float,
    confidence: float,
) -> Chart:
    inputs, asked = condition.inputs, {"survival": survival, "confidence": confidence, **condition.covariates}
    name = design_curve_name(survival, confidence)
    design = curve_layers(curve, inputs, name, colour=1, width=DESIGN_WIDTH, **asked)
    chart = sn_frame(key, title, inputs, [*layers, *design, *run_layers(inputs)], caption)
    _bring_into_view(chart, design, inputs)
    # The life axis gains a decade if the design life at the highest test would be off it.
    if curve.life(inputs.included().load.max(), **asked) < (shortest := charts.limits_of(chart["x"])[0]):
        charts.extend_down_to(chart["x"], shortest / 10)
    return chart


def _bring_into_view(chart: Chart, curves: list[Layer], inputs: Inputs) -> None:
    """Where a design curve levels off is what a part is sized from, so the load axis reaches down to it."""
    lowest = min((y for layer in curves for y in layer["y"] if y), default=np.inf)
    if lowest > 0.6 * inputs.load.min():
        charts.extend_down_to(chart["y"], 0.98 * lowest)
