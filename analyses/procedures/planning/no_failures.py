"""The plan of a test with no failures, for reading."""

from collections.abc import Iterator

import numpy as np

from analyses.procedures.planning.answer import Answer, per_cent, rough, time_figure
from analyses.results import charts, formatting, key_figures
from analyses.results.chart_types import Chart
from analyses.results.tables import stored_table
from models_engine import Column, Table
from models_engine.planning.no_failures import NoFailuresPlan
from specimens.quantities import Quantity

_LONG_RATIO = 5


def no_failures_answer(plan: NoFailuresPlan, quantity: Quantity, runout_limit: float | None) -> Answer:
    parts, life = formatting.count(plan.parts, "part"), formatting.round_cycles(plan.life)
    has_shape = plan.life_ratio > 1
    longer = f"{plan.life_ratio:.3g} times the required life" if has_shape else "the required life"
    duration = formatting.round_cycles(plan.cycles).removesuffix(" cycles")
    figures = [
        key_figures.figure(
            "cycles", "Run each part for", plan.cycles, "cycles", longer, write=lambda _: duration
        ),
        key_figures.count("parts", "Parts", plan.parts, "none may fail"),
        time_figure(plan.time, plan.machines),
        key_figures.figure(
            "reserve",
            "To pass 9 times in 10, a design needs",
            plan.reserve_to_pass(),
            "× the life",
            f"at {formatting.percent(plan.survival)} survival",
            f"one that only just meets it passes {per_cent(plan.chance_to_pass(1))} of the time",
            write=rough,
        ),
    ]
    basis = (
        f"It assumes Weibull lives with a shape of {plan.shape:g}, which this test cannot check."
        if has_shape
        else f"The proof assumes no distribution. The chance to pass assumes a shape of {plan.shape:g}."
    )
    return Answer(
        key_figures=figures,
        headline=(
            f"With no failure in {parts}, {formatting.percent(plan.survival)} of all parts reach {life}, "
            f"at {formatting.percent(plan.confidence)} confidence."
        ),
        basis=basis,
        tables=[stored_table(_alternatives(plan), quantity)],
        warnings=tuple(_warnings(plan, runout_limit)),
        chart=_chart(plan),
    )


def _alternatives(plan: NoFailuresPlan) -> Table:
    columns = (
        Column("parts", "Parts", "count"),
        Column("cycles", "Each runs", "life"),
        Column("ratio", "Times the life", "ratio"),
        *([Column("hours", "Machine time", "ratio", "hours")] if plan.frequency else []),
        Column("survival", f"Survival shown if the shape is {plan.shape / 2:g}", "text"),
        Column("chosen", "", "text"),
    )
    rows = tuple(
        (
            *(one.parts, one.cycles, one.life_ratio),
            *([time.hours] if (time := one.time) else []),
            _survival_shown(one),
            "this plan" if one.parts == plan.parts else "",
        )
        for one in plan.alternatives()
    )
    label = formatting.design_label(plan.survival, plan.confidence)
    note = (
        f"Each row shows {label} if the shape is {plan.shape:g}. The fewer the parts, the more rests on that."
    )
    return Table("parts", "Parts against duration", columns, rows, note)


def _survival_shown(plan: NoFailuresPlan) -> str:
    """At half the assumed shape. Rounded down, with one decimal more than the goal has."""
    decimals = 1 + len(f"{100 * plan.survival:.6g}".partition(".")[2])
    shown = np.floor(plan.survival_if(plan.shape / 2) * 10 ** (decimals + 2)) / 10**decimals
    return f"{shown:.{decimals}f}\u202f%"


def _warnings(plan: NoFailuresPlan, runout_limit: float | None) -> Iterator[str]:
    if runout_limit and runout_limit < plan.cycles:
        yield (
            f"The series stops its tests at {formatting.round_cycles(runout_limit)}, which is too soon for "
            "this plan. A part that was stopped there does not count."
        )
    if plan.life_ratio > 1:
        yield (
            f"If the true shape is {plan.shape / 2:g} and not {plan.shape:g}, a passed test shows only "
            f"{_survival_shown(plan)} survival. With {formatting.count(plan.parts_without_shape, 'part')}, "
            "each run to the required life, no shape is needed."
        )
    if plan.life_ratio > _LONG_RATIO:
        yield (
            f"The test is over {_LONG_RATIO} times as long as the required life, so parts may fail in a way "
            "that they never would in service. Test more parts for less long."
        )


def _chart(plan: NoFailuresPlan) -> Chart:
    reserves = np.geomspace(0.5, plan.reserve_to_pass(0.99), 60)
    chances = [100 * plan.chance_to_pass(reserve) for reserve in reserves]
    return charts.chart(
        "chance_to_pass",
        "The chance that a design passes",
        charts.axis(
            f"True life at {formatting.percent(plan.survival)} survival, over the required life",
            "log",
            (reserves[0], reserves[-1]),
        ),
        charts.axis("Chance of no failure (%)", "linear", (0, 100)),
        [charts.line("Chance to pass", reserves, chances, colour=0, legend=False)],
        f"Calculated for a Weibull shape of {plan.shape:g}. No measurement.",
    )
