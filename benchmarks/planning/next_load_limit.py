"""Suggested loads against a staircase: `python -m benchmarks.planning.next_load_limit [PART]`.

PART is `targets`, which exits with 1 if one is missed; `others`, for other starts, scatters and strengths;
or `saved`, for the staircase that is as good. A second argument sets the number of campaigns in a cell.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtri

from benchmarks.targets import verdict
from models_engine import FitError, fit
from models_engine.planning import next_load
from models_engine.values import Floats

SEED, SPECIMENS = 20261224, 20


@dataclass(frozen=True)
class Setting:
    """The first load is up to 2σ either side of `start`, which is in σ from the median. σ is that of lg S."""

    name: str
    sigma: float = 0.02
    start: float = 0
    weibull: bool = False
    survival: float = 0.9

    def deviates(self, normal: Any) -> Any:
        return (np.log(-log_ndtr(-normal)) + 0.3665) / 1.2825 if self.weibull else normal


USUAL = Setting("σ = 0.02")
OTHERS = (
    Setting("σ = 0.005", sigma=0.005),
    Setting("σ = 0.01", sigma=0.01),
    Setting("σ = 0.05", sigma=0.05),
    Setting("Start 5σ too high", start=5),
    Setting("Start 20σ too low", start=-20),
    Setting("Weibull strengths", weibull=True),
    Setting("The median", survival=0.5),
)


def campaign(setting: Setting, number: int, step: float | None, size: int) -> tuple[dict[str, Any], float]:
    """The runs and the true percentile. With no `step`, in σ, the loads are suggested."""
    generator = np.random.default_rng([SEED, number])
    median = 10 ** generator.uniform(2, 3)
    load = median * 10 ** (setting.sigma * (setting.start + generator.uniform(-2, 2)))
    loads, runouts = [], []
    for own in median * 10 ** (setting.sigma * setting.deviates(generator.standard_normal(size))):
        loads.append(load)
        runouts.append(bool(load <= own))
        if step:
            load += (1 if runouts[-1] else -1) * step * median * setting.sigma * np.log(10)
        else:
            load = next_load(stress=loads, runout=runouts, survival=setting.survival).load
    true = median * 10 ** (setting.sigma * setting.deviates(ndtri(1 - setting.survival)))
    return {"stress": loads, "runout": runouts}, true


def over_truth(
    setting: Setting, campaigns: int, step: float | None, read: Callable[[Any], Any], **more: Any
) -> Floats:
    """A row for each campaign: what is read from its fit, over the true percentile. NaN if it is refused."""
    found, size = [], more.pop("size", SPECIMENS)
    for number in range(campaigns):
        runs, true = campaign(setting, number, step, size)
        try:
            found.append(np.divide(read(fit("staircase", **runs, **more)), true))
        except FitError:
            found.append(np.nan)
    return np.array(np.broadcast_arrays(*found))


def estimates(setting: Setting, campaigns: int, step: float | None, **more: Any) -> tuple[float, str]:
    """The rms error in σ, and that as a cell with the share of campaigns that gave no estimate.

    Where the outcomes do not overlap there is no percentile, and the middle of the gap counts in its place.
    """

    def read(curve: Any) -> tuple[float, float]:
        with suppress(FitError):
            return (curve.limit(setting.survival),) * 2
        return curve.limit(), np.nan

    ratios = over_truth(setting, campaigns, step, read, **more)
    if np.isnan(ratios).all():
        return np.nan, "– (100 %)"
    error = float(np.sqrt(np.nanmean(np.log10(ratios[:, 0]) ** 2)) / setting.sigma)
    return error, f"{error:.2f} ({100 * np.isnan(ratios[:, 1]).mean():.0f} %)"


def bounds(setting: Setting, campaigns: int, step: float | None) -> tuple[float, str]:
    """The share of R90/C95 bounds that held. A campaign that is refused counts as one that did not."""
    ratios = over_truth(setting, campaigns, step, lambda curve: curve.limit(setting.survival, 0.95))
    held = float(100 * np.mean(ratios <= 1))
    return held, f"{held:.1f} %, at {np.nanmedian(ratios):.2f} of the truth"


def targets(campaigns: int) -> int:
    print("| Loads | Evaluation | Error of R90, in σ (no estimate) |\n|---|---|---|")
    ours, cell = estimates(USUAL, campaigns, None)
    print(f"| Suggested | Probit | {cell} |", flush=True)
    theirs = {}
    for step, method in ((1, "probit"), (1, "dixon_mood"), (0.5, "dixon_mood"), (2, "dixon_mood")):
        theirs[step, method], cell = estimates(USUAL, campaigns, step, method=method)
        print(f"| Staircase, step {step:g}σ | {method} | {cell} |", flush=True)
    held, cell = bounds(USUAL, campaigns // 4, None)
    print(f"\nThe design bound held in {cell}; a staircase's in {bounds(USUAL, campaigns // 10, 1)[1]}.\n")
    ratios = {method: ours / theirs[1, method] for method in ("probit", "dixon_mood")}
    return verdict(
        {
            f"Error at most 0.7 of the staircase's by {name}: {one:.2f}": one <= 0.7
            for name, one in ratios.items()
        }
        | {f"The design bound holds in 93 %: {held:.1f}": held >= 93}
    )


def others(campaigns: int) -> int:
    print("| Setting | Suggested | Staircase, step σ | Bound, suggested |\n|---|---|---|---|")
    for setting in OTHERS:
        cells = estimates(setting, campaigns, None), estimates(setting, campaigns, 1)
        held = bounds(setting, campaigns // 2, None)
        print(f"| {setting.name} | {' | '.join(cell for _, cell in (*cells, held))} |", flush=True)
    return 0


def saved(campaigns: int) -> int:
    print("| Specimens in a staircase | Step σ/2 | Step σ | Step 2σ |\n|---|---|---|---|")
    for size in (30, 40, 60):
        cells = (estimates(USUAL, campaigns, step, size=size)[1] for step in (0.5, 1, 2))
        print(f"| {size} | {' | '.join(cells)} |", flush=True)
    return 0


def main(part: str = "targets", campaigns: str = "") -> int:
    work, usual = {"targets": (targets, 1000), "others": (others, 200), "saved": (saved, 300)}[part]
    return work(int(campaigns or usual))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
