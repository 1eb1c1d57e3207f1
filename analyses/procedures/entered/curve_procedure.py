"""The page of an entered curve. It has no runs, so that damage sums and checks can share it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from analyses.procedures import prediction
from analyses.procedures.entered import drawing
from analyses.procedures.entered.entry import ENTERED, OPTIONS, Entry, parse_entry
from analyses.procedures.fitting import stored_fit
from analyses.procedures.prediction import Prediction, Predictor, Question
from analyses.procedures.procedure import Findings, Options, Procedure, Report
from analyses.results import charts, formatting, key_figures
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs
from analyses.results.result_types import KeyFigure, StoredFit
from analyses.results.tables import unit_text
from models_engine import Column, Curve, Table
from models_engine.conventions.weld_classes import CLASS_CYCLES
from models_engine.entered import EnteredCurve
from models_engine.entered.building import PARAMETERS

_USUAL_LIFE = 1e6
_OTHER_SURVIVALS = (0.5, 0.9, 0.99)


class EnteredCurveProcedure(Procedure):
    name = ENTERED
    title = "Entered curve"
    summary = (
        "A curve from a specification, a handbook or a weld class, for damage sums and for checking tests. "
        "Nothing is fitted."
    )
    columns = ()
    options = OPTIONS
    parameters = PARAMETERS
    gives_curve = True
    is_entered = True
    calculator_note = "From the entered curve, which has no confidence bound."

    def parse_options(self, given: Options) -> dict[str, Any]:
        return parse_entry(given)

    def takes(self, series: int, options: Options) -> bool:
        return series == 0

    def require_runs(self, inputs: Inputs) -> None:
        """It needs none."""

    def inputs_of(self, options: Options) -> Inputs:
        return replace(Inputs.of_no_runs(), load_quantity=options["load_quantity"])

    def curve(self, inputs: Inputs, options: Options, seed: int, stored: StoredFit | None = None) -> Curve:
        return Entry.of(options).curve

    def predictor(
        self, inputs: Inputs, options: Options, seed: int, stored: StoredFit | None = None
    ) -> Predictor:
        entry = Entry.of(options)
        return Predictor(entry.curve.parameters, partial(_answer, entry), entry.curve, entry.curve.warnings)

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        entry = Entry.of(options)
        curve, figures = entry.curve, _key_figures(entry)
        life = formatting.round_cycles(_quoted_life(entry))
        strength = f"{figures[0]['text']} {entry.quantity.unit} at {life}"
        return Findings(
            summary=f"{entry.described} It gives {strength}.",
            method_note=entry.method_note,
            key_figures=figures,
            headline=entry.described,
            parameters=curve.parameters,
            warnings=[*curve.warnings, *(entry.points.conversions if entry.points else ())],
            charts=[_chart(entry)],
            tables=[*_design_tables(entry), *_points_table(entry), _parameter_table(entry)],
            covariates={},
            fit=stored_fit(curve),
            quantity=entry.quantity,
        )


def _answer(entry: Entry, question: Question) -> Prediction:
    """The usual notes speak of tests, and this curve has none."""
    found = prediction.answer(entry.curve, entry.quantity, (), question)
    life = found.value if question.cycles is None else question.cycles
    notes = ["The entered curve counts no damage at this load."] if math.isinf(life) else []
    outside = entry.curve.range_warnings(cycles=life)
    return replace(found, extrapolated=bool(outside), warnings=(*outside, *notes, *entry.curve.warnings))


def _quoted_life(entry: Entry) -> float:
    curve = entry.curve
    if entry.is_weld_class:
        return CLASS_CYCLES
    if not curve.range_warnings(cycles=_USUAL_LIFE):
        return _USUAL_LIFE
    return float(np.clip(_USUAL_LIFE, curve.corner_cycles[0], curve.corner_cycles[-1]))


def _key_figures(entry: Entry) -> list[KeyFigure]:
    curve, unit, life = entry.curve, entry.quantity.unit, _quoted_life(entry)
    given, measure = curve.parameters, entry.quantity.title.lower()
    title = f"Entered strength at {formatting.round_cycles(life)}"
    slope_detail = "mean over the table" if curve.is_table else ""
    if curve.knee_cycles and "lower_slope" in given:
        slope_detail = f"{given['lower_slope']:g} below the knee"
    figures = [
        key_figures.load("strength", title, curve.strength(life), unit, measure),
        key_figures.figure("slope", "Slope k", given["slope"], "", slope_detail, write=formatting.load),
    ]
    if curve.knee_cycles:
        details = [f"at {formatting.round_cycles(curve.knee_cycles)}"]
        if "cutoff_load" in given:
            details.append(f"cut-off at {formatting.load(given['cutoff_load'])} {unit}")
        title = "Knee" if "lower_slope" in given else "Endurance limit"
        figures.append(key_figures.load("knee_load", title, given["knee_load"], unit, *details))
    scatter = "no scatter entered" if curve.sigma is None else f"scatter of lg N {curve.sigma:g}"
    percent = 100 * curve.survival
    return [*figures, key_figures.figure("survival", "Survival", percent, "%", scatter, write="{:g}".format)]


def _survivals(curve: EnteredCurve) -> list[float]:
    """Its own comes first."""
    return list(dict.fromkeys([curve.survival, *(() if curve.sigma is None else _OTHER_SURVIVALS)]))


def _chart(entry: Entry) -> Chart:
    lives = drawing.life_limits(entry.curve)
    layers = drawing.curve_layers(entry, lives, width=2.5)
    for colour, survival in enumerate(_survivals(entry.curve)[1:], 2):
        layers += drawing.curve_layers(entry, lives, survival, colour, 1.2)
    if points := entry.points:
        layers.append(charts.points("Entered points", points.cycles, points.loads, colour="ink", marker=2))
    caption = "The curve was entered, and not fitted to tests here."
    return drawing.frame("entered_curve", "Entered S-N curve", entry, lives, layers, caption)


def _design_tables(entry: Entry) -> list[Table]:
    curve, survivals = entry.curve, _survivals(entry.curve)
    names = [f"{formatting.percent(one)} survival" for one in survivals]
    names[0] += ", as entered"
    low, high = drawing.life_limits(curve)
    powers = 10.0 ** np.arange(round(math.log10(low)), round(math.log10(high)) + 1)
    lives = sorted({*powers.tolist(), _quoted_life(entry)})
    lives = [life for life in lives if not curve.range_warnings(cycles=life)]
    steps = np.geomspace(*curve.load_range, 9)[1:-1]
    loads = sorted({float(f"{load:.3g}") for load in steps}, reverse=True)
    by_life = (
        Column("cycles", "Life", "life"),
        *(Column(f"load_{100 * one:g}", name, "load") for one, name in zip(survivals, names, strict=True)),
    )
    by_load = (
        Column("load", entry.quantity.title, "load"),
        *(Column(f"life_{100 * one:g}", name, "life") for one, name in zip(survivals, names, strict=True)),
    )
    return [
        Table(
            "design_strength",
            f"{entry.quantity.title} at a life, on the entered curve",
            by_life,
            tuple((life, *(curve.strength(life, one) for one in survivals)) for life in lives),
        ),
        Table(
            "design_life",
            "Life at a load, on the entered curve",
            by_load,
            tuple((load, *(curve.life(load, one) for one in survivals)) for load in loads),
        ),
    ]


def _points_table(entry: Entry) -> list[Table]:
    if (points := entry.points) is None:
        return []
    columns = (
        Column("load", entry.quantity.title, "load"),
        Column("cycles", "Life", "count", "cycles"),
        Column("slope", "Slope k to the next", "ratio"),
    )
    between = entry.curve.slopes[1:-1]
    level = ["level"] * (len(points.loads) - len(between) - 1)
    rows = tuple(zip(points.loads, points.cycles, [*between, *level, None], strict=True))
    return [Table("entered_points", "The entered points", columns, rows)]


def _parameter_table(entry: Entry) -> Table:
    columns = (Column("parameter", "Parameter", "text"), Column("value", "Value", "number"))
    rows = []
    for one in (one for one in PARAMETERS if one.name in entry.curve.parameters):
        unit = unit_text(one.unit, entry.quantity)
        title = f"{one.title} {one.symbol.replace('_', '')}".strip() + (f" ({unit})" if unit else "")
        title += ", mean over the table" if entry.points and one.name == "slope" else ""
        rows.append((title, entry.curve.parameters[one.name]))
    return Table("parameters", "Parameters of the entered curve", columns, tuple(rows))


ENTERED_CURVE = EnteredCurveProcedure()
