"""What was observed at each load level."""

import numpy as np

from models_engine.curve import Curve
from models_engine.tables import Cell, Column, Table

MAX_LEVELS = 50
COLUMNS = (
    Column("stress", "Load", "load"),
    Column("failures", "Failures", "count"),
    Column("runouts", "Run-outs", "count"),
    Column("mean_life", "Mean life", "life"),
    Column("geometric_mean_life", "Geometric mean life", "life"),
    Column("log_deviation", "Standard deviation of lg N", "number"),
    Column("fitted_life", "Fitted median life", "life"),
)


def level_table(curve: Curve) -> Table:
    runs = curve.runs
    sizes = np.bincount(runs.levels)
    rows: list[tuple[Cell, ...]] = []
    for level in np.sort(np.argsort(-sizes, kind="stable")[:MAX_LEVELS])[::-1]:
        here = runs.levels == level
        loads, lives = runs.stress[here], runs.cycles[here & runs.failed]
        load = float(loads[0] * np.exp(np.log(loads / loads[0]).mean()))
        logarithms, fitted = np.log10(lives), curve.life(load)
        rows.append(
            (
                load,
                len(lives),
                len(loads) - len(lives),
                float(lives.mean()) if len(lives) else None,
                float(10 ** logarithms.mean()) if len(lives) else None,
                float(logarithms.std(ddof=1)) if len(lives) > 1 else None,
                fitted if np.isfinite(fitted) else None,
            )
        )
    notes = []
    if curve.runouts:
        notes.append(
            "Means and deviations are of the failures alone, so they understate a level with run-outs."
        )
    if len(sizes) < len(np.unique(runs.stress)):
        notes.append("Loads that differ by a measuring error are one level, shown at their geometric mean.")
    if len(sizes) > MAX_LEVELS:
        notes.append(f"Of {len(sizes):,} levels, the {MAX_LEVELS} with the most runs are shown.")
    return Table("levels", "Load levels", COLUMNS, tuple(rows), " ".join(notes))
