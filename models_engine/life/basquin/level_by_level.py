"""P-S-N lines after Li et al.: a lower limit of lg N at each load level, then a line through the limits."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from models_engine.runs import Runs
from models_engine.stats.levels import level_moments
from models_engine.stats.linear.regression import NO_SCATTER, straight_line
from models_engine.stats.linear.tolerance import exact_factor, li_factor, true_confidence
from models_engine.tables import Column, Table
from models_engine.values import counted

SURVIVALS = (0.5, 0.9, 0.99, 0.999)
CONFIDENCES = (0.95, 0.99)
MIN_RUNS = 3


@dataclass(frozen=True)
class LevelLine:
    """lg N = a + b·lg S, through the points (`stress`, `cycles`).

    `true_confidence` is the lowest that any of the points has.
    """

    survival: float
    confidence: float
    true_confidence: float
    a: float
    b: float
    stress: tuple[float, ...]
    cycles: tuple[float, ...]


@dataclass(frozen=True)
class LevelByLevel:
    """The lines that can be had. The note says what was left out, and why."""

    tolerance_factor: str
    lines: tuple[LevelLine, ...]
    note: str

    def table(self) -> Table:
        columns = [
            Column("survival", "Survival R", "percent"),
            Column("confidence", "Confidence γ", "percent"),
            Column("a", "a", "number"),
            Column("b", "b", "number"),
        ]
        if self.tolerance_factor == "li":
            columns.append(Column("true_confidence", "True confidence", "percent"))
        rows = tuple(tuple(getattr(line, column.key) for column in columns) for line in self.lines)
        return Table(
            "level_by_level", "Level-by-level design lines (Li et al.)", tuple(columns), rows, self.note
        )


def fit_level_by_level(runs: Runs, tolerance_factor: str) -> LevelByLevel:
    counts, means, squares = level_moments(runs.levels, np.log10(runs.cycles))
    log_stress = level_moments(runs.levels, np.log10(runs.stress))[1]
    deviations = np.sqrt(squares / np.maximum(counts - 1, 1))

    usable, left_out = np.ones(len(counts), dtype=bool), []
    for reason, unfit in (
        ("run-outs", np.bincount(runs.levels, runs.runout) > 0),
        (f"fewer than {MIN_RUNS} runs", counts < MIN_RUNS),
        ("no scatter", deviations <= NO_SCATTER),
    ):
        if number := int((usable & unfit).sum()):
            left_out.append(f"{counted(number, 'level')} with {reason}")
        usable &= ~unfit
    notes = [f"Left out: {'; '.join(left_out)}."] if left_out else []
    if usable.sum() < 2:
        needed = (
            f"This method needs two load levels that each have {MIN_RUNS} or more failures and no run-out."
        )
        return LevelByLevel(tolerance_factor, (), " ".join([needed, *notes]))

    log_stress, means, deviations = log_stress[usable], means[usable], deviations[usable]
    sizes, size_index = np.unique(counts[usable], return_inverse=True)
    factor_of = li_factor if tolerance_factor == "li" else exact_factor
    lines, rising = [], []
    for confidence, survival in product(CONFIDENCES, SURVIVALS):
        factors = [factor_of(size, survival, confidence) for size in sizes]
        limits = means + np.array(factors)[size_index] * deviations
        a, b = straight_line(log_stress, limits)
        if b >= 0:
            rising.append(f"R{100 * survival:g}/C{100 * confidence:g}")
            continue
        achieved = confidence
        if tolerance_factor == "li":
            achieved = min(true_confidence(h, n, survival) for h, n in zip(factors, sizes, strict=True))
        points = tuple((10**log_stress).tolist()), tuple((10**limits).tolist())
        lines.append(LevelLine(survival, confidence, achieved, a, b, *points))

    if rising:
        notes.append(f"No line is given for {', '.join(rising)}: life would rise with load along it.")
    factor_note = (
        "Li's approximate factor, whose true confidence falls short of γ in small samples"
        if tolerance_factor == "li"
        else "the exact tolerance factor"
    )
    method = (
        f"lg N = a + b·lg S through the lognormal lower limits of {len(means)} levels, with {factor_note}."
    )
    return LevelByLevel(tolerance_factor, tuple(lines), " ".join([method, *notes]))
