"""What a finish or a treatment does to life, as factors."""

import numpy as np

from models_engine.tables import Cell, Column, Table

INTERVAL_COLUMNS = (Column("low", "95 % from", "ratio"), Column("high", "to", "ratio"))


def batch_caution(group: str) -> str:
    """For any claim that groups of specimens differ. The runs alone cannot tell a cause from a batch."""
    return (
        f"If each {group} was made as one batch, scatter between batches can pass for its effect: the "
        "intervals treat specimens as independent, and are then too narrow. Confirm it with a second batch "
        f"of each {group}."
    )


def gain_row(name: str, shift: float, interval: tuple[float, float] | None, slope: float) -> tuple[Cell, ...]:
    ends = [power_of_ten(end) for end in interval] if interval else [None, None]
    verdict = (
        "" if interval is None else "not significant" if interval[0] <= 0 <= interval[1] else "significant"
    )
    return name, power_of_ten(shift), *ends, power_of_ten(shift / slope), verdict


def gain_table(rows: list[tuple[Cell, ...]], note: str) -> Table:
    columns = (
        Column("treatment", "Treatment", "text"),
        Column("life", "Life factor", "ratio"),
        *INTERVAL_COLUMNS,
        Column("strength", "Strength factor", "ratio"),
        Column("verdict", "At 95 %", "text"),
    )
    return Table("treatment_gain", "Gain from a treatment", columns, tuple(rows), note)


def power_of_ten(exponent: float) -> float:
    return float(10 ** np.clip(exponent, -300, 300))
