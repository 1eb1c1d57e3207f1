"""How often `life_distribution` is right: `python -m benchmarks.coverage.life_distribution [CAMPAIGNS]`.

It measures the R90/C95 life, and the test of whether two designs differ. All lives are simulated.
"""

import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.special import logit, ndtri

from models_engine import FitError, fit
from models_engine.one_load import life_difference

TARGET = (0.93, 0.98)
MOST_FALSE_ALARMS = 0.07
Truth = Callable[[Any], Any]


def weibull(share: Any) -> Any:
    return 1e6 * (-np.log1p(-share)) ** (1 / 2.5)


def lognormal(share: Any) -> Any:
    return 1e6 * 10 ** (0.2 * ndtri(share))


def flawed(share: Any) -> Any:
    """15 % of the parts have a flaw, and a fifth of the life."""
    return np.where(
        share < 0.15, lognormal(np.minimum(share / 0.15, 1)) / 5, lognormal(np.abs(share - 0.15) / 0.85)
    )


# Each gives the life by which a share of parts has failed.
TRUTHS: dict[str, Truth] = {"Weibull": weibull, "Lognormal": lognormal}
OTHER_TRUTHS: dict[str, Truth] = {
    "Log-logistic": lambda share: 1e6 * 10 ** (0.11 * logit(share)),
    "Weibull with a least life": lambda share: 5e5 + weibull(share) ** 1.5 / 1e3,
    "15 % flawed": flawed,
    "40 % never fail": lambda share: np.where(share < 0.6, lognormal(np.minimum(share / 0.6, 1)), np.inf),
}
FINE_SHARES = (np.arange(200_000) + 0.5) / 200_000


def percentile(truth: Truth, share: float) -> float:
    return float(np.sort(truth(FINE_SHARES))[int(share * len(FINE_SHARES))])


def tested(lives: Any, stop: float) -> dict[str, Any]:
    return {"cycles": np.minimum(lives, stop), "runout": lives > stop}


def bounds(truth: Truth, size: int, stop: float, campaigns: int) -> Iterator[list[float]]:
    """The default bound, and those of each distribution alone. A campaign with no fit gives none."""
    for shares in np.random.default_rng([size, int(min(stop, 1e9))]).random((campaigns, size)):
        try:
            found = fit("life_distribution", **tested(truth(shares), stop))
        except FitError:
            continue
        alone = (float(one.lives(np.array([0.9]), 0.95)[0]) for one in found.fits.values())
        yield [found.life(survival=0.9, confidence=0.95), *alone]


def coverage_row(name: str, truth: Truth, size: int, share: float | None, campaigns: int) -> Any:
    """With no `share` of run-outs, tests stop at 10⁷ cycles."""
    stop = 1e7 if share is None else percentile(truth, 1 - share) if share else np.inf
    found = np.array(list(bounds(truth, size, stop, campaigns))) / percentile(truth, 0.1)
    held = (found <= 1).mean(axis=0)
    cells = [name, size, "past 10⁷" if share is None else f"{100 * share:.0f} %"]
    cells += [
        *(f"{100 * one:.1f} %" for one in held),
        *(f"{one:.2f}" for one in np.median(found, axis=0)[::2]),
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return held


def design_lives(campaigns: int) -> dict[str, bool]:
    print("| Truth | Parts | Run-outs | Default | Weibull | Lognormal | Default/truth | Lognormal/truth |")
    print("|---" * 8 + "|")
    default, own = [], []
    for place, (name, truth) in enumerate(TRUTHS.items(), 1):
        for size in (6, 12, 25):
            for share in (0, 0.3, 0.6):
                held = coverage_row(name, truth, size, share, campaigns)
                default.append(held[0])
                own += [held[place]] if share <= 0.3 else []
    for name, truth in OTHER_TRUTHS.items():
        for size in (8, 25):
            coverage_row(name, truth, size, None, campaigns // 2)
    return {
        "The true distribution's bound holds 93 to 98 %, with up to 30 % run-outs": bool(
            TARGET[0] <= min(own) and max(own) <= TARGET[1]
        ),
        "The default bound holds at least 93 % under both": min(default) >= TARGET[0],
        "The default bound holds at most 98 % under both": max(default) <= TARGET[1],
    }


def difference_row(
    name: str, sizes: tuple[int, ...], share: float, campaigns: int, ratio: float = 1, spread: float = 1
) -> float:
    """The last series has `ratio` times the median life, and `spread` times the scatter of lg N."""
    truth, series = TRUTHS[name], np.repeat(list("ABC")[: len(sizes)], sizes)
    stop, median = percentile(truth, 1 - share) if share else np.inf, percentile(truth, 0.5)
    outcomes = []
    for shares in np.random.default_rng([*sizes, int(10 * share)]).random((campaigns, len(series))):
        lives = truth(shares)
        lives = np.where(series == series[-1], ratio * median * (lives / median) ** spread, lives)
        try:
            found = life_difference(**tested(lives, stop), series=series)
        except FitError:
            continue
        differ = found.same_life.p < 0.05
        # For two series, the interval holds 1 exactly when the test finds no difference.
        last = found.ratios[series[-1]] if ratio != 1 or len(sizes) > 2 else None
        outcomes.append(
            [differ, last.low <= ratio <= last.high if last else not differ, found.scatter_differs]
        )
    shares = np.mean(outcomes, axis=0)
    cells = [name, " and ".join(map(str, sizes)), f"{100 * share:.0f} %", f"{ratio:g}", f"{spread:g}"]
    print("|", " | ".join([*cells, *(f"{100 * one:.1f} %" for one in shares)]), "|", flush=True)
    return float(shares[0])


def differences(campaigns: int) -> dict[str, bool]:
    print("\n| Truth | Parts | Run-outs | Life ratio | Scatter ratio | “Differ” | Interval holds | Warned |")
    print("|---" * 8 + "|")
    false_alarms = [
        difference_row(name, sizes, share, campaigns)
        for name in TRUTHS
        for sizes, share in (((3, 3), 0), ((6, 6), 0), ((6, 6), 0.3), ((6, 6), 0.6), ((4, 12, 6), 0.3))
    ]
    for name in TRUTHS:
        difference_row(name, (6, 6), 0.1, campaigns, ratio=2)
    for sizes in ((6, 6), (12, 4)):
        difference_row("Lognormal", sizes, 0, campaigns, spread=2)
    return {
        "Equal designs are said to differ at most 7 % of the time": max(false_alarms) <= MOST_FALSE_ALARMS
    }


def main(campaigns: int) -> int:
    targets = design_lives(campaigns) | differences(campaigns)
    for target, met in targets.items():
        print("met   " if met else "MISSED", target)
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1500))
