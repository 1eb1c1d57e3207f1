"""Rainflow counting against pyLife, and against size: `python -m benchmarks.rainflow_speed`.

Needs the `peers` extra. Exits with 1 if a target is missed.
"""

import sys
from functools import partial

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy.signal import lfilter

from benchmarks.timing import best_seconds
from models_engine.damage import rainflow
from models_engine.values import Floats

POINTS = 2_000_000
MOST_RATIO = 2
MOST_GROWTH = 15


def four_point(signal: Floats) -> None:
    FourPointDetector(recorder=LoopValueRecorder()).process(signal)


def shrinking_then_growing(points: int) -> Floats:
    return (np.abs(np.arange(points) - points / 2) + 1) * (-1.0) ** np.arange(points)


def main() -> int:
    noise = np.random.default_rng(1).normal(size=POINTS)
    signals = {
        "White noise": noise,
        "Random walk": noise.cumsum(),
        "Narrow band": lfilter([1], [1, -1.8, 0.95], noise),
        "Whole numbers, with ties": (3 * noise).round(),
    }
    met = True
    print(f"| Signal | Striation | pyLife | Ratio (at most {MOST_RATIO}) |\n|---|---|---|---|")
    for name, signal in signals.items():
        ours, theirs = (best_seconds(partial(count, signal), 9) for count in (rainflow, four_point))
        met &= ours <= MOST_RATIO * theirs
        print(f"| {name} | {1000 * ours:.0f} ms | {1000 * theirs:.0f} ms | {ours / theirs:.2f} |")
    small, large = (
        best_seconds(partial(rainflow, shrinking_then_growing(n)), 3) for n in (POINTS // 10, POINTS)
    )
    peer = best_seconds(partial(four_point, shrinking_then_growing(POINTS)), 3)
    print(
        f"\nShrinking, then growing: {1000 * large:.0f} ms (pyLife {1000 * peer:.0f} ms). "
        "Ten times the points "
        f"take {large / small:.1f} times as long (at most {MOST_GROWTH})."
    )
    return 0 if met and large <= MOST_GROWTH * small else 1


if __name__ == "__main__":
    sys.exit(main())
