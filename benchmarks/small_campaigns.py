"""Every model on small simulated campaigns: `python -m benchmarks.small_campaigns [CAMPAIGNS]`.

A result is sound if it is a refusal, or has no NaN and no infinite parameter. A recommended curve is usable
if its median and R90/C95 lives at the highest load are finite and in order, and the median is within a
factor of ten of the truth. pyLife is run on the same campaigns if it is installed.
"""

import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from typing import Any

import numpy as np

from models_engine import MODELS, Curve, FitError, compare_models, fit

LIMIT, STOP = 300.0, 1e7
STEEL = {"elastic_modulus": 206, "poisson_ratio": 0.27, "threshold_intensity": 6.26}


def campaign(seed: int) -> tuple[dict[str, Any], float]:
    """Fifteen specimens on five levels about a knee, and the true median life at the highest."""
    generator = np.random.default_rng(seed)
    slope, sigma, scatter = generator.uniform([5, 0.1, 0.01], [12, 0.35, 0.04])
    levels = LIMIT * np.geomspace(generator.uniform(0.92, 1.03), generator.uniform(1.2, 1.5), 5)
    stress = np.repeat(levels, 3) * (1 + generator.normal(0, 0.002, 15) * (seed % 2))
    median = 1.5e6 * (stress / LIMIT) ** -slope
    can_fail = stress > LIMIT * 10 ** generator.normal(0, scatter, 15)
    lives = np.where(can_fail, median * 10 ** generator.normal(0, sigma, 15), np.inf)
    return {"stress": stress, "cycles": np.minimum(lives, STOP), "runout": lives > STOP}, median[
        stress.argmax()
    ]


def is_sound(curve: Curve, top: float, **covariates: Any) -> bool:
    numbers = [curve.log_likelihood or 0, *curve.parameters.values(), *curve.statistics.values()]
    answers = [curve.strength(STOP, **covariates)]
    if curve.has_scatter:
        answers += [
            curve.strength(STOP, 0.9, 0.95, **covariates),
            *np.ravel(list(curve.intervals().values())),
        ]
    if curve.model != "staircase" and curve.has_scatter:
        answers += [curve.life(top, **covariates), curve.life(top, 0.9, 0.95, **covariates)]
    return bool(np.all(np.isfinite(numbers)) and not np.any(np.isnan(answers)) and all(curve.warnings))


def outcome(name: str, runs: dict[str, Any]) -> str:
    rough = "ra" in MODELS[name].columns
    more = (
        {"ra": np.resize([0.4, 1.6], 15), **(STEEL if name == "tanaka_mura_paris" else {})} if rough else {}
    )
    try:
        curve = fit(name, **runs, **more)
        return (
            "fitted" if is_sound(curve, runs["stress"].max(), **({"ra": 0.8} if rough else {})) else "unsound"
        )
    except FitError:
        return "refused"
    except Exception:
        return "crashed"


def recommended(runs: dict[str, Any], true: float) -> str:
    try:
        curve = compare_models(**runs).curve
        median, design = (curve.life(runs["stress"].max(), *asked) for asked in ((), (0.9, 0.95)))
    except FitError:
        return "refused"
    return "fitted" if 0 < design < median and 0.1 < median / true < 10 else "unsound"


def peer(method: str, runs: dict[str, Any]) -> str:
    import pandas as pd
    from pylife.materialdata import woehler

    tests = pd.DataFrame({"load": runs["stress"], "cycles": runs["cycles"], "fracture": ~runs["runout"]})
    try:
        with warnings.catch_warnings(action="ignore"):
            found = getattr(woehler, method)(tests.fatigue_data).analyze()
    except ValueError:
        return "refused"
    except Exception:
        return "crashed"
    return (
        "fitted"
        if np.all(np.isfinite(found.to_numpy(float))) and 0.5 < found["SD"] / LIMIT < 2
        else "unsound"
    )


def one(seed: int) -> list[tuple[str, str]]:
    runs, true = campaign(seed)
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        found = [
            (f"`{name}`", outcome(name, runs)) for name, model in MODELS.items() if "stress" in model.columns
        ]
        found.append(("Recommended curve", recommended(runs, true)))
    peers = ("MaxLikeInf", "Probit") if find_spec("pylife") else ()
    return found + [(f"pyLife `{method}`", peer(method, runs)) for method in peers]


def main(campaigns: int) -> int:
    counts: Counter[tuple[str, str]] = Counter()
    with ProcessPoolExecutor() as pool:
        for seed, found in enumerate(pool.map(one, range(campaigns), chunksize=10)):
            counts.update(found)
            for name, result in found:
                if result in ("crashed", "unsound") and not name.startswith("pyLife"):
                    print(f"Campaign {seed}: {name} {result}", file=sys.stderr)
    results = ("fitted", "refused", "unsound", "crashed")
    print(
        "| Model | Fitted | Refused with a reason | Non-finite or absurd | Crashed |\n|---|---|---|---|---|"
    )
    for name in dict.fromkeys(name for name, _ in counts):
        print(f"| {name} | {' | '.join(str(counts[name, result]) for result in results)} |")
    faults = sum(n for (name, result), n in counts.items() if name[0] == "`" and result in results[2:])
    return int(faults > 0 or counts["Recommended curve", "fitted"] < 0.99 * campaigns)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
