"""How often the R90/C95 limit of `staircase` holds: `python -m benchmarks.coverage_staircase [CAMPAIGNS]`."""

import sys

import numpy as np
from scipy.special import ndtri

from models_engine import FitError, fit

LIMIT, SIGMA = 300.0, 0.02


def bound(generator: np.random.Generator, size: int, step: float) -> float | None:
    stress, loads, runouts = LIMIT + generator.uniform(-step, step), [], []
    for own_limit in LIMIT * 10 ** generator.normal(0, SIGMA, size):
        loads.append(stress)
        runouts.append(bool(stress <= own_limit))
        stress += step if runouts[-1] else -step
    try:
        return float(fit("staircase", stress=loads, runout=runouts).strength(1e7, 0.9, 0.95))
    except FitError:
        return None


def main(campaigns: int) -> None:
    true = LIMIT * 10 ** (SIGMA * ndtri(0.1))
    print("| Specimens | Step | Held | Median bound over the truth | Refused |\n|---|---|---|---|---|")
    for size in (15, 30):
        for deviations in (0.5, 1, 2):
            generator, step = np.random.default_rng(size), deviations * LIMIT * SIGMA * np.log(10)
            found = np.array(
                [one for _ in range(campaigns) if (one := bound(generator, size, step)) is not None]
            )
            held, size_of = 100 * np.mean(found <= true), np.median(found) / true
            print(
                f"| {size} | {deviations:g} σ | {held:.1f} % | {size_of:.2f} | {campaigns - len(found)} |",
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
