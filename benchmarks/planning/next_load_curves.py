"""Design bounds of campaigns with suggested loads: `python -m benchmarks.planning.next_load_curves [PART]`.

PART is `targets`, which exits with 1 if one is missed; `even`, for evenly spread levels in their place; or
`stopping`, for campaigns that end as soon as their goal is met. A second argument sets their number.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from analyses.procedures.planning.goal_check import GoalCheck, judge
from analyses.procedures.prediction import answer
from benchmarks.targets import verdict
from benchmarks.truths import STANDARD, Truth
from models_engine import Curve, FitError, compare_models, fit
from models_engine.planning import Goal, next_load
from models_engine.values import Floats
from specimens.quantities import Quantity

SEED, SPECIMENS, STOP = 20261224, 20, 1e7
TRUTHS = [truth for truth in STANDARD if truth.name in ("Line", "Knee", "Random limit")]
GOALS = {
    "Curve": Goal("curve"),
    "Strength at 2·10⁶": Goal("strength", life=2e6),
    "Life at 350 MPa": Goal("life", load=350),
}
CURVE_LIVES = (5e4, 3e5, 2e6)


def campaign(truth: Truth, goal: Goal, number: int, size: int) -> Iterator[dict[str, Any]]:
    """The runs after each specimen. The first load is anywhere in the range, and there is no guess."""
    generator = np.random.default_rng([SEED, number, *f"{truth.name}{goal.kind}".encode()])
    load, runs = generator.uniform(truth.lowest, truth.highest), truth.campaign(np.empty(0), generator)
    for _ in range(size):
        run = truth.campaign(np.array([load]), generator, STOP)
        runs = {name: np.append(column, run[name]) for name, column in runs.items()}
        yield runs
        load = next_load(**runs, goal=goal, runout_limit=STOP).load


def fitted(goal: Goal, runs: dict[str, Any]) -> Curve | None:
    try:
        return fit("staircase", **runs) if goal.kind == "limit" else compare_models(**runs).curve
    except FitError:
        return None


def true_values(truth: Truth, goal: Goal) -> Floats:
    if goal.load:
        return np.array([truth.life(goal.load)])
    return np.array([truth.strength(life) for life in ([goal.life] if goal.life else CURVE_LIVES)])


def design_values(curve: Curve | None, goal: Goal) -> Floats:
    """A campaign that is refused counts as one whose bound did not hold."""
    if curve is None:
        return np.full(len(CURVE_LIVES) if goal.kind == "curve" else 1, np.inf)
    if goal.load:
        return curve.life([goal.load], 0.9, 0.95)
    return curve.strength([goal.life] if goal.life else CURVE_LIVES, 0.9, 0.95)


def _cell(ratios: Floats) -> str:
    return "; ".join(f"{100 * np.mean(one <= 1):.0f} %, {np.median(one):.3f}" for one in ratios.T)


def targets(campaigns: int) -> int:
    print("| Truth | Goal | Refused | Run-outs | Held, and bound over truth |\n|---|---|---|---|---|")
    worst = 100.0
    for truth in TRUTHS:
        for name, goal in GOALS.items():
            ends = [list(campaign(truth, goal, number, SPECIMENS))[-1] for number in range(campaigns)]
            ratios = np.array([design_values(fitted(goal, runs), goal) for runs in ends]) / true_values(
                truth, goal
            )
            runouts = np.mean([runs["runout"].sum() for runs in ends])
            refused = np.isinf(ratios[:, 0]).sum()
            print(f"| {truth.name} | {name} | {refused} | {runouts:.1f} | {_cell(ratios)} |", flush=True)
            worst = min(worst, 100 * np.mean(ratios <= 1, axis=0).min())
    return verdict({f"The design bound holds in 93 %: {worst:.1f} at worst": worst >= 93})


def even(campaigns: int) -> int:
    """Five levels of four, from a lab that knows the range beforehand."""
    print(f"| Truth | {' | '.join(GOALS)} |\n|---|---|---|---|")
    for truth in TRUTHS:
        generator, loads = np.random.default_rng(SEED), truth.levels(5, SPECIMENS // 5, crowding=1)
        true, found = [true_values(truth, goal) for goal in GOALS.values()], []
        for _ in range(campaigns):
            curve = fitted(GOALS["Curve"], truth.campaign(loads, generator, STOP))
            found.append([design_values(curve, goal) for goal in GOALS.values()])
        cells = (
            _cell(np.array(values) / one) for values, one in zip(zip(*found, strict=True), true, strict=True)
        )
        print(f"| {truth.name} | {' | '.join(cells)} |", flush=True)
    return 0


def _ends(truth: Truth, goal: Goal, number: int, most: int) -> list[tuple[int, GoalCheck]]:
    """Where a lab would stop: at the first bound within the margin, and where the goal is said to be met."""
    found: list[tuple[int, GoalCheck]] = []
    for size, runs in enumerate(campaign(truth, goal, number, most), 1):
        if (found and size < 10) or (curve := fitted(goal, runs)) is None:
            continue
        check = judge(goal, curve.runs, partial(answer, curve, Quantity("stress", "amplitude"), ()), "MPa")
        if not found and check.gap is not None and check.gap <= (goal.margin or 0):
            found.append((size, check))
        if check.met:
            return [*found, (size, check)]
    return found


def stopping(campaigns: int) -> int:
    print("| Truth | Goal | Rule | Stopped | Specimens | Held |\n|---|---|---|---|---|---|")
    line, knee, _ = TRUTHS
    cases = (
        (line, "Life at 350 MPa, to 40 %", replace(GOALS["Life at 350 MPa"], margin=0.4)),
        (knee, "Limit, to 15 %", Goal("limit", margin=0.15)),
    )
    for truth, name, goal in cases:
        true = truth.life(goal.load) if goal.load else truth.strength(STOP)
        ends = [_ends(truth, goal, number, 25) for number in range(campaigns)]
        for place, rule in enumerate(("First within the margin", "With the least counts")):
            stopped = [one[place] for one in ends if len(one) > place]
            sizes, held = [size for size, _ in stopped], [(check.bound or 0) <= true for _, check in stopped]
            print(
                f"| {truth.name} | {name} | {rule} | {len(stopped)} of {campaigns} | {np.mean(sizes):.1f} | "
                f"{100 * np.mean(held):.0f} % |",
                flush=True,
            )
    return 0


def main(part: str = "targets", campaigns: str = "200") -> int:
    return {"targets": targets, "even": even, "stopping": stopping}[part](int(campaigns))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
