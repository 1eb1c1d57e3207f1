"""Several series side by side: what finish and treatment do to life."""

from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from analyses.procedures import fitting
from analyses.procedures.agreement import agreement_chart
from analyses.procedures.covariates import categories_of
from analyses.procedures.procedure import CONFIDENCE, SURVIVAL, Findings, Options, Procedure, Report
from analyses.procedures.roughness.procedure import CHART_LOAD, SKIP_MISSING_RA, RoughnessProcedure
from analyses.procedures.series import series_values
from analyses.procedures.sn import design, sn_charts
from analyses.results import charts, formatting
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs
from analyses.results.result_types import Result, StoredFit
from models_engine import MODELS, Curve, FitError, Option, Table
from models_engine.life.series_difference.parallel_lines import fit_parallel_lines
from models_engine.roughness.covariates import RA, TREATMENT
from models_engine.roughness.factors import gain_row, gain_table
from models_engine.roughness.treatments import code_treatments, order_treatments
from models_engine.runs import read_runs
from models_engine.stats.levels import group_levels
from specimens.importing.text import listed

REFERENCE_LIFE = Option(
    "reference_life",
    "Life to compare strengths at",
    "number",
    None,
    "Left empty, it is a round life that most of the series reach.",
    minimum=1,
    maximum=1e15,
    unit="cycles",
)
_ROUGHNESS = RoughnessProcedure(MODELS["roughness_power_law"])
_MOST_LOADS = 12
_COMPARED_AT = {"load": "compared_at_load", "cycles": "compared_at_cycles"}
_KEPT_CHARTS = ("life_against_ra", "life_map")
_KEPT_TABLES = ("parameters", "ks", "treatment_gain")


class SeriesComparison(Procedure):
    name = "compare_series"
    title = "Compare series"
    summary = (
        "Curves overlaid, mean life by load and finish, life over roughness, and the gain from a treatment."
    )
    reference = _ROUGHNESS.reference
    equation = _ROUGHNESS.equation
    parameters = _ROUGHNESS.parameters
    options = (CHART_LOAD, SKIP_MISSING_RA, REFERENCE_LIFE, SURVIVAL, CONFIDENCE)
    pools_series = True
    gives_curve = True
    calculator_note = "From one roughness model of all the series, and not from their own curves."

    def calculator_start(self, result: Result) -> dict[str, Any]:
        """The load and the life that the series are compared at."""
        return {
            name: f"{result['statistics'][key]:.10g}"
            for name, key in _COMPARED_AT.items()
            if key in result["statistics"]
        }

    def check(self, inputs: Inputs, options: Options) -> None:
        super().check(inputs, options)
        if len(inputs.included().by_series()) < 2:
            raise FitError("A comparison needs two or more series that have runs.")

    def curve(self, inputs: Inputs, options: Options, seed: int, stored: StoredFit | None = None) -> Curve:
        return _ROUGHNESS.curve(inputs, options, seed, stored)

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        self.check(inputs, options)
        used, done = inputs.included(), count()

        def recommended(runs: Inputs) -> Curve:
            report(0.5 * next(done) / len(inputs.series))
            return fitting.compare_runs(runs, seed).curve

        curves = fitting.own_curves(inputs, recommended)
        warnings = [f"“{one.name}” gives no curve of its own." for one, curve in curves if curve is None]
        warnings += _of_own_curves(curves)
        load = options["chart_load"] or series_values.common_load(curves, used)
        levels = options["survival"], options["confidence"]
        at_load = series_values.lives_at(curves, load, levels)
        at_life = series_values.strengths_at_a_common_life(curves, levels, options.get(REFERENCE_LIFE.name))
        overlay = sn_charts.overlay_chart(
            inputs, curves, "Each series has its own recommended curve.", levels
        )
        try:
            found = _ROUGHNESS.find(
                inputs, {**options, "chart_load": load}, seed, lambda share: report(0.5 + share / 2)
            )
        except FitError as error:
            found = Findings("", "Each series is fitted alone.")
            if _is_about_roughness(used, options):
                found.warnings.append(f"Roughness is left out. {error}")
            found.tables += _gain_without_roughness(used, seed, found.warnings)
            ranking = series_values.ranking(at_load, at_life, inputs.quantity)
            found.summary = " ".join([ranking, *_gain_sentences(found.tables)])
        else:
            found.summary += (
                " That is from one roughness model of all the series; the tables give each one's own curve."
            )
        own_charts = [chart for chart in found.charts if chart["key"] in _KEPT_CHARTS]
        own_tables = [table for table in found.tables if table.key in _KEPT_TABLES]
        return replace(
            found,
            key_figures=series_values.strength_figures(at_life, levels, inputs.quantity),
            headline=series_values.strength_headline(at_life, inputs.quantity),
            statistics={**found.statistics, "compared_at_load": load, "compared_at_cycles": at_life.given},
            warnings=[*found.warnings, *warnings],
            charts=[
                overlay,
                *own_charts[:1],
                _mean_lives(used),
                *own_charts[1:],
                *_own_curve_charts(curves, at_life, levels),
            ],
            tables=[at_load.table, at_life.table, *own_tables],
        )


