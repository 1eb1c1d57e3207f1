"""Tests held against an entered curve, such as a specification or a weld class."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analyses.procedures.entered import drawing
from analyses.procedures.entered.entry import Entry
from analyses.procedures.procedure import Findings, Options, Procedure, Report
from analyses.procedures.sn import sn_charts
from analyses.results import charts, formatting, key_figures
from analyses.results.chart_types import Chart
from analyses.results.formatting import count
from analyses.results.inputs import Inputs
from analyses.results.result_types import KeyFigure
from models_engine import Column, FitError, Table
from models_engine.entered import RunCheck, check_runs
from specimens.importing.text import listed
from specimens.quantities import conversion_factor

_CONFIDENCE = 0.95
_MOST_NAMED = 6
_METHOD = (
    "Each run is compared with the curve at its own load, and no mean-stress correction is made. A run-out "
    "that was stopped before the curve counts neither for it nor against it. Too many short failures are "
    "found by a one-sided binomial test at 5 %, and the share that the tests show is the lower limit of "
    "Clopper and Pearson (1934). Both pool the loads, and take the specimens to be independent."
)


class CurveCheck(Procedure):
    name = "check_curve"
    title = "Check against an entered curve"
    summary = "Shows which runs fall short of a specification or a weld class. Nothing is fitted."
    reference = "Clopper and Pearson (1934)"
    pools_series = True
    takes_curve = True
    needs_entered_curve = True

    def check(self, inputs: Inputs, options: Options) -> None:
        super().check(inputs, options)
        _converted(inputs, _entry(inputs))

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        entry = _entry(inputs)
        runs = _converted(inputs, entry)
        used = runs.included()
        check = _check(entry, used)
        verdict, tables = _verdict(check), [_run_table(used, check)]
        if check.short.any():
            tables.insert(0, _short_table(tables[0], check))
        if len(used.by_series()) > 1:
            tables.insert(0, _series_table(entry, used))
        return Findings(
            summary=f"{entry.described} {verdict}",
            method_note=f"{entry.method_note} {_METHOD}",
            key_figures=_key_figures(entry, used, check),
            headline=verdict,
            statistics=_statistics(used, check),
            warnings=[*_warnings(entry, inputs, used, check), *entry.curve.warnings],
            charts=[_overlay(entry, runs, check), _ratio_chart(used, check)],
            tables=tables,
            quantity=entry.quantity,
        )


def _entry(inputs: Inputs) -> Entry:
    if (entry := Entry.behind(inputs)) is None:
        raise FitError("There is no entered curve to check the runs against. Enter one, and choose it.")
    return entry


def _converted(inputs: Inputs, entry: Entry) -> Inputs:
    """The runs in the curve's quantity, each by its own series' stress ratio."""
    source, target, factors = inputs.quantity, entry.quantity, {}
    for index in set(inputs.runs["series"]):
        series = inputs.series[index]
        if (factor := conversion_factor(source, target, series.get("stress_ratio"))) is None:
            lacks_ratio = source.kind == target.kind and series.get("stress_ratio") is None
            remedy = (
                "Enter the series' stress ratio" if lacks_ratio else "Leave it out, or choose another curve"
            )
            raise FitError(
                f"“{series['name']}” gives {source.title.lower()}, which cannot be converted to the curve's "
                f"{target.title.lower()}. {remedy}."
            )
        factors[index] = factor
    loads = inputs.load * [factors[index] for index in inputs.runs["series"]]
    return replace(inputs.with_columns(load=loads.tolist()), load_quantity=target.name)


def _check(entry: Entry, used: Inputs) -> RunCheck:
    return check_runs(entry.curve, stress=used.load, cycles=used.cycles, runout=used.runout)


def _is_refuted(check: RunCheck) -> bool:
    return check.p_value <= 0.05 + 1e-12  # One short of one, at 95 %, is exactly at the limit.


def _verdict(check: RunCheck) -> str:
    short, decided = int(check.short.sum()), int((~check.undecided).sum())
    if not decided:
        return (
            "Every run was stopped unbroken before it reached the curve, so the tests show nothing about it."
        )
    runs = count(decided, "conclusive run" if check.undecided.any() else "run")
    found, promised = f"Of {runs}, {short or 'none'} fell short", formatting.percent(check.survival)
    if _is_refuted(check):
        return (
            f"{found}: too many to be chance if {promised} of such parts reached the curve, so these parts "
            "do not meet it."
        )
    shown = check.shown_survival(_CONFIDENCE)
    if shown >= check.survival:
        return (
            f"{found}, which shows with 95 % confidence that at least {promised} of such parts reach the "
            "curve, but says nothing of other loads or conditions."
        )
    proof = (
        f"{found}, a count that neither proves nor disproves that {promised} of such parts reach the curve"
    )
    if not (per_cent := math.floor(100 * shown)):
        return f"{proof}: that takes more tests."
    return f"{proof}: with 95 % confidence, it shows only {formatting.percent(per_cent / 100)} or more."


def _key_figures(entry: Entry, used: Inputs, check: RunCheck) -> list[KeyFigure]:
    failed, labels = ~used.runout, used.labels()
    of_failures = f"of {count(int(failed.sum()), 'failure')}"
    figures = [key_figures.count("short", "Failures short of the curve", check.short.sum(), of_failures)]
    if failed.any():
        worst = int(np.where(failed, check.ratios, np.inf).argmin())
        why = "failed below the curve's limit" if check.ratios[worst] == 0 else "tested life over the curve's"
        ratio = check.ratios[worst]
        figures.append(
            key_figures.figure(
                "lowest_ratio", "Lowest ratio of life", ratio, "", why, f"specimen {labels[worst]}"
            )
        )
    of_runs = f"of {count(len(used), 'run')}, against the {entry.called()}"
    figures.append(key_figures.count("reached", "Runs that reach the curve", check.reached.sum(), of_runs))
    if check.undecided.any():
        title, why = "Run-outs that prove nothing", "stopped before the curve"
        figures.append(key_figures.count("undecided", title, check.undecided.sum(), why))
    return figures


def _statistics(used: Inputs, check: RunCheck) -> dict[str, float]:
    found: dict[str, float] = {
        "short": int(check.short.sum()),
        "reached": int(check.reached.sum()),
        "undecided": int(check.undecided.sum()),
        "p_value": check.p_value,
        "shown_survival": check.shown_survival(_CONFIDENCE),
    }
    if not used.runout.all():
        found["lowest_ratio"] = float(check.ratios[~used.runout].min())
    return found


def _warnings(entry: Entry, recorded: Inputs, used: Inputs, check: RunCheck) -> Iterator[str]:
    curve, labels = entry.curve, np.array(used.labels())
    # Half of all parts fall short of a median, but a specification is there to be reached.
    if check.short.any() and curve.survival > 0.5:
        worst_first = np.argsort(np.where(check.short, check.ratios, np.inf))[: check.short.sum()]
        named = [f"{labels[at]} ({formatting.significant(check.ratios[at], 3)})" for at in worst_first]
        yield f"Failed short of the curve, each with its ratio of life: {listed(named, _MOST_NAMED)}."
    if (unlimited := np.isinf(check.curve_lives) & check.short).any():
        names = listed(labels[unlimited].tolist(), _MOST_NAMED)
        yield f"The curve gives an unlimited life at the load of {names}, which failed."
    if len(parts := used.by_series()) > 1:
        for name in (name for name, own in parts if _is_refuted(_check(entry, own))):
            yield f"Taken alone, “{name}” has too many short failures to meet the curve."
    if recorded.quantity != entry.quantity:
        yield (
            f"The runs' loads were converted from {recorded.quantity.title.lower()} to the curve's "
            f"{entry.quantity.title.lower()}."
        )
    yield from _ratio_warnings(entry, set(used.per_run("stress_ratio")))
    if beyond := [load for load in used.load if not _is_stated(load, curve.stated_loads())]:
        yield f"The curve is extrapolated at the load of {count(len(beyond), 'run')}."
    if entry.amplitude == "variable" and (used.load < curve.corner_loads[0]).any():
        yield (
            "Some runs lie below the knee, where this curve for variable amplitude asks less of them than "
            "the class does at constant amplitude. Enter the class for constant amplitude to check those."
        )


def _is_stated(load: float, stated: tuple[float, float]) -> bool:
    return stated[0] * (1 - 1e-9) <= load <= stated[1] * (1 + 1e-9)


def _ratio_warnings(entry: Entry, tested: set[float | None]) -> Iterator[str]:
    own, stated = entry.stress_ratio, sorted(one for one in tested if one is not None)
    if own is not None and (others := [f"{one:g}" for one in stated if one != own]):
        yield (
            f"The curve holds at R = {own:g}, and runs were made at R = {listed(others)}. No mean-stress "
            "correction is made, so this compares unlike things."
        )
    elif own is not None and None in tested:
        yield f"The curve holds at R = {own:g}, and the runs' stress ratio is not stated."
    elif own is None and entry.is_weld_class:
        if not stated or None in tested or stated[0] < 0.5:
            yield (
                "A weld class allows for high tensile residual stress. Small specimens often lack it, so "
                "at a stress ratio below about 0.5 they can outlast the real structure."
            )
    elif own is None and stated:
        yield "The curve's stress ratio is not stated. Check that it is that of the runs."


def _overlay(entry: Entry, runs: Inputs, check: RunCheck) -> Chart:
    lives, parts = drawing.life_limits(entry.curve, runs.cycles), runs.by_series()
    layers = drawing.curve_layers(entry, lives, width=2.5)
    if len(parts) > 1:
        for style, (name, own) in enumerate(parts):
            layers += sn_charts.run_layers(own, name, style, style)
    else:
        is_short = np.zeros(len(runs), dtype=bool)
        is_short[~np.array(runs.runs["excluded"])] = check.short
        short = runs.where(is_short)
        layers += sn_charts.run_layers(runs.where(~is_short))
        name = "Failure short of the curve"
        points = short.cycles, short.load, short.labels()
        layers.append(charts.points(name, *points, colour=1, marker=1, marks=short.failure_marks()))
    caption = f"A failure to the left of the curve falls short. The curve, “{entry.name}”, was entered."
    return drawing.frame("check_curve", "Tests against the entered curve", entry, lives, layers, caption)


def _ratio_chart(used: Inputs, check: RunCheck) -> Chart:
    drawn = check.ratios > 0
    ends, runs = sn_charts.load_limits(used), used.where(drawn)
    layers = [
        charts.line("Entered curve", [1, 1], ends),
        *sn_charts.outcome_layers(check.ratios[drawn], runs.load, runs, "right"),
    ]
    caption = "Below 1, a failure falls short, and a run-out proves nothing."
    if not drawn.all():
        caption += f" Not drawn, as the curve's life is unlimited: {count(int((~drawn).sum()), 'run')}."
    return charts.chart(
        "life_ratios",
        "Ratio of life",
        charts.axis("Tested life over the curve's", "log", charts.decades([1, *check.ratios[drawn]])),
        charts.axis(used.quantity.label, "log", ends, switchable=True),
        layers,
        caption,
    )


def _run_table(used: Inputs, check: RunCheck) -> Table:
    columns = (
        Column("specimen", "Specimen", "text"),
        Column("load", used.quantity.title, "load"),
        Column("cycles", "Tested", "life"),
        Column("curve", "Entered curve", "life"),
        Column("ratio", "Ratio", "ratio"),
        Column("finding", "Finding", "text"),
    )
    findings = np.select(
        [check.short, check.undecided, used.runout],
        ["falls short", "run-out: proves nothing", "run-out: reaches it"],
        "reaches it",
    ).tolist()
    rows = zip(used.labels(), used.load, used.cycles, check.curve_lives, check.ratios, findings, strict=True)
    note = "The ratio is the tested life over the curve's. A run-out's is a lower limit."
    return Table("checked_runs", "Each run against the curve", columns, tuple(rows), note)


def _short_table(every: Table, check: RunCheck) -> Table:
    places = sorted(np.flatnonzero(check.short), key=lambda place: check.ratios[place])
    rows = tuple(every.rows[place][:-1] for place in places)
    return Table("short_failures", "Failures short of the curve", every.columns[:-1], rows, "Worst first.")


def _series_table(entry: Entry, used: Inputs) -> Table:
    columns = (
        Column("series", "Series", "text"),
        Column("reached", "Reach it", "count"),
        Column("short", "Fall short", "count"),
        Column("undecided", "Prove nothing", "count"),
        Column("lowest_ratio", "Lowest ratio of a failure", "ratio"),
    )
    rows = []
    for name, own in used.by_series():
        found = _statistics(own, _check(entry, own))
        rows.append((name, *(found.get(column.key) for column in columns[1:])))
    return Table("checked_series", "Each series against the curve", columns, tuple(rows))


CURVE_CHECK = CurveCheck()
