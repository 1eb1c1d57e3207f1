"""How often a bending model's bound holds if it is true: `python -m benchmarks.coverage.bending_curves`.

It exits with 1 if the R90/C95 life holds in fewer than 92 % of the campaigns that were fitted.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.truths import FURTHER, Truth
from models_engine import FitError, fit
from models_engine.values import Floats

CAMPAIGNS, TARGET = 200, 92
_BY_NAME = {truth.name: truth for truth in FURTHER}
TRUTHS = {
    "two_slope": _BY_NAME["Two slopes, even scatter"],
    "box_cox": Truth("Box–Cox", lambda s, e, v: 4 + 2 * (s / 300) ** -2 + 0.22 * (s / 300) ** -1.5 * e, 250),
    "coffin_manson": _BY_NAME["Strain-life"],
}


def _asked_loads(truth: Truth) -> Floats:
    return truth.levels(3, 1)[::-1]


def design_lives(model: str, each: int, seed: int) -> Floats | None:
    truth = TRUTHS[model]
    try:
        curve = fit(model, **truth.campaign(truth.levels(5, each), np.random.default_rng([each, seed])))
    except FitError:
        return None
    return curve.life(_asked_loads(truth), 0.9, 0.95)


def main() -> int:
    print("| Model | Specimens | Refused | Highest load | Middle | Lowest |\n|---|---|---|---|---|---|")
    worst = 100.0
    with ProcessPoolExecutor() as pool:
        for model, truth in TRUTHS.items():
            for each in (3, 6):
                found = [
                    one
                    for one in pool.map(partial(design_lives, model, each), range(CAMPAIGNS))
                    if one is not None
                ]
                ratios = np.array(found) / list(map(truth.life, _asked_loads(truth)))
                held, medians = 100 * np.mean(ratios <= 1, axis=0), np.median(ratios, axis=0)
                entries = " | ".join(
                    f"{share:.1f}, {ratio:.2f}" for share, ratio in zip(held, medians, strict=True)
                )
                print(f"| `{model}` | {5 * each} | {CAMPAIGNS - len(found)} | {entries} |", flush=True)
                worst = min(worst, held.min())
    return int(worst < TARGET)


if __name__ == "__main__":
    sys.exit(main())
