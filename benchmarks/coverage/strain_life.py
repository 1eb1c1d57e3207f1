"""How often the strain-life design curve holds: `python -m benchmarks.coverage.strain_life [CAMPAIGNS]`.

The campaigns are simulated. It exits with 1 if, for a truth that the method was built for, the R90/C95 life
holds in under 93 % or over 98 % of them at the highest, middle or lowest strain.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from models_engine import FitError, fit
from models_engine.strain import StrainLifeConstants
from models_engine.values import Floats

CAMPAIGNS, TARGET = 1500, (93, 98)
# Strain levels, and specimens on each.
PLANS = ((5, 2), (4, 3), (5, 3))
HIGHEST = 0.015
STEEL = StrainLifeConstants(
    modulus=205_000, sigma_f=1000, b=-0.09, epsilon_f=0.5, c=-0.56, K=1000 / 0.5 ** (9 / 56), n=9 / 56
)
# Of ln stress, between specimens on one level.
STRESS_SCATTER = 0.02


def _median(strain: Floats) -> Floats:
    return STEEL.log_life(np.log10(strain))


def _scatter(strain: Floats, at_highest: float, at_lowest: float) -> Floats:
    return at_highest + (at_lowest - at_highest) * np.log(HIGHEST / strain) / np.log(HIGHEST / 0.002)


@dataclass(frozen=True)
class Truth:
    """`log_life` takes strains and standard normal deviates, and rises with those."""

    name: str
    log_life: Callable[[Floats, Any], Floats]
    is_built_for: bool = True
    lowest: float = 0.002
    stopped_at: float = 1e8
    regression: str = "amplitude_on_life"

    def campaign(self, levels: int, each: int, generator: np.random.Generator) -> dict[str, Any]:
        strain = np.repeat(np.geomspace(HIGHEST, self.lowest, levels), each)
        lives = 10 ** self.log_life(strain, generator.normal(size=len(strain)))
        return {
            "strain": strain,
            "stress": STEEL.cyclic_stress(strain) * np.exp(generator.normal(0, STRESS_SCATTER, len(strain))),
            "cycles": np.minimum(lives, self.stopped_at),
            "runout": lives > self.stopped_at,
            "modulus": STEEL.modulus,
            "regression": self.regression,
        }


EVEN = Truth("Even scatter, 0.15", lambda s, e: _median(s) + 0.15 * e)
GROWING = Truth("Scatter grows from 0.08 to 0.3", lambda s, e: _median(s) + _scatter(s, 0.08, 0.3) * e)
TRUTHS = (
    EVEN,
    GROWING,
    Truth("Strain scatters by 10 %", lambda s, e: _median(s * np.exp(-0.1 * e))),
    replace(GROWING, name="Growing, with run-outs", stopped_at=2e5),
    replace(GROWING, name="Growing, life on amplitude", regression="life_on_amplitude"),
    Truth("Weibull lives", lambda s, e: _median(s) + 0.12 * (np.log(-np.log(ndtr(-e))) + 0.3665), False),
    Truth("Scatter shrinks from 0.25 to 0.1", lambda s, e: _median(s) + _scatter(s, 0.25, 0.1) * e, False),
    Truth(
        "A kinked plastic line",
        lambda s, e: _median(s) - 1.2 * np.maximum(np.log10(s / 0.0055), 0) + 0.1 * e,
        False,
    ),
    Truth(
        "An endurance limit",
        lambda s, e: _median(s) - np.log10(np.maximum(1 - (0.0018 / s) ** 4, 1e-9)) + 0.15 * e,
        False,
    ),
)


def measure(truth: Truth, levels: int, each: int, campaigns: int) -> tuple[int, Floats, Floats, Floats]:
    """The campaigns refused, and per strain the share held and the bound over the truth.

    Last comes the share of campaigns in which each constant's 95 % interval held.
    """
    strains = np.geomspace(HIGHEST, truth.lowest, 3)
    true_lives, ratios, inside = 10 ** truth.log_life(strains, ndtri(0.1)), [], []
    for seed in range(campaigns):
        try:
            curve = fit(
                "strain_life", **truth.campaign(levels, each, np.random.default_rng([levels, each, seed]))
            )
        except FitError:
            continue
        ratios.append(curve.life(strains, 0.9, 0.95) / true_lives)
        inside.append(
            [low <= getattr(STEEL, name) <= high for name, (low, high) in curve.intervals().items()]
        )
    held = 100 * np.mean(np.less_equal(ratios, 1), axis=0)
    return campaigns - len(ratios), held, np.median(ratios, axis=0), 100 * np.mean(inside, axis=0)


def main(campaigns: int) -> int:
    print("| Truth | Specimens | Refused | Highest strain | Middle | Lowest | Intervals, σf b εf c K n |")
    print("|---|---|---|---|---|---|---|")
    met = True
    for truth in TRUTHS:
        count = campaigns if truth.is_built_for else campaigns // 3
        for levels, each in PLANS if truth in (EVEN, GROWING) else PLANS[1:2]:
            refused, held, ratios, inside = measure(truth, levels, each, count)
            cells = [f"{share:.1f}, {ratio:.2f}" for share, ratio in zip(held, ratios, strict=True)]
            cells.append(" ".join(f"{share:.0f}" for share in inside) if truth.is_built_for else "")
            print(f"| {truth.name} | {levels * each} | {refused} | {' | '.join(cells)} |", flush=True)
            met &= not truth.is_built_for or bool(TARGET[0] <= held.min() and held.max() <= TARGET[1])
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else CAMPAIGNS))
