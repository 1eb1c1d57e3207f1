"""How often the R90/C95 life of `walker` holds: `python -m benchmarks.coverage.walker [CAMPAIGNS]`."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtri

from models_engine import FitError, fit

TESTED_RATIOS = np.array([-1, 0.1, 0.5])
# The second of these is never tested.
ASKED_RATIOS = np.array([-1, -0.3, 0.1, 0.5])
# Every ratio is tested at the loads that give these median lg N, and asked at the ends and the middle.
LOG_LIVES, ASKED_LOG_LIVES = np.linspace(4.5, 6.5, 4), np.array([4.5, 5.5, 6.5])
GAMMA, TARGET = 0.6, (0.93, 0.98)


def walker(log_life: Any, ratio: Any, slope: Any = 9) -> Any:
    return 400 * 10 ** ((5.5 - log_life) / slope) * ((1 - ratio) / 2) ** (1 - GAMMA)


def goodman(log_life: Any, ratio: Any) -> Any:
    return 1 / (1 / walker(log_life, -1) + (1 + ratio) / (1 - ratio) / 1200)


# The median amplitude at a life and a ratio, and the scatter of lg N at a ratio.
Truth = tuple[Callable[[Any, Any], Any], Callable[[Any], Any]]
TRUTHS: dict[str, Truth] = {
    "Walker": (walker, lambda ratio: 0.2),
    "Goodman": (goodman, lambda ratio: 0.2),
    "Slope from 7 to 13": (lambda life, ratio: walker(life, ratio, 11 + 4 * ratio), lambda ratio: 0.2),
    "Scatter from 0.35 to 0.125": (walker, lambda ratio: 0.2 - 0.15 * ratio),
}


def coverage(truth: Truth, repeats: int, stop: float, campaigns: int) -> tuple[np.ndarray, float, float]:
    """The shares that held, by ratio and load; that of rejections; and that of intervals which held γ."""
    amplitude, scatter = truth
    generator = np.random.default_rng([repeats, int(np.log10(stop) * 10)])
    ratio, median = (np.repeat(one, repeats) for one in np.meshgrid(TESTED_RATIOS, LOG_LIVES))
    asked_median, asked_ratio = np.meshgrid(ASKED_LOG_LIVES, ASKED_RATIOS)
    true = 10 ** (asked_median + scatter(asked_ratio) * ndtri(0.1))
    held, rejected, has_gamma = [], [], []
    for _ in range(campaigns):
        lives = 10 ** generator.normal(median, scatter(ratio))
        runs = {"cycles": np.minimum(lives, stop), "runout": lives > stop, "stress_ratio": ratio}
        try:
            curve = fit("walker", stress=amplitude(median, ratio), **runs)
            bounds = curve.life(amplitude(asked_median, asked_ratio), 0.9, 0.95, stress_ratio=asked_ratio)
        except FitError:
            continue
        held.append(bounds <= true)
        rejected.append(curve.statistics.get("separate_lines_p", 1) < 0.05)
        low, high = curve.intervals()["gamma"]
        has_gamma.append(low <= GAMMA <= high)
    return np.mean(held, axis=0), float(np.mean(rejected)), float(np.mean(has_gamma))


def main(campaigns: int) -> int:
    print("| Truth | Specimens | Run-outs | Held, least to most | Equation rejected | γ in its interval |")
    print("|---|---|---|---|---|---|")
    met = True
    plans = [("Walker", 1, 1e9), ("Walker", 2, 3e6), *((name, 2, 1e9) for name in TRUTHS)]
    for name, repeats, stop in plans:
        held, rejected, has_gamma = coverage(TRUTHS[name], repeats, stop, campaigns)
        met &= name != "Walker" or TARGET[0] <= held.min() <= held.max() <= TARGET[1]
        gamma = f"{100 * has_gamma:.1f} %" if name == "Walker" else "–"
        print(
            f"| {name} | {12 * repeats} | {'some' if stop < 1e9 else 'none'} | "
            f"{100 * held.min():.1f} to {100 * held.max():.1f} % | {100 * rejected:.0f} % | {gamma} |",
            flush=True,
        )
    print("Target met." if met else "Target missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
