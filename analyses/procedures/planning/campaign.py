"""The plan of a campaign, for reading."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from analyses.procedures.planning.answer import Answer, per_cent, rough, time_figure
from analyses.results import charts, formatting, key_figures
from analyses.results.chart_types import Chart
from analyses.results.result_types import KeyFigure
from analyses.results.tables import stored_table
from models_engine import Column, Table
from models_engine.planning.campaign import CampaignPlan, Schedule, Test
from models_engine.planning.goal import Goal
from models_engine.planning.load_levels import CORRECTED_AFTER
from models_engine.planning.precision import MOST_MEASURED, Precision
from models_engine.tables import Cell
from specimens.importing.text import listed
from specimens.quantities import Quantity

_MOST_PLACES = 10


def goal_in_words(goal: Goal, unit: str) -> str:
    """Such as "R90/C95 strength at 10⁶ cycles, to within 10 %"."""
    what = {
        "strength": f"strength at {formatting.round_cycles(goal.life or 1)}",
        "life": f"life at {formatting.load(goal.load or 1)} {unit}",
        "limit": "fatigue limit",
        "curve": "S-N curve",
    }[goal.kind]
    within = f", to within {formatting.percent(goal.margin)}" if goal.margin else ""
    return f"{formatting.design_label(goal.survival, goal.confidence)} {what}{within}"


def campaign_answer(
    plan: CampaignPlan, schedule: Schedule, quantity: Quantity, frequency: float | None, machines: int
) -> Answer:
    figures = [
        _margin_figure(plan),
        *_needed_figure(plan),
        time_figure(plan.time, machines),
        _loads_figure(plan, schedule, quantity.unit),
    ]
    table = _limit_table(plan, quantity.unit) if plan.goal.kind == "limit" else _table(schedule, frequency)
    return Answer(
        key_figures=figures,
        headline=_headline(plan),
        basis=_basis(plan, schedule, quantity.unit),
        tables=[stored_table(table, quantity)],
        warnings=plan.warnings,
        chart=_chart(plan, schedule, quantity),
    )


def _margin_figure(plan: CampaignPlan) -> KeyFigure:
    goal, title = plan.goal, "Design bound below the estimate"
    if plan.precision is None:
        return key_figures.worded("margin", title, "not known", "See the warning")
    typical, unlucky = plan.precision.typical, plan.precision.unlucky
    where = ""
    if goal.kind == "life":
        where = f"a factor of {rough(1 / (1 - typical))} in life"
    elif goal.kind == "curve":
        where = "where the curve is least sure"
    text = per_cent(typical).removesuffix("\u202f%")
    worse = f"{per_cent(unlucky)} or more in 1 campaign of 10"
    return key_figures.figure(
        "margin", title, 100 * typical, "%, typically", where, worse, write=lambda _: text
    )


def _needed_figure(plan: CampaignPlan) -> list[KeyFigure]:
    if plan.precision is None or plan.goal.margin is None:
        return []
    title = f"Specimens for {formatting.percent(plan.goal.margin)}"
    even, sure = plan.precision.specimens_for_even_chance, plan.precision.specimens_to_be_sure
    if even is None:
        return [key_figures.worded("needed", title, f"over {MOST_MEASURED}", "for an even chance")]
    surer = f"{sure or f'over {MOST_MEASURED}'} for 9 chances in 10"
    return [key_figures.count("needed", title, even, "for an even chance", surer)]


def _loads_figure(plan: CampaignPlan, schedule: Schedule, unit: str) -> KeyFigure:
    if plan.goal.kind == "limit":
        low, high = map(formatting.load, plan.span)
        later = f"later ones mostly from {low} to {high}"
        return key_figures.load("first_load", "First load", plan.first_load, unit, later)
    if not schedule.tests:
        return key_figures.worded("first_load", "Specimens left", "none")
    first, loads = schedule.tests[0], [test.load for test in schedule.tests]
    title = "First load" if first.place == 1 else f"Load of test {first.place}"
    span = f"all from {formatting.load(min(loads))} to {formatting.load(max(loads))}"
    return key_figures.load("first_load", title, first.load, unit, span if len(set(loads)) > 1 else "")


def _headline(plan: CampaignPlan) -> str:
    aim, at_hand = plan.goal.margin, formatting.count(plan.specimens, "specimen")
    precision: Precision | None = plan.precision
    if precision is None:
        return ""
    if aim is None:
        return f"Say how tight the bound must be, to see whether {at_hand} will do."
    if plan.specimens >= (precision.specimens_to_be_sure or math.inf):
        return f"The goal is in reach: {at_hand} should meet it in at least 9 campaigns of 10."
    if plan.specimens >= (precision.specimens_for_even_chance or math.inf):
        return f"The goal is in reach, but not sure: {at_hand} should meet it more often than not."
    if precision.typical <= aim:
        return f"The goal is out of reach: {at_hand} can agree by chance, and are too few to call it met."
    return f"The goal is out of reach: {at_hand} will more likely miss it than meet it."


def _basis(plan: CampaignPlan, schedule: Schedule, unit: str) -> str:
    line, doubt = plan.line, per_cent(10**plan.line.doubt - 1)
    strength, scatter = f"{formatting.significant(line.strength, 3)} {unit}", f"{line.scatter:.2g} in lg S"
    if plan.goal.kind == "limit":
        return (
            f"From a guess, and no measurement: a limit of {strength} ± {doubt}, with a scatter of {scatter}."
        )
    said = (
        f"From a guess, and no measurement: {strength} ± {doubt} at {formatting.round_cycles(line.life)}, "
        f"a slope of {line.slope:.3g}, and a scatter of {scatter}."
    )
    if not schedule.results:
        return said
    now = schedule.line
    return (
        f"{said} The first {schedule.results} results move it to {formatting.significant(now.strength, 3)} "
        f"{unit} and a slope of {now.slope:.3g}, and the loads follow."
    )


def _by_load(schedule: Schedule) -> list[list[Test]]:
    levels = defaultdict(list)
    for test in schedule.tests:
        levels[test.load].append(test)
    return [levels[load] for load in sorted(levels, reverse=True)]


def _table(schedule: Schedule, frequency: float | None) -> Table:
    columns = (
        Column("load", "Load", "load"),
        Column("specimens", "Specimens", "count"),
        Column("places", "Places in the order", "text"),
        Column("life", "Guessed life", "life"),
        *([Column("hours", "A test takes", "ratio", "hours")] if frequency else []),
    )
    rows: list[tuple[Cell, ...]] = []
    for tests in _by_load(schedule):
        one, places = tests[0], ", ".join(str(test.place) for test in tests[:_MOST_PLACES])
        places += ", …" if len(tests) > _MOST_PLACES else ""
        hours = [rough(one.cycles / frequency / 3600)] if frequency else []
        rows.append((one.load, len(tests), places, rough(one.cycles), *hours))
    if not rows:
        return Table("loads", "Loads", columns, (), "Every specimen is tested or has its test planned.")
    note = "The margin and the hours are for these loads in this order, whose short tests come first."
    if later := [str(count) for count in CORRECTED_AFTER if count > schedule.results]:
        note += f" A saved plan corrects these loads after {listed(later)} results."
    note += " Check that the highest load does not make the specimen yield."
    title = "Loads" if schedule.tests[0].place == 1 else "Loads still to test"
    return Table("loads", title, columns, tuple(rows), note)


def _limit_table(plan: CampaignPlan, unit: str) -> Table:
    low, high = map(formatting.load, plan.span)
    note = (
        f"Near the limit each load depends on the outcomes before it, so there is no list. Start at "
        f"{formatting.load(plan.first_load)} {unit}, and then take each load from “What should I test next?” "
        f"on the series' page. Nine in ten should lie from {low} to {high} {unit}. The margin is for tests "
        "made one after another: on several machines at once, each load is chosen knowing less."
    )
    return Table("loads", "Loads", (), (), note)


def _chart(plan: CampaignPlan, schedule: Schedule, quantity: Quantity) -> Chart:
    goal, line, stop = plan.goal, schedule.line, plan.runout_limit
    at_survival = replace(line, strength=line.strength * 10 ** (-ndtri(goal.survival) * line.scatter))
    if goal.kind == "limit":
        lives, (low, high) = np.array([stop / 30, stop]), plan.span
        median, lower = np.full(2, line.strength), np.full(2, at_survival.strength)
        marks = [
            charts.band("Likely loads", [*lives, *lives[::-1]], [low, low, high, high]),
            charts.points("First load", [stop], [plan.first_load], marker=2),
        ]
        loads = [low, high, *lower]
    else:
        levels = _by_load(schedule)
        shortest = min([float(10 ** plan.line.log_life(plan.span[1])), *(one[0].cycles for one in levels)])
        lives = np.geomspace(shortest / 2, stop, 20)
        median, lower = line.load(np.log10(lives)), at_survival.load(np.log10(lives))
        x, y = [one[0].cycles for one in levels], [one[0].load for one in levels]
        labels = [formatting.count(len(one), "specimen") for one in levels]
        marks = [charts.points("Planned load, at its guessed life", x, y, labels, marker=2)]
        loads = [*median, *lower]
    layers = [charts.line("Guessed median", lives, median, dash="dash")]
    if goal.survival != 0.5:
        name = f"Guessed {formatting.percent(goal.survival)} survival"
        layers.append(charts.line(name, lives, lower, colour=1, dash="dot"))
    return charts.chart(
        "plan",
        "The guess, and the planned loads",
        charts.axis("Life (cycles)", "log", charts.decades(lives, 0.02 if goal.kind == "limit" else 0)),
        charts.axis(quantity.label, "log", (min(loads) / 1.1, max(loads) * 1.1), switchable=True),
        [*layers, *marks],
        "A guess, and no measurement. Nothing here enters a result.",
    )