def _is_about_roughness(used: Inputs, options: Options) -> bool:
    """The user set one of its options, or the series differ in finish or in Ra."""
    if options[CHART_LOAD.name] or options[SKIP_MISSING_RA.name]:
        return True
    known = [[ra for ra in own.values_of(RA.name) if ra] for _, own in used.by_series()]
    spans = [(min(values), max(values)) for values in known if values]
    are_apart = bool(spans) and max(low for low, _ in spans) > min(high for _, high in spans)
    return are_apart or len({name.casefold() for name in used.per_run("finish") if name}) > 1


def _of_own_curves(curves: series_values.Curves) -> list[str]:
    """Each warning once, after the series that it holds for."""
    concerned: dict[str, list[str]] = {}
    for one, curve in curves:
        for warning in curve.warnings if curve else ():
            concerned.setdefault(warning, []).append(f"“{one.name}”")
    return [f"{listed(names, 4)}: {warning}" for warning, names in concerned.items()]


def _own_curve_charts(
    curves: series_values.Curves, at_life: series_values.Reading, levels: series_values.Levels
) -> list[Chart]:
    """The P-S-N curves of the weakest series, and how well each series' curve estimates its runs."""
    fitted = [(one, curve) for one, curve in curves if curve]
    if not fitted:
        return []
    order = {name: place for place, (name, _) in enumerate(at_life.ranked())}
    weakest, its_curve = min(fitted, key=lambda pair: order.get(pair[0].name, len(order)))
    runs = [one.inputs.included() for one, _ in fitted]
    agreement = agreement_chart(
        np.concatenate([curve.life(own.load) for own, (_, curve) in zip(runs, fitted, strict=True)]),
        np.concatenate([own.cycles for own in runs]),
        np.concatenate([own.runout for own in runs]),
        [label for own in runs for label in own.labels()],
        "Each run is estimated by its own series' curve, so this is no independent check.",
        groups=[name for own in runs for name in own.series_of_runs()],
        marks=[mark for own in runs for mark in own.failure_marks()],
    )
    if not its_curve.has_scatter:
        return [agreement]
    psn = sn_charts.psn_chart(its_curve, weakest, *levels)
    return [{**psn, "title": f"P-S-N curves of “{weakest.name}”"}, agreement]


def _gain_sentences(tables: list[Table]) -> list[str]:
    rows: list[Any] = [row for table in tables for row in table.rows if row[2] is not None]
    return [design.effect_sentence(f"The treatment “{row[0]}”", *row[1:4]) for row in rows[:3]]


def _gain_without_roughness(used: Inputs, seed: int, warnings: list[str]) -> list[Table]:
    try:
        names = order_treatments(categories_of(TREATMENT, used))
        if len(names) < 2:
            return []
        groups = code_treatments(categories_of(TREATMENT, used), names).astype(np.intp)
        lines = fit_parallel_lines(read_runs(used.load, used.cycles, used.runout, {}), groups, seed)
    except FitError as error:
        warnings.append(f"No gain from a treatment can be given. {error}")
        return []
    rows = [gain_row(*row, lines.slope) for row in zip(names[1:], lines.shifts, lines.intervals, strict=True)]
    warnings.append(
        "The gain from a treatment includes whatever else differs between its series, such as the finish "
        "or the batch."
    )
    return [gain_table(rows, f"Against “{names[0]}” at the same load, from lines with one slope.")]


def _mean_lives(used: Inputs) -> Chart:
    levels, series, loads, cycles, runout = (
        group_levels(used.load),
        np.array(used.runs["series"]),
        used.load,
        used.cycles,
        used.runout,
    )
    shared = np.bincount(np.unique(np.column_stack([levels, series]), axis=0)[:, 0])
    shown = np.sort(np.argsort(-shared, kind="stable")[:_MOST_LOADS])
    names = [formatting.load(np.median(loads[levels == level])) for level in shown]
    layers = []
    for style, index in enumerate(sorted(set(series.tolist()))):
        cells = [(levels == level) & (series == index) for level in shown]
        means = [cycles[cell].mean() if cell.any() else np.nan for cell in cells]
        marks = ["↑" if runout[cell].any() else "" for cell in cells]
        layers.append(charts.bars(used.series_names()[index], names, means, marks, colour=style))
    caption = "Arithmetic means. An arrow marks one that includes run-outs, and so is too low."
    if len(shared) > len(shown):
        caption += f" Of {len(shared)} loads, the {len(shown)} that most series share are shown."
    life_axis = charts.axis("Mean life (cycles)", "log", charts.decades(cycles, 0.15))
    return charts.chart(
        "mean_life",
        "Mean life by load and series",
        charts.axis(used.quantity.label, "category"),
        life_axis,
        layers,
        caption,
    )
