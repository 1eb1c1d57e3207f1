"""How often the recommended curve's R90/C95 values hold: `python -m benchmarks.coverage.recommended [PART]`.

PART is `standard`, which has the targets and exits with 1 if one is missed; `truths`, for ten more materials;
`plans`, for other ways to test; or `random`, for materials and plans drawn afresh for every campaign.
A second argument sets the number of campaigns in a cell.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from benchmarks.truths import FURTHER, STANDARD, Truth, random_truth
from models_engine import FitError, compare_models
from models_engine.values import Floats

SEED = 20261220
TRUTHS = {truth.name: truth for truth in (*STANDARD, *FURTHER)}
COLUMNS = ("Highest load", "Middle", "Lowest", "Strength at 10⁶", "10⁷", "10⁸")
STRENGTH_LIVES = (1e6, 1e7, 1e8)


@dataclass(frozen=True)
class Plan:
    loads: Callable[[Truth], Floats]
    stop: float = 1e7


PLANS = {
    "12": Plan(lambda truth: truth.levels(4, 3)),
    "15": Plan(lambda truth: truth.levels(5, 3)),
    "24": Plan(lambda truth: truth.levels(6, 4)),
    "8, on 4 levels": Plan(lambda truth: truth.levels(4, 2)),
    "15, every load different": Plan(lambda truth: truth.levels(15, 1, crowding=1)),
    "18, on 3 levels": Plan(lambda truth: truth.levels(3, 6)),
    "15, stopped at 2·10⁶": Plan(lambda truth: truth.levels(5, 3), stop=2e6),
    "20, most near the limit": Plan(lambda truth: truth.levels(10, 2, crowding=3)),
    "120, on 8 levels": Plan(lambda truth: truth.levels(8, 15)),
}
SIZES = ("12", "15", "24")


def _asked_loads(loads: Floats) -> Floats:
    levels = np.unique(loads)
    return levels[[-1, len(levels) // 2, 0]]


def _true_values(truth: Truth, loads: Floats) -> Floats:
    # A strength beyond the lowest load is left out where it has no meaning.
    strengths = [truth.strength(n) if truth.has_long_strength or n < 1e7 else np.nan for n in STRENGTH_LIVES]
    return np.array([*map(truth.life, _asked_loads(loads)), *strengths])


@cache
def _known_values(name: str, plan: str) -> Floats:
    return _true_values(TRUTHS[name], PLANS[plan].loads(TRUTHS[name]))


def bounds_over_truth(name: str, plan: str, number: int) -> Floats | None:
    """One campaign's six design values over the true ones; None if it is refused."""
    generator = np.random.default_rng([SEED, number, *f"{name}{plan}".encode()])
    if name in TRUTHS:
        truth, true = TRUTHS[name], _known_values(name, plan)
    else:
        truth, plan = random_truth(generator), plan or generator.choice(list(PLANS)[:-1])
        true = _true_values(truth, PLANS[plan].loads(truth))
    loads = PLANS[plan].loads(truth)
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            curve = compare_models(**truth.campaign(loads, generator, PLANS[plan].stop)).curve
    except FitError:
        return None
    bounds = np.append(curve.life(_asked_loads(loads), 0.9, 0.95), curve.strength(STRENGTH_LIVES, 0.9, 0.95))
    if not np.all((bounds > 0) & (bounds < np.inf)):
        raise ArithmeticError(f"Campaign {number} of {name}, {plan}, has the design values {bounds}.")
    return bounds / true


def measure(cells: list[tuple[str, str]], campaigns: int) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Print a row for each cell. Yield it with the shares that held and the median ratios."""
    print("Each entry is the share that held, in %, and the median bound over the truth.\n")
    print(f"| Truth | Specimens | Refused | {' | '.join(COLUMNS)} |\n|{'---|' * (3 + len(COLUMNS))}")
    with ProcessPoolExecutor() as pool:
        for name, plan in cells:
            found = pool.map(partial(bounds_over_truth, name, plan), range(campaigns), chunksize=10)
            ratios = np.array([one for one in found if one is not None])
            medians = np.median(ratios, axis=0)
            held = np.where(np.isnan(medians), np.nan, 100 * np.mean(ratios <= 1, axis=0))
            entries = [
                "–" if np.isnan(m) else f"{h:.1f}, {m:.2f}" for h, m in zip(held, medians, strict=True)
            ]
            print(
                f"| {name} | {plan or 'Any'} | {campaigns - len(ratios)} | {' | '.join(entries)} |",
                flush=True,
            )
            yield name, plan, held, medians


def standard(campaigns: int) -> int:
    rows = list(measure([(truth.name, size) for truth in STANDARD for size in SIZES], campaigns))
    held, at_15 = np.array([row[2] for row in rows]), {name: m for name, size, _, m in rows if size == "15"}
    figures = {
        "Life holds, in %": (held[:, :3].min(), 93),
        "Strength at 10⁷ and 10⁸ holds, in %": (np.nanmin(held[:, 4:]), 90),
        "Bound over truth on the line, mid-load life": (at_15["Line"][1], 0.5),
        "Bound over truth on the line, strength at 10⁶": (at_15["Line"][3], 0.91),
        "Bound over truth at the highest load": (min(medians[0] for medians in at_15.values()), 0.35),
    }
    print()
    for title, (worst, target) in figures.items():
        print("met   " if worst >= target else "MISSED", f"{title}: {worst:.3g} at worst, against {target}")
    return int(any(worst < target for worst, target in figures.values()))


def main(part: str = "standard", campaigns: str = "") -> int:
    if part == "standard":
        return standard(int(campaigns or 400))
    cells, usual = {
        "truths": ([(truth.name, size) for truth in FURTHER for size in SIZES], 200),
        "plans": ([(truth.name, plan) for plan in PLANS if plan not in SIZES for truth in STANDARD], 200),
        "random": ([("Random", "")], 3000),
    }[part]
    list(measure(cells, int(campaigns or usual)))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
