"""How often the knee model's bounds hold in simulated campaigns: `python -m benchmarks.coverage.knee`.

Prints a Markdown table, and exits with 1 if an R90/C95 bound holds in under 92 % of the fitted campaigns.
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from models_engine import FitError, fit

SEED, CAMPAIGNS, SPECIMENS = 1870, 500, 30
SURVIVAL, CONFIDENCE, TARGET = 0.9, 0.95, 0.92


@dataclass(frozen=True)
class Truth:
    """The specimens are shared evenly among `loads`, and life is asked for at the last but one."""

    name: str
    loads: tuple[float, ...]
    sigma_stress: float
    knee_cycles: float
    slope: float
    sigma: float
    stop: float = 1e7
    endurance_limit: float = 300

    def can_fail(self, stress: np.ndarray | float) -> np.ndarray:
        return ndtr(np.log10(stress / self.endurance_limit) / self.sigma_stress)

    def median(self, stress: np.ndarray | float) -> np.ndarray:
        return np.log10(self.knee_cycles * (stress / self.endurance_limit) ** -self.slope)

    def life(self, stress: float) -> float:
        return float(10 ** (self.median(stress) + self.sigma * ndtri((1 - SURVIVAL) / self.can_fail(stress))))

    def strength(self) -> float:
        def excess(stress: float) -> float:
            failed = self.can_fail(stress) * ndtr((np.log10(self.stop) - self.median(stress)) / self.sigma)
            return float(failed) - (1 - SURVIVAL)

        return float(brentq(excess, 10, 1000))

    def campaign(self, generator: np.random.Generator, size: int = SPECIMENS) -> dict[str, np.ndarray]:
        stress = np.resize(np.array(self.loads, dtype=float), size)
        lives = 10 ** (self.median(stress) + self.sigma * generator.normal(size=size))
        lives[generator.random(size) > self.can_fail(stress)] = np.inf
        return {"stress": stress, "cycles": np.minimum(lives, self.stop), "runout": lives > self.stop}


TRUTHS = (
    Truth("Close levels, wide life scatter", (290, 300, 310, 320, 330, 340), 0.0145, 1.4e6, 9, 0.39),
    Truth("Four levels at the limit, two high", (280, 293, 307, 320, 380, 450), 0.025, 1e6, 6, 0.2),
    Truth("Levels coarser than the scatter", (270, 295, 320, 360, 400), 0.012, 2e6, 8, 0.15),
    Truth("Wide scatter of the limit", (250, 280, 310, 350, 420, 500), 0.06, 1e6, 5, 0.25),
    Truth("Stopped near the knee", (285, 300, 315, 340, 380, 420), 0.02, 5e6, 12, 0.25),
    Truth("Few run-outs", (300, 320, 350, 390, 440), 0.02, 1e6, 7, 0.2),
)


def measure(truth: Truth, generator: np.random.Generator) -> tuple[int, np.ndarray, np.ndarray]:
    """The refusals; each bound over its true value; and whether each parameter's interval held."""
    load, ratios, held = truth.loads[-2], [], []
    true_values = np.array([truth.life(load), truth.strength()])
    for _ in range(CAMPAIGNS):
        runs = truth.campaign(generator)
        try:
            curve = fit("knee", stress=runs["stress"], cycles=runs["cycles"], runout=runs["runout"])
        except FitError:
            continue
        bounds = curve.life(load, SURVIVAL, CONFIDENCE), curve.strength(truth.stop, SURVIVAL, CONFIDENCE)
        ratios.append(bounds / true_values)
        held.append([low <= getattr(truth, name) <= high for name, (low, high) in curve.intervals().items()])
    return CAMPAIGNS - len(ratios), np.array(ratios), np.array(held)


def main() -> int:
    print(f"{CAMPAIGNS} simulated campaigns of {SPECIMENS} specimens for each truth.\n")
    print(
        "| Truth | Refused | Life bound holds | Median bound / true life | Strength bound holds "
        "| Median bound / true strength | 95 % intervals hold |"
    )
    print("|---" * 7 + "|")
    worst = 1.0
    for number, truth in enumerate(TRUTHS):
        refused, ratios, held = measure(truth, np.random.default_rng([SEED, number]))
        holds, typical, intervals = (ratios <= 1).mean(axis=0), np.median(ratios, axis=0), held.mean(axis=0)
        worst = min(worst, holds.min())
        print(
            f"| {truth.name} | {refused} | {100 * holds[0]:.1f} % | {typical[0]:.2f} | "
            f"{100 * holds[1]:.1f} % "
            f"| {typical[1]:.3f} | {100 * intervals.min():.1f} to {100 * intervals.max():.1f} % |",
            flush=True,
        )
    return int(worst < TARGET)


if __name__ == "__main__":
    sys.exit(main())
