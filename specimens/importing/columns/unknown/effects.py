"""Which columns change the life, of those that a fit would otherwise ignore."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.stats.grouping import Effect, LifeTrend, crossed, effect_on_outcomes
from models_engine.values import Flags, Floats, Indices
from specimens.importing.columns.levels import ROWS_A_GROUP, levels_of, numbered
from specimens.importing.rows import RunRow
from specimens.importing.tables import shapes
from specimens.importing.tables.table import JUDGED_ROWS, Column

# The share of files with no such column in which one is found all the same.
FALSE_ALARMS = 0.02
# In lg N. Two groups that account for less differ by under a third in life.
_NOTABLE = 0.06
# A column that halves a scatter this wide needs less proof, which a few runs could not give.
_WIDE_SCATTER, _LESSER_PROOF = 0.35, 0.02
_FOLLOWS = 0.9


@dataclass(frozen=True)
class Runs:
    """A place for each row.

    A life that is missing is NaN, and `usable` is False for a row that no fit takes.
    """

    loads: Floats
    cycles: Floats
    failed: Flags
    usable: Flags

    @classmethod
    def of(cls, runs: Sequence[RunRow]) -> "Runs":
        return cls(
            np.array([run.load for run in runs], dtype=float),
            np.array([run.cycles for run in runs], dtype=float),
            np.array([not run.runout for run in runs], dtype=bool),
            np.array([bool(run.load) and not run.run.get("excluded") for run in runs], dtype=bool),
        )

    @property
    def with_lives(self) -> Flags:
        return self.usable & self.failed & ~np.isnan(self.cycles)


@dataclass(frozen=True)
class Finding:
    column: Column
    effect: Effect
    levels: list[str]


def grouping_columns(runs: Runs, series: Indices, columns: Sequence[Column]) -> Iterator[Finding]:
    """Each column whose groups have different curves, given the `series` and the columns found before it."""
    levels = _groupings(runs, columns)
    risk = FALSE_ALARMS / max(len({numbered(own).tobytes() for own in levels.values()}), 1)
    while found := [one for one in _effects(runs, series, levels) if _is_clear(one.effect, risk)]:
        # Of columns that group alike, one with words makes the best names.
        best = min(found, key=lambda one: (float(f"{one.effect.chance:.3g}"), _by_scatter(one)))
        yield best
        series = crossed(series, numbered(levels.pop(best.column)))


def _by_scatter(one: Finding) -> tuple[float, bool]:
    return round(one.effect.scatter_with, 6), one.column.is_numeric


def trending_columns(runs: Runs, series: Indices, columns: Sequence[Column]) -> list[Finding]:
    """Columns of measured values that the life clearly follows, the clearest first."""
    found = _trends(runs, series, columns)
    clear = [one for one in found if _is_clear(one.effect, FALSE_ALARMS / len(found))]
    return sorted(clear, key=lambda one: one.effect.chance)


def likeliest_column(runs: Runs, columns: Sequence[Column]) -> Column | None:
    """The one that best explains the scatter of a single series, if any explains a fair part of it."""
    series = np.zeros(len(runs.loads), dtype=int)
    found = [*_effects(runs, series, _groupings(runs, columns)), *_trends(runs, series, columns)]
    fair = [one for one in found if one.effect.chance < 0.1 and one.effect.size > _NOTABLE]
    return min(fair, key=lambda one: (one.effect.chance, _by_scatter(one))).column if fair else None


def _is_clear(effect: Effect, risk: float) -> bool:
    if not effect.scatter_without:
        return effect.chance < risk
    halves = effect.scatter_without > max(_WIDE_SCATTER, 2.5 * effect.scatter_with)
    return effect.chance < (max(risk, _LESSER_PROOF) if halves else risk) and effect.size > _NOTABLE


def _groupings(runs: Runs, columns: Sequence[Column]) -> dict[Column, list[str]]:
    found = {}
    for column in columns:
        levels = levels_of(column)
        if 1 < len(set(levels)) <= len(levels) / ROWS_A_GROUP and not _classes_lives(runs, numbered(levels)):
            found[column] = levels
    return found


def _classes_lives(runs: Runs, groups: Indices) -> bool:
    """Whether the groups are made from the result, and so explain it without being a cause of it."""
    used = np.flatnonzero(runs.with_lives)
    by_life = used[np.argsort(runs.cycles[used], kind="stable")]
    return len(used) > 0 and any(
        test(groups[by_life], runs.loads[by_life]) for test in (_are_bands_of_life, _are_ranks_in_levels)
    )


def _are_bands_of_life(groups: Indices, loads: Floats) -> bool:
    """Such as low and high cycle: in the order of lives each is one stretch, and the loads fall
    along them.
    """
    stretches = np.cumsum(np.append(0, np.diff(groups) != 0)).astype(float)
    return stretches[-1] + 1 == len(np.unique(groups)) and shapes.rank_correlation(stretches, loads) < -0.5


def _are_ranks_in_levels(groups: Indices, loads: Floats) -> bool:
    """Sorted replicates: at every load, the lives are in the order of their numbers. Series overlap more."""
    order = np.argsort(loads, kind="stable")
    steps = np.diff(groups[order])[np.diff(loads[order]) == 0]
    return len(np.unique(groups)) > 3 and len(steps) > len(groups) / 2 and np.mean(steps == 1) > 0.95


def _far_outlasting(runs: Runs, series: Indices) -> Flags:
    """Run-outs at loads where their series' failures are ten times shorter.

    A group of them has no other lives.
    """
    found = np.zeros(len(series), dtype=bool)
    for own in (series == one for one in np.unique(series[runs.usable & ~runs.failed])):
        if (failures := own & runs.with_lives).any():
            middle = np.median(runs.loads[failures])
            longest = runs.cycles[failures & (runs.loads >= middle)].max()
            found |= own & runs.usable & (runs.loads >= middle) & (runs.cycles > 10 * longest)
    return found


def _effects(runs: Runs, series: Indices, levels: dict[Column, list[str]]) -> list[Finding]:
    if not levels:
        return []
    used, found = runs.with_lives | _far_outlasting(runs, series), []
    trend = LifeTrend(runs.loads[used], runs.cycles[used], series[used]) if used.sum() > 3 else None
    judged = np.flatnonzero(runs.usable)[:JUDGED_ROWS]
    loads, failed = runs.loads[judged], runs.failed[judged]
    has_limits = min(failed.sum(), (~failed).sum()) > 3
    for column, own in levels.items():
        groups = numbered(own)
        effects = [trend.effect_of_groups(groups[used]) if trend else Effect()]
        if has_limits:
            effects.append(effect_on_outcomes(loads, failed, series[judged], groups[judged]))
        found.append(Finding(column, min(effects, key=lambda effect: effect.chance), own))
    return found


def _trends(runs: Runs, series: Indices, columns: Sequence[Column]) -> list[Finding]:
    found = []
    for column in (column for column in columns if column.is_numeric):
        used = np.flatnonzero(runs.with_lives[:JUDGED_ROWS] & ~np.isnan(column.numbers))
        values, loads, cycles = column.numbers[used], runs.loads[used], runs.cycles[used]
        if len(np.unique(values)) < 5 or column.counts_rows:
            continue
        # A duration is another form of the life, and a level's number is another form of the load.
        if (
            max(abs(shapes.rank_correlation(values, cycles)), _with_load(values, loads, series[used]))
            < _FOLLOWS
        ):
            found.append(Finding(column, LifeTrend(loads, cycles, series[used]).effect_of_values(values), []))
    return found


def _with_load(values: Floats, loads: Floats, series: Indices) -> float:
    """How closely the values follow the load within the largest series."""
    own = series == np.bincount(series).argmax()
    return abs(shapes.rank_correlation(values[own], loads[own]))
