"""The dashboard of a staircase, which has outcomes and need not have lives."""

from typing import Any

import numpy as np

from analyses.procedures.fitting import stored_fit
from analyses.procedures.procedure import CONFIDENCE, SURVIVAL, Findings, Options, Report
from analyses.procedures.sn import sn_charts
from analyses.procedures.sn.curve_procedure import CurveProcedure
from analyses.procedures.sn.iso_limit import IsoComparison
from analyses.results import charts, formatting, key_figures
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs
from analyses.results.key_figures import design_promise
from analyses.results.result_types import KeyFigure, Result, RoundStrength, StoredFit
from analyses.results.tables import parameter_table
from models_engine import MODELS, Column, Curve, Table
from models_engine.life.staircase import ISO_STATISTIC, StaircaseCurve
from models_engine.stats.levels import group_levels
from specimens.quantities import Quantity

NEXT_STEP = "Next step"


class StaircaseProcedure(CurveProcedure):
    needs_lives = False
    finds = {"load": "Endurance limit"}

    def __init__(self) -> None:
        super().__init__(MODELS["staircase"])
        self.options = (*self.model.options, SURVIVAL, CONFIDENCE)

    def calculator_start(self, result: Result) -> dict[str, Any]:
        """At a survival that the key figures do not already give."""
        cycles = f"{result['statistics'].get('runout_cycles', 1e7):.0f}"
        return {"find": "load", "cycles": cycles, "survival": "99"}

    def curve(self, inputs: Inputs, options: Options, seed: int, stored: StoredFit | None = None) -> Curve:
        return super().curve(
            inputs, {**options, "runout_cycles": _stated_count(inputs, options)}, seed, stored
        )

    def usable(self, inputs: Inputs, options: Options) -> Inputs:
        """A failure in the grip must not pass for the count at which the lab stops its tests.

        Where that count is stated, the model itself leaves out whatever ended well before it.
        """
        if _stated_count(inputs, options):
            return inputs
        return inputs.with_columns(excluded=(inputs.stopped_by_grip | inputs.runs["excluded"]).tolist())

    def left_out_warnings(self, inputs: Inputs, options: Options) -> list[str]:
        if not (left_out := len(inputs.included()) - len(self.usable(inputs, options).included())):
            return []
        return [
            f"Left out: {formatting.count(left_out, 'test')} that broke in the grip, which shows neither a "
            "failure nor a survival to the run-out count."
        ]

    def describe(self, curve: Curve, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        assert isinstance(curve, StaircaseCurve)
        survival, confidence, intervals = options["survival"], options["confidence"], curve.intervals()
        design, unit = curve.limit(survival, confidence), inputs.quantity.unit
        label = formatting.design_label(survival, confidence)
        low, high = map(formatting.load, intervals["endurance_limit"])
        at = f" at {formatting.cycles(curve.runout_cycles)}" if curve.runout_cycles else ""
        iso = IsoComparison.of(curve, unit, survival, confidence)
        # The curve's own figure is at R90/C95, and the result's is at the levels that were asked for.
        statistics = {name: value for name, value in curve.statistics.items() if name != ISO_STATISTIC}
        onward = (
            f"Test the next specimen at {formatting.load(curve.next_load)} {unit} to keep to the staircase. "
        )
        summary = (
            f"The endurance limit{at} is a {inputs.quantity.title.lower()} of "
            f"{formatting.load(curve.limit())} {unit} "
            f"(95 % interval {low} to {high}). The {label} design value is {formatting.load(design)} {unit}. "
            f"{onward if curve.keeps_the_rule else ''}{iso.sentence()}"
        )
        return Findings(
            summary=summary,
            method_note=curve.method_note,
            key_figures=_key_figures(curve, inputs.quantity, survival, confidence, iso),
            headline=f"{design_promise(survival, confidence)}.",
            round_strengths=_at_the_runout_count(curve, design),
            parameters=curve.parameters,
            intervals=intervals,
            log_likelihood=curve.log_likelihood,
            statistics=statistics | iso.statistics(),
            warnings=[*self.left_out_warnings(inputs, options), *curve.warnings],
            charts=[_up_and_down(curve, inputs.included()), _probability_chart(curve, inputs, confidence)],
            tables=[
                parameter_table(self.parameters, curve.parameters, intervals, inputs.quantity),
                iso.table(),
                _limit_table(curve, survival, confidence),
            ],
            covariates={},
            fit=stored_fit(curve),
        )


def _stated_count(inputs: Inputs, options: Options) -> Any:
    return options.get("runout_cycles") or inputs.series[0].get("runout_limit")


def _key_figures(
    curve: StaircaseCurve, quantity: Quantity, survival: float, confidence: float, iso: IsoComparison
) -> list[KeyFigure]:
    at = quantity.title.lower()
    if curve.runout_cycles:
        at += f" at {formatting.round_cycles(curve.runout_cycles)}"
    design, unit = curve.limit(survival, confidence), quantity.unit
    title = f"Design endurance limit {formatting.design_label(survival, confidence)}"
    below = "below the tested loads" if 0 < design < curve.load_range[0] else ""
    spread = key_figures.interval(curve.intervals()["endurance_limit"], formatting.load)
    step = key_figures.load("next_load", "Next step of the staircase", curve.next_load, unit)
    # Loads on no ladder have no limit after ISO 12107. They were often chosen to find this estimate.
    third = iso.key_figure()
    if not (iso.iso or curve.keeps_the_rule) and _has_scatter(curve) and survival != 0.5:
        words = f"Estimate for {formatting.percent(survival)} survival"
        third = key_figures.load("estimate", words, curve.limit(survival), unit, "with no confidence bound")
    return [
        key_figures.load("design_strength", title, design, unit, at, below),
        key_figures.load("endurance_limit", "Median endurance limit", curve.limit(), unit, spread),
        third,
        *([step] if curve.keeps_the_rule else []),
    ]


def _at_the_runout_count(curve: StaircaseCurve, design: float) -> list[RoundStrength]:
    if not curve.runout_cycles:
        return []
    return [
        RoundStrength(
            cycles=float(curve.runout_cycles),
            median=float(curve.limit()),
            design=float(design) or None,
            extrapolated=bool(design < curve.load_range[0]),
        )
    ]


def _has_scatter(curve: StaircaseCurve) -> bool:
    return len(curve.parameters) > 1


def _up_and_down(curve: StaircaseCurve, used: Inputs) -> Chart:
    last = len(used) + 1
    layers = [charts.line("Endurance limit", [0.5, last + 0.5], [curve.limit()] * 2, width=1.5)]
    if curve.keeps_the_rule:
        layers.append(charts.points(NEXT_STEP, [last], [curve.next_load], colour=1, marker=3))
    return sn_charts.sequence_chart(used, layers)


def _probability_chart(curve: StaircaseCurve, inputs: Inputs, confidence: float) -> Chart:
    loads = curve.runs.stress[curve.used]
    levels = group_levels(loads)
    sizes = np.bincount(levels)
    failures = np.bincount(levels, curve.broke)
    labels = [f"{failed:.0f} of {size} failed" for failed, size in zip(failures, sizes, strict=True)]
    shares = np.array([0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99])
    bound = [curve.limit(1 - share, confidence) or np.nan for share in shares]
    layers = [
        charts.line(
            f"Lower bound, {formatting.percent(confidence)} confidence", bound, 100 * shares, colour=1
        )
    ]
    if _has_scatter(curve):
        grid = np.linspace(np.nanmin([*bound, loads.min()]), loads.max() * 1.05, 80)
        layers.append(charts.line("Estimate", grid, 100 * curve.failure_probability(grid)))
    layers.append(charts.points("Tested", np.bincount(levels, loads) / sizes, 100 * failures / sizes, labels))
    x_axis, y_axis = (
        charts.axis(inputs.quantity.label),
        charts.axis("Chance of failure (%)", limits=(-4, 104)),
    )
    return charts.chart(
        "failure_probability", "Chance of failure before the run-out count", x_axis, y_axis, layers
    )


def _limit_table(curve: StaircaseCurve, survival: float, confidence: float) -> Table:
    rows = []
    for share in sorted({0.5, 0.9, 0.95, 0.99, survival}):
        estimate = curve.limit(share) if share == 0.5 or _has_scatter(curve) else None
        bound = curve.limit(share, confidence)
        rows.append((share, estimate, bound, "extrapolated" if bound < curve.load_range[0] else ""))
    columns = (
        Column("survival", "Survival", "percent"),
        Column("limit", "Estimate", "load"),
        Column("design", f"With {formatting.percent(confidence)} confidence", "load"),
        Column("range", "", "text"),
    )
    return Table("design_strength", "Endurance limit by survival", columns, tuple(rows))
