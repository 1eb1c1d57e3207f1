"""What failure origins do to a result, in simulated campaigns: `python -m benchmarks.failure_origins`.

It counts the warnings of two mechanisms, and follows failures in the grip to the strengths that are shown.
"""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from analyses.procedures.catalog import PROCEDURES
from analyses.results.inputs import Inputs, SeriesInputs, combine
from analyses.results.origins import mechanisms_warning
from benchmarks.targets import verdict
from models_engine import FitError
from specimens.importing import RunRow, SeriesRows

LOADS, SLOPE, SCATTER, LIMIT = (400, 360, 320, 290, 260), 8, 0.2, 1e7
MOST_FALSE_ALARMS = 0.02
GRIP_SHARE, STRENGTH, STEP = 0.2, 300, 10


def _log_lives(generator: np.random.Generator, loads: Any) -> Any:
    """The median strength at a million cycles is `STRENGTH`."""
    return 6 - SLOPE * np.log10(loads / STRENGTH) + generator.normal(0, SCATTER, len(loads))


def campaign(
    generator: np.random.Generator, size: int, factor: float, *, by_load: bool = False, bend: float = 0
) -> dict[str, list[Any]]:
    """Inclusions give `factor` times the life. With `by_load`, they start most cracks at low loads only."""
    loads = np.resize(LOADS, size).astype(float)
    inside = generator.random(size) < (np.interp(loads, (260, 400), (0.95, 0.05)) if by_load else 0.5)
    lives = _log_lives(generator, loads) + inside * np.log10(factor)
    lives += bend * np.maximum(np.log10(320 / loads), 0)
    return {
        "load": loads.tolist(),
        "cycles": (10**lives).tolist(),
        "outcome": ["failure"] * size,
        "excluded": [False] * size,
        "failure_origin": np.where(inside, "inclusion", "surface").tolist(),
    }


def _inputs(runs: list[tuple[float, float, bool, bool]], treatment: str) -> Inputs:
    """Each run is its load, its cycles, whether it ran out, and whether it broke in the grip."""
    rows = [
        RunRow(place, "", load, life, runout or (gripped and treatment != "failure"))
        for place, (load, life, runout, gripped) in enumerate(runs)
    ]
    for row, (*_, gripped) in zip(rows, runs, strict=True):
        row.specimen["failure_origin"] = "grip" if gripped and treatment != "plain run-out" else ""
    return combine([SeriesInputs.from_rows(SeriesRows("Simulated", "stress_amplitude", rows))])


def _finite_life(generator: np.random.Generator) -> list[tuple[float, float, bool, bool]]:
    """The grip has a life of its own, which is the shorter in about a fifth of the tests."""
    loads = np.resize(LOADS, 20).astype(float)
    own, of_grip = 10 ** _log_lives(generator, loads), 10 ** _log_lives(generator, loads)
    of_grip *= 10 ** generator.normal(0.5, 0.5, len(loads))
    lives = np.minimum(np.minimum(own, of_grip), LIMIT)
    return list(zip(loads, lives, lives == LIMIT, lives == of_grip, strict=True))


def _staircase(generator: np.random.Generator) -> list[tuple[float, float, bool, bool]]:
    """A level is repeated after a failure in the grip."""
    runs, load = [], float(STRENGTH)
    for _ in range(20):
        fails = load > generator.normal(STRENGTH, STEP)
        life = 10 ** generator.uniform(6, 7) if fails else LIMIT
        of_grip = 10 ** generator.uniform(5.5, 7) if generator.random() < GRIP_SHARE else np.inf
        runs.append((load, min(life, of_grip), not fails and life < of_grip, of_grip < life))
        load += 0 if of_grip < life else -STEP if fails else STEP
    return runs


def _strengths(model: str, campaigns: list[Any], treatment: str) -> tuple[float, float]:
    """The median strength's mean error in per cent, and how often the design strength is on the safe side."""
    procedure = PROCEDURES[model]
    options = procedure.parse_options({})
    curves = []
    for runs in campaigns:
        with suppress(FitError):  # A campaign that is refused shows no number.
            curves.append(procedure.curve(_inputs(runs, treatment), options, 1))
    deviation = 1.2816 * STEP if model == "staircase" else STRENGTH * (1 - 10 ** (-1.2816 * SCATTER / SLOPE))
    medians = np.array([curve.strength(1e6) for curve in curves])
    designs = np.array([curve.strength(1e6, survival=0.9, confidence=0.95) for curve in curves])
    return 100 * (medians.mean() / STRENGTH - 1), 100 * float(np.mean(designs <= STRENGTH - deviation))


def main() -> int:
    generator, targets = np.random.default_rng(1), {}
    for name, factor, more in (
        ("one mechanism", 1, {}),
        ("one mechanism, origin follows load", 1, {"by_load": True}),
        ("one mechanism, origin follows load, with a knee", 1, {"by_load": True, "bend": 12}),
        ("lives differ twofold", 2, {}),
        ("lives differ threefold", 3, {}),
        ("lives differ threefold, origin follows load", 3, {"by_load": True}),
        ("lives differ tenfold, origin follows load", 10, {"by_load": True}),
    ):
        shares = [
            np.mean(
                [bool(mechanisms_warning("", campaign(generator, size, factor, **more))) for _ in range(1000)]
            )
            for size in (10, 20, 50)
        ]
        print(
            f"Warned, of 10, 20 and 50 failures; {name}:", *(f"{share:.1%}" for share in shares), flush=True
        )
        if factor == 1:
            targets[f"False alarms, {name}"] = max(shares) <= MOST_FALSE_ALARMS
    for model, simulate in (("basquin", _finite_life), ("staircase", _staircase)):
        campaigns = [simulate(generator) for _ in range(200)]
        for treatment in ("failure", "plain run-out", "grip run-out"):
            error, held = _strengths(model, campaigns, treatment)
            print(
                f"{model}, counted as {treatment}: median {error:+.2f} %, R90/C95 held {held:.1f} %",
                flush=True,
            )
        targets[f"{model}: the design strength holds with grip run-outs"] = held >= 93
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main())
