"""How often the R90/C95 bound of `basquin` holds: `python -m benchmarks.coverage.basquin [CAMPAIGNS]`."""

import sys

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from models_engine import FitError, fit

LEVELS = np.array([420.0, 380, 340, 300])
ASKED = np.array([420.0, 355, 300])
SIGMA = 0.2
TARGET = (0.935, 0.97)


def log_median(stress: np.ndarray) -> np.ndarray:
    return 5.5 - 8 * np.log10(stress / 360)


def stopping_count(share: float) -> float:
    """The count at which this share of the specimens is expected to run out."""
    if share == 0:
        return np.inf
    return 10 ** brentq(lambda stop: ndtr((log_median(LEVELS) - stop) / SIGMA).mean() - share, 3, 9)


def coverage(size: int, share: float, campaigns: int) -> tuple[np.ndarray, int]:
    generator, stress, stop = (
        np.random.default_rng([size, round(100 * share)]),
        np.resize(LEVELS, size),
        stopping_count(share),
    )
    true, held = 10 ** (log_median(ASKED) + SIGMA * ndtri(0.1)), []
    for _ in range(campaigns):
        lives = 10 ** generator.normal(log_median(stress), SIGMA)
        try:
            curve = fit("basquin", stress=stress, cycles=np.minimum(lives, stop), runout=lives > stop)
            held.append(curve.life(ASKED, 0.9, 0.95) <= true)
        except FitError:
            continue
    return np.mean(held, axis=0), campaigns - len(held)


def main(campaigns: int) -> int:
    print("| Specimens | Run-outs | Highest load | Middle | Lowest | Refused |\n|---|---|---|---|---|---|")
    met = True
    for size in (12, 24):
        for share in (0, 0.1, 0.2, 0.3):
            held, refused = coverage(size, share, campaigns)
            met &= bool(np.all((held >= TARGET[0]) & (held <= TARGET[1])))
            shares = " | ".join(f"{100 * one:.1f} %" for one in held)
            print(f"| {size} | {100 * share:.0f} % | {shares} | {refused} |", flush=True)
    print("Target met." if met else "Target missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 2000))
