"""Fitting against lifelines and pyLife, and against size: `python -m benchmarks.fitting_speed`.

Needs the `peers` extra, and STRIATION_REFERENCE_DATA. Exits with 1 if a target is missed.
"""

import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from lifelines import LogNormalAFTFitter
from pylife.materialdata import woehler

from benchmarks.coverage.rate_tables import TRUTHS
from benchmarks.timing import best_seconds, peak_bytes
from models_engine import MODELS, compare_models, fit

MOST_GROWTH = 12


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(os.environ["STRIATION_REFERENCE_DATA"]) / "public" / name)


def public(name: str) -> dict[str, Any]:
    runs = table(name)
    return {
        "stress": runs.stress.to_numpy(float),
        "cycles": runs.cycles.to_numpy(float),
        "runout": (runs.outcome == "runout").to_numpy(),
    }


def other_tests() -> dict[str, Callable[[], Any]]:
    """Each fit with a design curve of 30 points."""
    ratios, alloy = (table(name) for name in ("three-ratios.csv", "lcf-alloy617-850C.csv"))
    across = {
        "stress": ratios.max_stress * (1 - ratios.stress_ratio) / 2,
        "cycles": ratios.cycles,
        "runout": ratios.outcome == "runout",
        "stress_ratio": ratios.stress_ratio,
    }
    loops = {name: alloy[f"{name}_amplitude"] for name in ("strain", "stress", "plastic_strain")}
    laminate, rates = public("laminate.csv"), TRUTHS[3].campaign(np.random.default_rng(1))
    one_load = {name: column[laminate["stress"] == 270] for name, column in laminate.items()}
    weld = table("weld-s355-butt.csv")
    welds = {"stress": weld.stress_range, "cycles": weld.cycles, "runout": weld.outcome == "runout"}
    loads, design = np.linspace(200, 300, 30), (0.9, 0.95)
    return {
        "`walker`, three ratios": lambda: fit("walker", **across).life(loads, *design, stress_ratio=0),
        "`strain_life`, Alloy 617": lambda: fit("strain_life", cycles=alloy.cycles, **loops).life(
            np.geomspace(0.0015, 0.015, 30), *design
        ),
        "`life_distribution`, laminate at 270 MPa": lambda: fit("life_distribution", **one_load).life(
            None, np.linspace(0.01, 0.99, 30), 0.95
        ),
        "`pearl_string`, butt welds": lambda: fit("pearl_string", **welds).life(loads, *design),
        "`weld_class`, butt welds": lambda: fit("weld_class", **welds).life(loads, *design),
        "`paris`, 150 simulated rates": lambda: fit("paris", **rates).rate(
            np.geomspace(7, 25, 30), *design, stress_ratio=0.1
        ),
    }


def against_peers() -> bool:
    small, laminate = public("woehler-30.csv"), public("laminate.csv")
    survival = pd.DataFrame(
        {"x": np.log10(small["stress"]), "N": small["cycles"], "failed": ~small["runout"]}
    )
    tests = pd.DataFrame({"load": small["stress"], "cycles": small["cycles"], "fracture": ~small["runout"]})
    with warnings.catch_warnings(action="ignore"):
        lifelines = best_seconds(lambda: LogNormalAFTFitter().fit(survival, "N", "failed"))
        pylife = best_seconds(lambda: woehler.MaxLikeFull(tests.copy().fatigue_data).analyze(), 3)
    cases = [
        ("Censored `basquin`, woehler-30", lambda: fit("basquin", **small), "lifelines", lifelines, 200),
        (
            "With its design curve, 2,000 resamples",
            lambda: fit("basquin", **small).life(np.linspace(280, 340, 30), 0.9, 0.95),
            "lifelines",
            lifelines,
            3,
        ),
        *((title, work, "lifelines", lifelines, 1) for title, work in other_tests().items()),
        ("`knee`, woehler-30", lambda: fit("knee", **small), "pyLife", pylife, 30),
        (
            "`random_fatigue_limit`, laminate",
            lambda: fit("random_fatigue_limit", **laminate),
            "pyLife",
            pylife,
            4,
        ),
        (
            "All models compared, and the design curve, woehler-30",
            lambda: compare_models(**small).curve.life(np.linspace(280, 340, 100), 0.9, 0.95),
            "pyLife",
            pylife,
            3,
        ),
    ]
    print("| Fit | Striation | Peer | Times faster | Target |\n|---|---|---|---|---|")
    met = True
    for title, work, peer, theirs, target in cases:
        ours = best_seconds(work, 20)
        met &= theirs / ours >= target
        print(
            f"| {title} | {1e3 * ours:.3g} ms | {peer}, "
            f"{1e3 * theirs:.0f} ms | {theirs / ours:.0f} | {target} |"
        )
    return met


def simulated(size: int) -> dict[str, Any]:
    """Every load differs, which is the worst case for a model that works level by level."""
    generator = np.random.default_rng(size)
    stress, ra = generator.uniform(280, 460, size), np.resize([0.4, 1.6], size)
    margin = np.maximum(stress - 290 * 10 ** generator.normal(0, 0.015, size), 1e-3)
    lives = 10 ** (9 - 1.8 * np.log10(margin) - 0.2 * np.log10(ra) + generator.normal(0, 0.15, size))
    further = {"ra": ra, "stress_ratio": np.resize([-1, -0.9], size)}
    return {"stress": stress, "cycles": np.minimum(lives, 1e7), "runout": lives > 1e7, **further}


def fitter(name: str, size: int) -> "partial[Any]":
    runs, model = simulated(size), MODELS[name]
    steel = {"elastic_modulus": 206, "poisson_ratio": 0.27, "threshold_intensity": 6.26}
    given = {key: value for key, value in runs.items() if key in (*model.columns, *model.optional_columns)}
    return partial(fit, name, **given, **(steel if name == "tanaka_mura_paris" else {}))


def against_size() -> bool:
    print("\n| Model | 1,000 runs | 10,000 runs | Time | Memory |\n|---|---|---|---|---|")
    met = True
    for name in (name for name, model in MODELS.items() if "stress" in model.columns):
        small, large = fitter(name, 1000), fitter(name, 10_000)
        seconds = best_seconds(small), best_seconds(large, 3)
        growth = seconds[1] / seconds[0], peak_bytes(large) / peak_bytes(small)
        met &= max(growth) <= MOST_GROWTH
        print(
            f"| `{name}` | {1e3 * seconds[0]:.3g} ms | {1e3 * seconds[1]:.4g} ms | ×{growth[0]:.1f} | "
            f"×{growth[1]:.1f} |",
            flush=True,
        )
    return met


if __name__ == "__main__":
    met = all([against_peers(), against_size()])
    print("Targets met." if met else "A target is missed.")
    sys.exit(int(not met))
