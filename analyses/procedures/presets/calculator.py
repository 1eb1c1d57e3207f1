"""A preset's answer as plain data, as text and as a chart."""

import math
from typing import Any

import numpy as np

from analyses.results import charts, formatting
from analyses.results.chart_types import Dash
from models_engine import FitError, Option
from models_engine.presets import Evaluation, Output, Preset

CURVE_POINTS = 80


def describe(evaluation: Evaluation) -> dict[str, Any]:
    """JSON has no infinity: an unlimited life is null, with a flag."""
    values = evaluation.outputs
    return {
        "preset": evaluation.preset.name,
        "inputs": dict(evaluation.inputs),
        "outputs": {
            output.name: {
                "title": output.title,
                "value": None if math.isinf(values[output.name]) else values[output.name],
                "unit": output.unit,
                "unlimited": math.isinf(values[output.name]),
            }
            for output in evaluation.preset.outputs
        },
        "extrapolated": evaluation.extrapolated,
        "warnings": list(evaluation.warnings),
    }


def answers(evaluation: Evaluation) -> list[dict[str, str]]:
    found = [(output, evaluation.outputs[output.name]) for output in evaluation.preset.outputs]
    return [
        {
            "title": output.title,
            "text": formatting.significant(value, 3)
            if output.kind == "number"
            else formatting.cell(value, output.kind),
            "detail": output.unit if math.isfinite(value) else "",
        }
        for output, value in found
    ]


def range_text(preset: Preset) -> str:
    return "; ".join(
        f"{preset.input(covered.input).title} {preset.span(covered)}" for covered in preset.ranges
    )


def preset_chart(evaluation: Evaluation) -> charts.Chart:
    """The first output over the first range, with the other inputs held. A life runs along the bottom."""
    preset, inputs = evaluation.preset, evaluation.inputs
    covered, output = preset.ranges_for(inputs)[0], preset.outputs[0]
    swept, asked = preset.input(covered.input), inputs[covered.input]
    is_life = output.kind == "life"

    def answer(value: float) -> float:
        try:
            return float(preset.formula(**{**inputs, swept.name: value})[output.name])
        except FitError:
            return math.nan

    def trace(start: float, end: float, count: int = CURVE_POINTS) -> tuple[Any, Any]:
        values = np.geomspace(start, end, count)
        results = [answer(value) for value in values]
        return (results, values) if is_life else (values, results)

    others_outside = preset.range_warnings(**{**inputs, swept.name: covered.low})
    name = "Extrapolated" if others_outside else "Within the range"
    dash: Dash = "dash" if others_outside else "solid"
    layers = [charts.line(name, *trace(covered.low, covered.high), colour=0, dash=dash)]
    edge = min(max(asked, covered.low), covered.high)
    if edge != asked:
        layers.append(
            charts.line("Extrapolated", *trace(edge, asked), colour=0, dash="dash", legend=not others_outside)
        )
    if math.isfinite(evaluation.outputs[output.name]):
        layers.append(charts.points("Your input", *trace(asked, asked, 1), colour=1))
    given = charts.axis(_titled(swept))
    found = charts.axis(_titled(output))
    if is_life:
        lives = [life for layer in layers for life in layer["x"] if isinstance(life, float)]
        found = charts.axis(_titled(output), "log", charts.decades(lives, 0.03))
    held = "; ".join(
        f"{option.title}: "
        f"{option.choices.get(inputs[option.name]) or f'{inputs[option.name]:g} {option.unit}'.strip()}"
        for option in preset.inputs
        if option is not swept
    )
    x, y = (found, given) if is_life else (given, found)
    return charts.chart("preset", "S-N curve" if is_life else output.title, x, y, layers, held and f"{held}.")


def _titled(quantity: Option | Output) -> str:
    return f"{quantity.title} ({quantity.unit})" if quantity.unit else quantity.title
