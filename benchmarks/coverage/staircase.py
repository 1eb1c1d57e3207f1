"""How often the R90/C95 limits of `staircase` hold: `python -m benchmarks.coverage.staircase [CAMPAIGNS]`.

They are Striation's own bound and the lower limit after ISO 12107, on the same simulated campaigns.
"""

import sys
from contextlib import suppress

import numpy as np
from scipy.special import ndtri

from models_engine import FitError, fit
from models_engine.values import Floats

LIMIT, SIGMA = 300.0, 0.02
TRUE = LIMIT * 10 ** (SIGMA * ndtri(0.1))


def bounds(generator: np.random.Generator, size: int, step: float) -> tuple[float, float]:
    """Our own and that after ISO 12107. One that is not given is NaN."""
    stress, loads, runouts = LIMIT + generator.uniform(-step, step), [], []
    for own_limit in LIMIT * 10 ** generator.normal(0, SIGMA, size):
        loads.append(stress)
        runouts.append(bool(stress <= own_limit))
        stress += step if runouts[-1] else -step
    own = iso = np.nan
    with suppress(FitError):
        curve = fit("staircase", stress=loads, runout=runouts)
        own = curve.limit(0.9, 0.95)
        iso = curve.iso_12107(0.9, 0.95).limit
    return own, iso


def worth(found: Floats) -> str:
    given = found[~np.isnan(found)]
    if not len(given):
        return "0 % | – | –"
    return (
        f"{100 * len(given) / len(found):.0f} % | {100 * np.mean(given <= TRUE):.1f} % | "
        f"{np.median(given) / TRUE:.2f}"
    )


def main(campaigns: int) -> None:
    print("| Specimens | Step | Ours: given | Held | Over the truth | ISO: given | Held | Over the truth |")
    print("|---" * 8 + "|")
    for size in (15, 30):
        for deviations in (0.5, 1, 2):
            generator, step = np.random.default_rng(size), deviations * LIMIT * SIGMA * np.log(10)
            own, iso = np.transpose([bounds(generator, size, step) for _ in range(campaigns)])
            print(f"| {size} | {deviations:g} σ | {worth(own)} | {worth(iso)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
