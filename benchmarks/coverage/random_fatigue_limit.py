"""How often the R90/C95 bounds of `random_fatigue_limit` hold, in simulated campaigns of 30 specimens.

    python -m benchmarks.coverage.random_fatigue_limit [--campaigns 200] [--seed 1]

The true percentiles come from adaptive quadrature, apart from the code under test.
"""

import argparse
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import integrate, optimize
from scipy.special import ndtr

from models_engine import FitError, fit

SURVIVAL, CONFIDENCE, SPECIMENS = 0.9, 0.95, 30


@dataclass(frozen=True)
class Truth:
    name: str
    beta0: float
    beta1: float
    sigma: float
    limit: float
    sigma_gamma: float
    loads: tuple[float, ...]
    finite_life_load: float
    stop: float

    def campaign(self, generator: np.random.Generator) -> dict[str, Any]:
        stress = np.repeat(self.loads, SPECIMENS // len(self.loads))
        z, epsilon = generator.standard_normal((2, len(stress)))
        excess = np.maximum(stress - self.limit * np.exp(self.sigma_gamma * z), 1e-30)
        lives = np.exp(self.beta0 + self.beta1 * np.log(excess) + self.sigma * epsilon)
        return {"stress": stress, "cycles": np.minimum(lives, self.stop), "runout": lives > self.stop}

    def share_failed(self, load: float, cycles: float) -> float:
        def given(epsilon: float) -> float:
            excess = np.exp((np.log(cycles) - self.beta0 - self.sigma * epsilon) / self.beta1)
            z = np.log(max(load - excess, 1e-300) / self.limit) / self.sigma_gamma
            return ndtr(z) * np.exp(-(epsilon**2) / 2) / np.sqrt(2 * np.pi)

        return integrate.quad(given, -8, 8, limit=200)[0]

    def percentiles(self) -> tuple[float, float]:
        """The life at the finite-life load, and the strength at the run-out count."""
        share, load = 1 - SURVIVAL, self.finite_life_load
        log_life = optimize.brentq(lambda w: self.share_failed(load, np.exp(w)) - share, 0, 25)
        return np.exp(log_life), optimize.brentq(lambda s: self.share_failed(s, self.stop) - share, 1, load)


TRUTHS = (
    Truth("Gentle bend (laminate)", 37.18, -5.1, 0.289, 214, 0.031, (380, 340, 300, 280, 270), 340, 1.5e7),
    Truth("Sharp bend", 16.5, -1.0, 0.5, 295, 0.04, (380, 350, 325, 305, 295, 285), 350, 1e7),
    Truth("Widely scattered limit", 22.0, -2.0, 0.25, 200, 0.1, (400, 320, 260, 225, 200), 320, 5e6),
)


def measure(truth: Truth, campaigns: int, generator: np.random.Generator) -> list[str]:
    true_values, ratios, runouts = np.array(truth.percentiles()), [], []
    for _ in range(campaigns):
        runs = truth.campaign(generator)
        runouts.append(runs["runout"].mean())
        try:
            curve = fit("random_fatigue_limit", **runs)
            life = curve.life(truth.finite_life_load, SURVIVAL, CONFIDENCE)
            ratios.append(np.array([life, curve.strength(truth.stop, SURVIVAL, CONFIDENCE)]) / true_values)
        except FitError:
            continue
    held, typical = np.mean(np.array(ratios) <= 1, axis=0), np.median(ratios, axis=0)
    cells = [truth.name, f"{100 * np.mean(runouts):.0f} %", f"{campaigns - len(ratios)} of {campaigns}"]
    for share, ratio in zip(held, typical, strict=True):
        cells += [f"{100 * share:.1f} %", f"{ratio:.3f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--campaigns", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    ratio = "Median bound / truth"
    print(
        f"| Simulated truth | Run-outs | Refused | Life bound holds | {ratio} | Strength bound holds | "
        f"{ratio} |"
    )
    print("|---" * 7 + "|")
    for index, truth in enumerate(TRUTHS):
        cells = measure(truth, given.campaigns, np.random.default_rng([given.seed, index]))
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
