"""What `pearl_string` and `weld_class` are worth: `python -m benchmarks.coverage.conventions [CAMPAIGNS]`.

On simulated campaigns. Exits with 1 if an R90/C95 bound misses 93 to 98 % on the truth that it is made for.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from benchmarks.truths import STANDARD, Truth
from models_engine import Curve, FitError, fit
from models_engine.conventions.weld_classes import CLASS_CYCLES
from models_engine.conventions.weld_rules import RULES
from models_engine.values import Floats

WELD_SCATTER, WELD_STRENGTH = 0.2, 120
# The words of the warnings that speak against a convention's line or scatter.
DOUBTS = ("transition region", "own slope", "do not allow for that", "unequal", "late failure", "knee")


def weld(slope: float, name: str = "") -> Truth:
    """Tested for lives of about 10⁵ to 1.5 × 10⁶ cycles."""
    lowest, highest = WELD_STRENGTH * (CLASS_CYCLES / np.array([1.5e6, 1e5])) ** (1 / slope)
    return Truth(
        name or f"Weld, slope {slope:g}",
        lambda s, e, v: np.log10(CLASS_CYCLES * (s / WELD_STRENGTH) ** -slope) + WELD_SCATTER * e,
        lowest,
        highest,
    )


def like_a_weld(name: str, truth: Truth, lowest: float = 132) -> Truth:
    """A truth about the slope 8, with its loads stretched until the slope is 3."""
    stretched = lambda s: 300 * (s / 151.2) ** (3 / 8)  # noqa: E731
    return Truth(f"Weld, {name}", lambda s, e, v: truth.log_life(stretched(s), e, v), lowest, 326)


LINE, WEIBULL, KNEE, *_, GROWING = STANDARD
FINITE_LINE = replace(LINE, name="Line, no run-outs", lowest=300)
# Each has the model, the truth, the levels, the specimens on each, and whether the target applies.
ROWS = (
    *(("pearl_string", FINITE_LINE, *plan, True) for plan in ((8, 1), (15, 1), (5, 3))),
    *(("pearl_string", truth, 5, 3, truth is LINE) for truth in STANDARD),
    *(("weld_class", weld(3), *plan, True) for plan in ((5, 2), (5, 3), (6, 4))),
    *(("weld_class", weld(slope), 5, 3, False) for slope in (2.5, 3.5, 4, 5)),
    ("weld_class", like_a_weld("Weibull", WEIBULL), 5, 3, False),
    ("weld_class", like_a_weld("knee", KNEE), 5, 3, False),
    ("weld_class", like_a_weld("growing scatter", GROWING), 5, 3, False),
)


def fits(model: str, truth: Truth, loads: Floats, campaigns: int) -> Iterator[Curve]:
    generator = np.random.default_rng(len(loads))
    for _ in range(campaigns):
        with suppress(FitError):
            yield fit(model, **truth.campaign(loads, generator))


def design_curves(campaigns: int) -> bool:
    print("| Model | Truth | Specimens | Held at the highest load | Middle | Lowest | Warned |")
    print("|---" * 7 + "|")
    met = True
    for model, truth, levels, each, has_target in ROWS:
        loads = truth.levels(levels, each)
        asked = np.array([loads.max(), np.median(loads), loads.min()])
        true, curves = [truth.life(load) for load in asked], list(fits(model, truth, loads, campaigns))
        held = 100 * np.mean([curve.life(asked, 0.9, 0.95) <= true for curve in curves], axis=0)
        warned = np.mean([any(one in " ".join(curve.warnings) for one in DOUBTS) for curve in curves[:400]])
        met &= not has_target or bool(np.all((held >= 93) & (held <= 98)))
        shares = " | ".join(f"{one:.1f} %" for one in held)
        print(
            f"| `{model}` | {truth.name} | {levels} × {each} | {shares} | {100 * warned:.0f} % |", flush=True
        )
    return met


def weld_rules(campaigns: int) -> None:
    print("\n| Failures | Rule | Strength held | Class held | Mean share surviving | Over the truth |")
    print("|---" * 6 + "|")
    truth = weld(3)
    true = WELD_STRENGTH * 10 ** (ndtri(0.05) * WELD_SCATTER / 3)
    for size in (5, 10, 20):
        curves = fits("weld_class", truth, truth.levels(5, size // 5), campaigns)
        found = np.array([[row[2:4] for row in curve.tables()[0].rows] for curve in curves], dtype=float)
        for rule, (strengths, classes) in zip(RULES.values(), found.transpose(1, 2, 0), strict=True):
            surviving = ndtr(3 * np.log10(WELD_STRENGTH / strengths) / WELD_SCATTER).mean()
            print(
                f"| {size} | {rule.title} | {100 * np.mean(strengths <= true):.0f} % | "
                f"{100 * np.mean(~(classes > true)):.0f} % | {100 * surviving:.1f} % | "
                f"{np.median(strengths) / true:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 2000
    target_met = design_curves(count)
    weld_rules(count)
    print("Targets met." if target_met else "A target is missed.")
    sys.exit(int(not target_met))
