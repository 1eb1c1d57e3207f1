"""How often the bounds from a table of rates hold: `python -m benchmarks.coverage.rate_tables`.

All tables are simulated. A bound holds if at least 90 % of new specimens are no faster. It takes a few
minutes, and exits with 1 if a truth that the method was built for is outside 93 to 98 %.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.targets import verdict
from models_engine import fit
from models_engine.values import Floats

CAMPAIGNS, POINTS, NEW_SPECIMENS = 1000, 25, 20_000
# In lg rate: between specimens, and between the points of one.
SCATTER, NOISE = 0.1, 0.06
# At R = 0. The life is that of a crack in a wide plate, from the first of these to the last.
ASKED = np.array([8.0, 14, 24])


def walker(delta_k: Floats, ratio: float) -> Floats:
    return 3e-8 * (delta_k / (1 - ratio) ** 0.5) ** 3


def three_regions(delta_k: Floats, ratio: float) -> Floats:
    return walker(delta_k, ratio) * np.sqrt((1 - 3 / delta_k) / (1 - delta_k / (1 - ratio) / 50))


def closure(delta_k: Floats, ratio: float) -> Floats:
    """Closure that ends at R = 0.5, above which the ratio has no more effect."""
    return walker(delta_k, min(ratio, 0.5))


@dataclass(frozen=True)
class Truth:
    title: str
    ratios: tuple[float, ...]
    law: Callable[[Floats, float], Floats] = walker
    slope_scatter: float = 0
    is_skewed: bool = False
    span: tuple[float, float] = (6.5, 28)
    share_of_span: float = 1
    is_a_target: bool = True

    def rates(self, generator: np.random.Generator, count: int, delta_k: Floats, ratio: float) -> Floats:
        """A row for each new specimen."""
        draws = generator.gumbel(-0.45, 0.78, count) if self.is_skewed else generator.normal(size=count)
        tilts = generator.normal(0, self.slope_scatter, (count, 1)) * np.log10(delta_k / _scale(ratio) / 14)
        return self.law(delta_k, ratio) * 10 ** (SCATTER * draws[:, None] + tilts)

    def campaign(self, generator: np.random.Generator) -> dict[str, Any]:
        tables = []
        for ratio in self.ratios:
            steps = self.share_of_span * np.linspace(0, 1, POINTS) + generator.uniform(
                0, 1 - self.share_of_span
            )
            delta_k = _scale(ratio) * self.span[0] * (self.span[1] / self.span[0]) ** steps
            noise = 10 ** generator.normal(0, NOISE, POINTS)
            tables.append((delta_k, self.rates(generator, 1, delta_k, ratio)[0] * noise))
        delta_k, dadn = np.concatenate(tables, axis=1)
        specimen, ratios = (np.repeat(one, POINTS) for one in (range(len(self.ratios)), self.ratios))
        return {"delta_k": delta_k, "dadn": dadn, "stress_ratio": ratios, "specimen": specimen}


def _scale(ratio: float) -> float:
    """A lab tests each ratio over the same range of rates."""
    return (1 - ratio) ** 0.5


TRUTHS = (
    Truth("One ratio, 3 specimens", (0.1,) * 3),
    Truth("One ratio, 6 specimens", (0.1,) * 6),
    Truth("The same, with slopes that differ", (0.1,) * 6, slope_scatter=0.25),
    Truth("Walker, 2 specimens at each of 3 ratios", (0.1, 0.4, 0.7) * 2),
    Truth("Each specimen covers 60 % of the range", (0.1,) * 6, share_of_span=0.6, is_a_target=False),
    Truth("From threshold to fracture", (0.1,) * 6, three_regions, span=(3.3, 46), is_a_target=False),
    Truth("Scatter with a long fast tail", (0.1,) * 6, is_skewed=True, is_a_target=False),
    Truth("No effect of R above 0.5", (0.1, 0.5, 0.8) * 2, closure, is_a_target=False),
)


def coverage(truth: Truth, campaigns: int) -> Floats:
    """At the middle ratio: of the rate at three ΔK, of the life, and of the 95 % interval of m."""
    generator, ratio = np.random.default_rng(647), float(np.median(truth.ratios))
    delta_k = ASKED * _scale(ratio)
    lengths = 1000 / np.pi * (np.geomspace(delta_k[0], delta_k[-1], 200) / 100) ** 2
    along = truth.rates(generator, NEW_SPECIMENS, 100 * np.sqrt(np.pi * lengths / 1000), ratio)
    true_life = np.quantile(np.trapezoid(1 / along, lengths), 0.1)
    true_rates = np.quantile(truth.rates(generator, NEW_SPECIMENS, delta_k, ratio), 0.9, axis=0)
    crack = {"initial_length": lengths[0], "final_length": lengths[-1], "stress_ratio": ratio}
    held = []
    for _ in range(campaigns):
        law = fit("paris", **truth.campaign(generator))
        low, high = law.intervals()["m"]
        rates, life = law.rate(delta_k, 0.9, 0.95, stress_ratio=ratio), law.life(100, 0.9, 0.95, **crack)
        held.append([*(rates >= true_rates), life <= true_life, low <= 3 <= high])
    return 100 * np.mean(held, axis=0)


if __name__ == "__main__":
    print("| Truth | Rate at low ΔK | middle | high | Life | Interval of m |\n|---|---|---|---|---|---|")
    met = {}
    for truth in TRUTHS:
        shares = coverage(truth, int(sys.argv[1]) if sys.argv[1:] else CAMPAIGNS)
        print(f"| {truth.title} | {' | '.join(f'{share:.1f}' for share in shares)} |", flush=True)
        if truth.is_a_target:
            met[f"{truth.title}: 93 to 98 %"] = bool(np.all((shares[:4] >= 93) & (shares[:4] <= 98)))
    sys.exit(verdict(met))
