"""Several series side by side: what finish and treatment do to life."""

from dataclasses import replace

import numpy as np

from analyses.results import charts, design, fitting, formatting, sn_charts
from analyses.results.charts import Chart
from analyses.results.curve_procedure import CHART_LOAD, SKIP_MISSING_RA, CurveProcedure
from analyses.results.fitting import Condition
from analyses.results.inputs import Inputs
from analyses.results.procedure import CONFIDENCE, SURVIVAL, Findings, Options, Procedure, Report
from models_engine import MODELS, Column, Curve, FitError, Table
from models_engine.life.parallel_lines import fit_parallel_lines
from models_engine.roughness.factors import gain_row, gain_table
from models_engine.roughness.treatments import code_treatments, order_treatments
from models_engine.runs import read_runs
from models_engine.stats.levels import group_levels

_ROUGHNESS = CurveProcedure(MODELS["roughness_power_law"])
_MOST_LOADS = 12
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
    options = (CHART_LOAD, SKIP_MISSING_RA, SURVIVAL, CONFIDENCE)
    pools_series = True
    gives_curve = True

    def check(self, inputs: Inputs, options: Options) -> None:
        super().check(inputs, options)
        if len(inputs.included().by_series()) < 2:
            raise FitError("A comparison needs two or more series that have runs.")

    def curve(self, inputs: Inputs, options: Options, seed: int) -> Curve:
        return _ROUGHNESS.curve(inputs, options, seed)

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        self.check(inputs, options)
        used, curves = inputs.included(), fitting.own_lines(inputs, seed)
        warnings = [f"“{one.name}” gives no line of its own." for one, curve in curves if curve is None]
        load = options["chart_load"] or design.middle_load(
            used.load[~used.runout] if not used.runout.all() else used.load
        )
        overlay = sn_charts.overlay_chart(inputs, curves, "Each series has its own Basquin line.")
        try:
            found = _ROUGHNESS.find(inputs, {**options, "chart_load": load}, seed, report)
        except FitError as error:
            summary = _ranking(curves, load, inputs)
            found = Findings(
                summary, "Each series is fitted alone.", warnings=[f"Roughness is left out. {error}"]
            )
            found.tables += _gain_without_roughness(used, seed, found.warnings)
        own_charts = [chart for chart in found.charts if chart["key"] in _KEPT_CHARTS]
        own_tables = [table for table in found.tables if table.key in _KEPT_TABLES]
        means = _mean_lives(used)
        return replace(
            found,
            summary=" ".join([found.summary, *_gain_sentences(own_tables)]),
            warnings=[*found.warnings, *warnings],
            charts=[overlay, *own_charts[:1], means, *own_charts[1:]],
            tables=[_series_table(curves, load, options), *own_tables],
        )


def _ranking(curves: list[tuple[Condition, Curve | None]], load: float, inputs: Inputs) -> str:
    lives = {
        one.name: curve.life(load) for one, curve in curves if curve and not curve.range_warnings(stress=load)
    }
    at = f"{formatting.load(load)} {inputs.quantity.unit}"
    if len(lives) < 2:
        return f"Fewer than two of the series have a line that was tested at {at}."
    best, worst = max(lives, key=lambda name: lives[name]), min(lives, key=lambda name: lives[name])
    return (
        f"At {at}, the median life is longest for “{best}”, {formatting.cycles(lives[best])}, "
        f"and shortest for “{worst}”, {formatting.cycles(lives[worst])}."
    )


def _gain_sentences(tables: list[Table]) -> list[str]:
    rows = [
        row for table in tables if table.key == "treatment_gain" for row in table.rows if row[2] is not None
    ]
    shown = [(row[0], *(formatting.cell(value, "ratio") for value in row[1:4])) for row in rows[:3]]
    return ["The treatment “{}” multiplies life by {} ({} to {}).".format(*values) for values in shown]


def _gain_without_roughness(used: Inputs, seed: int, warnings: list[str]) -> list[Table]:
    try:
        names = order_treatments(fitting.treatments(used))
        if len(names) < 2:
            return []
        groups = code_treatments(fitting.treatments(used), names).astype(np.intp)
        lines = fit_parallel_lines(read_runs(used.load, used.cycles, used.runout, {}), groups, seed)
    except FitError as error:
        warnings.append(f"No gain from a treatment can be given. {error}")
        return []
    rows = [gain_row(*row, lines.slope) for row in zip(names[1:], lines.shifts, lines.intervals, strict=True)]
    warnings.append(
        "The gain from a treatment includes whatever else differs between its series, such as the finish."
    )
    return [gain_table(rows, f"Against “{names[0]}” at the same load, from lines with one slope.")]


def _series_table(curves: list[tuple[Condition, Curve | None]], load: float, options: Options) -> Table:
    rows = []
    for one, curve in curves:
        runout = one.inputs.included().runout
        values: list[float | None] = [None] * 5
        if curve is not None:
            values[:2] = curve.parameters["slope"], curve.life(load)
        if curve is not None and curve.has_scatter:
            values[2:] = (
                *curve.life_interval(load),
                curve.life(load, options["survival"], options["confidence"]),
            )
        remark = "extrapolated" if curve and curve.range_warnings(stress=load) else ""
        rows.append((one.name, int((~runout).sum()), int(runout.sum()), *values, remark))
    columns = (
        Column("series", "Series", "text"),
        Column("failures", "Failures", "count"),
        Column("runouts", "Run-outs", "count"),
        Column("slope", "Slope k", "ratio"),
        Column("median", "Median", "life"),
        Column("low", "95 % from", "life"),
        Column("high", "to", "life"),
        Column(
            "design", f"Design {formatting.design_label(options['survival'], options['confidence'])}", "life"
        ),
        Column("range", "", "text"),
    )
    unit = curves[0][0].inputs.quantity.unit
    return Table("series", f"Each series' own line at {formatting.load(load)} {unit}", columns, tuple(rows))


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
        layers.append(charts.bars(used.series[index]["name"], names, means, marks, colour=style))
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
