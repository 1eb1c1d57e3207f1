"""Charts that only some models have."""

from typing import Any

import numpy as np

from analyses.procedures.covariates import Condition
from analyses.procedures.sn import sn_charts
from analyses.results import formatting
from analyses.results.chart_types import Chart, Layer
from analyses.results.charts import limits_of, line, points
from models_engine import Curve


def own_charts(curve: Curve, condition: Condition) -> list[Chart]:
    return [*_level_by_level(curve, condition), *_life_parts(curve, condition)]


def _frame(key: str, title: str, condition: Condition, layers: list[Layer], caption: str) -> list[Chart]:
    inputs = condition.inputs
    return (
        [sn_charts.sn_frame(key, title, inputs, layers + sn_charts.run_layers(inputs), caption)]
        if layers
        else []
    )


def _level_by_level(curve: Any, condition: Condition) -> list[Chart]:
    found = curve.level_by_level().lines if hasattr(curve, "level_by_level") else ()
    layers = []
    for colour, one in zip((2, 1, 3, 4), [one for one in found if one.confidence == 0.95], strict=False):
        name = formatting.design_label(one.survival, one.confidence)
        ends = np.array([min(one.stress), max(one.stress)])
        layers.append(line(name, 10 ** (one.a + one.b * np.log10(ends)), ends, colour=colour, width=1.5))
        layers.append(points(name, one.cycles, one.stress, colour=colour, marker=2, legend=False))
    caption = "Triangles are each level's lower limit. Lines are fitted through them, after Li et al. (2017)."
    return _frame("level_by_level", "Level-by-level design lines", condition, layers, caption)


def _life_parts(curve: Curve, condition: Condition) -> list[Chart]:
    loads = np.geomspace(condition.inputs.load.min(), condition.inputs.load.max(), 40)
    parts = curve.life_parts(loads, **condition.covariates)
    if not parts:
        return []
    layers = [
        line(name.capitalize(), lives, loads, colour=place, width=1.5)
        for place, (name, lives) in enumerate(parts.items(), 1)
    ]
    layers.append(line("Their sum", curve.life(loads, **condition.covariates), loads))
    (chart,) = _frame("life_parts", f"Stages of life{condition.suffix}", condition, layers, "")
    shortest = min(x for layer in chart["layers"] if layer["kind"] != "bars" for x in layer["x"] if x)
    chart["x"]["range"] = [10.0 ** max(np.floor(np.log10(shortest)), 0), limits_of(chart["x"])[1]]
    return [chart]
