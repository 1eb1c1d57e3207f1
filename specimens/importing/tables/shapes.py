"""What a column's numbers look like, whatever its header says. NaN stands for a cell with no number."""

import numpy as np

from models_engine.values import Floats
from specimens.importing.tables.table import Column, Table


def known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def numeric_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.is_numeric and len(column.known_numbers)]


def is_constant(values: Floats) -> bool:
    return len(np.unique(known(values))) == 1


def is_whole(values: Floats) -> bool:
    return bool(np.all(known(values) % 1 == 0))


def share_rising(values: Floats, or_level: bool = False) -> float:
    """Of the steps from each number to the next."""
    steps = np.diff(known(values))
    return float(np.mean(steps >= 0 if or_level else steps > 0)) if len(steps) else 0.0


def share_of_even_steps(values: Floats) -> float:
    """Of the rising steps that equal the one before, as those of a clock or a counter do."""
    steps = np.diff(known(values))
    if len(steps) < 2:
        return 0.0
    return float(np.mean((steps[1:] > 0) & np.isclose(steps[1:], steps[:-1], rtol=0.02, atol=0)))


def reversals(values: Floats) -> int:
    steps = np.diff(known(values))
    signs = np.sign(steps[steps != 0])
    return int(np.sum(signs[1:] != signs[:-1]))


def spread(values: Floats) -> float:
    """The width of the middle half of the numbers, as a share of their median."""
    low, middle, high = np.quantile(known(values), [0.25, 0.5, 0.75])
    return float((high - low) / abs(middle)) if middle else np.inf


def ranks(values: Floats) -> Floats:
    """From 1. Equal values share the mean of their ranks."""
    _, members, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[members]


def rank_correlation(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first) & ~np.isnan(second)
    if both.sum() < 3 or is_constant(first[both]) or is_constant(second[both]):
        return 0.0
    return float(np.corrcoef(ranks(first[both]), ranks(second[both]))[0, 1])


def could_be_lives(values: Floats) -> bool:
    """Large whole numbers that spread widely, and are no counter."""
    found = known(values)
    return bool(
        len(found) > 2
        and found.min() >= 1
        and found.max() >= max(1000, 3 * found.min())
        and (is_whole(found) or np.median(found) > 1e4)
        and share_of_even_steps(found) < 0.5
    )


def are_lives_at(values: Floats, loads: Floats) -> bool:
    """Whether they could be lives, and fall as these loads rise, by more than the loads do."""
    sizes = np.abs(known(loads))
    if not could_be_lives(values) or not len(sizes) or sizes.min() == 0:
        return False
    wider = np.nanmax(values) / np.nanmin(values) > sizes.max() / sizes.min()
    return bool(wider) and rank_correlation(values, np.abs(loads)) < -0.3


def has_lives(table: Table) -> bool:
    columns = numeric_columns(table)[:40]
    lives = [column for column in columns if could_be_lives(column.numbers)]
    return any(are_lives_at(life.numbers, load.numbers) for life in lives for load in columns)
