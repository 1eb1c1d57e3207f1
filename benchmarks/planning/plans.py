"""Whether a plan's promises come true: `python -m benchmarks.planning.plans [CAMPAIGNS [PART]]`.

Each row is a plan, followed by a simulated lab and fitted as the page of its series would be. In the part
`allowed`, the material is drawn about the guess as far as the plan allows for; this part has the targets.
In `wrong` the guess is worse than it says, or the curve is no line. In `asking`, the lab leaves the table
and takes every load from `next_load`.
"""

import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.planning import planned_campaigns as simulated
from benchmarks.targets import verdict
from benchmarks.truths import STANDARD, LogLife, Truth
from models_engine.planning import Goal, Guess
from models_engine.planning.campaign import CampaignPlan, plan_campaign
from models_engine.planning.load_levels import GuessedLine

SEED, FREQUENCY = 20270101, 50
SHAPES = {truth.name: truth.log_life for truth in STANDARD}


@dataclass(frozen=True)
class Case:
    """`material` changes the guessed line into the true one, or is a truth of its own."""

    title: str
    goal: Goal
    guess: Guess
    specimens: int
    stop: float = 1e7
    material: Callable[[GuessedLine], GuessedLine] | str = ""
    asks: bool = False

    def plan(self) -> CampaignPlan:
        given = {"specimens": self.specimens, "runout_limit": self.stop, "frequency": FREQUENCY}
        return plan_campaign(goal=self.goal, guess=self.guess, **given)  # type: ignore[arg-type]

    def truth(self, line: GuessedLine, generator: np.random.Generator) -> LogLife:
        if isinstance(self.material, str) and self.material:
            return SHAPES[self.material]
        line = self.material(line) if callable(self.material) else simulated.line_near(line, generator)
        if self.goal.kind == "limit":
            return simulated.lives_at_a_limit(replace(line, life=10 ** generator.uniform(5.5, 6.5)))
        return simulated.lives_about(line)


def _stronger(factor: float) -> Callable[[GuessedLine], GuessedLine]:
    return lambda line: replace(line, strength=factor * line.strength)


_STEEL = Guess(300, 1e6)
_STRENGTH = Case("Strength at 10⁶", Goal("strength", life=1e6), _STEEL, 12)
_LIFE = Case("Life at a load", Goal("life", load=360), _STEEL, 15)
_CURVE = Case("Whole curve", Goal("curve"), _STEEL, 20)
_LIMIT = Case("Fatigue limit", Goal("limit"), Guess(300), 20)
PARTS = {
    "allowed": (
        _STRENGTH,
        Case("Weld, R97.7/C75", Goal("strength", 0.977, 0.75, life=2e6), Guess(100, 2e6, 3), 10),
        Case("Flat line, R99", Goal("strength", 0.99, life=2e5), Guess(300, 1e6, 16), 30),
        _LIFE,
        _CURVE,
        _LIMIT,
        Case("Median limit", Goal("limit", 0.5, 0.9), Guess(300, scatter=0.015), 12),
    ),
    "wrong": (
        replace(_STRENGTH, title="Strength, guess exact", material=_stronger(1)),
        replace(_STRENGTH, title="40 % stronger", material=_stronger(1.4)),
        replace(_STRENGTH, title="30 % weaker", material=_stronger(0.7)),
        replace(
            _STRENGTH, title="Slope 4, not 8", material=lambda line: replace(line, slope=4, scatter=0.05)
        ),
        replace(_STRENGTH, title="Twice the scatter", material=lambda line: replace(line, scatter=0.05)),
        *(replace(_STRENGTH, title=name, material=name) for name in ("Knee", "Two slopes")),
        replace(_CURVE, title="Whole curve, knee", material="Knee"),
        replace(_LIMIT, title="Limit 40 % higher", material=_stronger(1.4)),
    ),
    "asking": tuple(replace(case, asks=True) for case in (_STRENGTH, _LIFE, _CURVE)),
}


def _true_value(truth: LogLife, goal: Goal, stop: float) -> float:
    known = Truth("", truth, 100, 1000)
    if goal.kind == "life":
        return known.life(goal.load or 0, goal.survival)
    return known.strength(stop if goal.kind == "limit" else goal.life or 1e6, goal.survival)


def run(case: Case, campaigns: int) -> list[float]:
    """Prints its row. Gives the shares within the typical and the unlucky margin and the range of hours."""
    plan, goal, rows = case.plan(), case.goal, []
    assert plan.precision is not None
    assert plan.time is not None
    for number in range(campaigns):
        generator = np.random.default_rng([SEED, case.specimens, number])
        truth = case.truth(plan.line, generator)
        if case.asks or goal.kind == "limit":
            runs = simulated.follow_suggestions(goal, case.guess, case.specimens, case.stop, truth, generator)
        else:
            runs = simulated.follow_table(goal, plan.line, case.specimens, case.stop, truth, generator)
        curve = simulated.fitted(goal.kind, runs)
        margin = simulated.margin_of(*simulated.estimate_and_bound(curve, goal))
        point = replace(goal, kind="strength", life=1e6) if goal.kind == "curve" else goal
        holds = simulated.estimate_and_bound(curve, point)[1] <= _true_value(truth, point, case.stop)
        rows.append((margin, runs["cycles"].sum() / FREQUENCY / 3600, holds))
    margins, hours, held = np.array(rows).T
    typical, unlucky, (low, high) = plan.precision.typical, plan.precision.unlucky, plan.time.hours_range
    shares = [
        np.mean(margins <= typical),
        np.mean(margins <= unlucky),
        np.mean((low <= hours) & (hours <= high)),
    ]
    print(
        f"| {case.title} | {case.specimens} | {100 * typical:.1f}, {100 * unlucky:.1f} "
        f"| {100 * np.median(margins):.1f}, {100 * np.quantile(margins, 0.9):.1f} "
        f"| {plan.time.hours:.0f} | {hours.mean():.0f} | {100 * shares[2]:.0f} | {100 * held.mean():.0f} |",
        flush=True,
    )
    return [*map(float, shares), hours.mean() / plan.time.hours, held.mean()]


def main(campaigns: int = 80, *parts: str) -> int:
    warnings.simplefilter("ignore")
    found = {}
    for part in parts or PARTS:
        print(f"\n| {part} | n | Margin, % | Found | Hours | Found | In range, % | Bound held, % |")
        found[part] = np.array([run(case, campaigns) for case in PARTS[part]])
    if "allowed" not in found:
        return 0
    typical, unlucky, in_range, hours, held = found["allowed"].T
    started = time.process_time()
    replace(_STRENGTH, goal=replace(_STRENGTH.goal, margin=0.1), specimens=100).plan()
    print(f"\nA plan for 100 specimens takes {1000 * (time.process_time() - started):.0f} ms.")
    return verdict(
        {
            f"{typical.mean():.0%} are within the typical margin: 43 to 60 %": 0.43 <= typical.mean() <= 0.6,
            f"{unlucky.mean():.0%} are within the unlucky margin: 87 % or more": unlucky.mean() >= 0.87,
            f"{in_range.mean():.0%} are within the range of hours: 75 % or more": in_range.mean() >= 0.75,
            "Every plan's mean hours are within 15 % of its promise": bool(np.all(abs(hours - 1) <= 0.15)),
            f"The design bound holds in {held.mean():.0%}: 93 % or more": held.mean() >= 0.93,
        }
    )


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2]), *sys.argv[2:]))
