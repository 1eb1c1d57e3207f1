"""What the plan of a campaign and that of a test with no failures share."""

from dataclasses import dataclass

from analyses.results import formatting, key_figures
from analyses.results.chart_types import Chart
from analyses.results.result_types import KeyFigure, StoredTable
from models_engine.planning.machine_time import MachineTime


@dataclass(frozen=True)
class Answer:
    """`basis` says what the numbers rest on."""

    key_figures: list[KeyFigure]
    headline: str
    basis: str
    tables: list[StoredTable]
    warnings: tuple[str, ...]
    chart: Chart


def rough(value: float) -> str:
    """Two figures, which is all that a guess supports."""
    return formatting.significant(value, 2)


def per_cent(share: float) -> str:
    """Whole, unless that would hide a small share or one near all."""
    if share > 0.995:
        return "over 99\u202f%"
    return f"{100 * share:.{1 if share < 0.095 else 0}f}\u202f%"


def time_figure(time: MachineTime | None, machines: int) -> KeyFigure:
    if time is None:
        return key_figures.worded("hours", "Machine time", "–", "Give the frequency to get hours")
    low, high = map(rough, time.hours_range)
    spread = f"{low} to {high} in 8 campaigns of 10" if low != high else ""
    length = f"{rough(time.days)} days" if time.days >= 1 else "under a day"
    running = f"{length} on {formatting.count(machines, 'machine')}, day and night"
    return key_figures.figure("hours", "Machine time", time.hours, "hours", spread, running, write=rough)
