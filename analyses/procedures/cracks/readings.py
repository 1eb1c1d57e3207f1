"""Runs as crack tests: whole or half lengths, and an account of every reading."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from analyses.procedures.procedure import Procedure
from analyses.results.formatting import count
from analyses.results.inputs import Inputs
from models_engine import Column, FitError, Table
from models_engine.cracks import CrackTest, Rates

HALVES = {"whole": 2, "half": 1}
MEASURE_WORDS = {"whole": "whole length, tip to tip", "half": "half or edge length a"}
LENGTH_TITLES = {"whole": "Whole crack length (mm)", "half": "Crack length a (mm)"}


class CrackProcedure(Procedure):
    columns = ("specimen", "cycles", "crack_length")
    pools_series = True
    leads_series = True
    needs_lives = False

    def select(self, inputs: Inputs) -> Inputs:
        return inputs.having("crack_readings")

    def require_runs(self, inputs: Inputs) -> None:
        if not len(self.select(inputs).included()):
            raise FitError(
                "There are no crack-length readings to analyse. Import some, or take excluded runs back in."
            )


def measure_of(used: Inputs) -> str:
    """The measure that lengths are asked for and shown in."""
    return used.crack_readings[0]["measure"]


def measure_warnings(used: Inputs) -> list[str]:
    if len({readings["measure"] for readings in used.crack_readings}) == 1:
        return []
    return [
        f"Some runs give whole lengths and some half. All are taken to the {MEASURE_WORDS[measure_of(used)]}."
    ]


def crack_tests(used: Inputs, measure: str, loads: Sequence[float | None]) -> tuple[CrackTest, ...]:
    seen: Counter[str] = Counter()
    tests = []
    for label, readings, load, life, runout in zip(
        used.labels(), used.crack_readings, loads, used.runs["cycles"], used.runout, strict=True
    ):
        seen[label] += 1
        name = label if seen[label] == 1 else f"{label}, run {seen[label]}"
        if life is not None and not runout and life < readings["cycles"][-1]:
            raise FitError(
                f"{name} has a crack reading after its failure at {life:g} cycles. Correct one of them."
            )
        lengths = np.array(readings["lengths"]) * HALVES[measure] / HALVES[readings["measure"]]
        tests.append(CrackTest(name, np.array(readings["cycles"]), lengths, load, None if runout else life))
    return tuple(tests)


def _counts(test: CrackTest, rates: Rates) -> dict[str, int]:
    return {
        "readings": len(test.lengths),
        "before_growth": int((~test.growing & ~test.shrinking).sum()),
        "stalled": int(test.stalled.sum()),
        "shrinking": int(test.shrinking.sum()),
        "rates": len(rates),
        "rates_not_positive": int((~rates.positive).sum()),
    }


def totals(tests: Sequence[CrackTest], rates: Sequence[Rates]) -> dict[str, int]:
    each = [_counts(*pair) for pair in zip(tests, rates, strict=True)]
    return {name: sum(counts[name] for counts in each) for name in each[0]}


def reading_warnings(tests: Sequence[CrackTest], rates: Sequence[Rates]) -> list[str]:
    found, notes = totals(tests, rates), []
    if found["stalled"] or found["shrinking"]:
        notes.append(
            f"The crack stalled at {count(found['stalled'], 'reading')} and appeared to shrink at "
            f"{found['shrinking']}. They are marked on the chart, "
            "and count in the rates unless the length is 0."
        )
    if short := sum(not len(own) for own in rates):
        notes.append(
            f"With too few readings for a rate: {count(short, 'specimen')}. The secant method needs only two."
        )
    return notes


def readings_table(tests: Sequence[CrackTest], rates: Sequence[Rates], measure: str) -> Table:
    columns = (
        Column("specimen", "Specimen", "text"),
        Column("first_length", "First length", "ratio", "mm"),
        Column("last_length", "Last length", "ratio", "mm"),
        Column("last_cycles", "Last reading", "count", "cycles"),
        Column("readings", "Readings", "count"),
        Column("before_growth", "Before growth", "count"),
        Column("stalled", "Stalled", "count"),
        Column("shrinking", "Shrinking", "count"),
        Column("rates", "Rates", "count"),
        Column("rates_not_positive", "Rates ≤ 0", "count"),
    )
    rows = tuple(
        (
            test.label,
            test.lengths[np.argmax(test.lengths > 0)],
            test.lengths[-1],
            test.cycles[-1],
            *_counts(test, own).values(),
        )
        for test, own in zip(tests, rates, strict=True)
    )
    note = (
        f"Each length is the {MEASURE_WORDS[measure]}. Readings before growth show no crack, or only the "
        "unchanged notch, and give no rate."
    )
    return Table("readings", "Readings of each specimen", columns, rows, note)
