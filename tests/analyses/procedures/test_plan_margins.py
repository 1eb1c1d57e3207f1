"""A plan's precision was measured by the benchmarks' own reading of a fit. It must be the one users get."""

from functools import partial

import numpy as np
import pytest

from analyses.procedures.planning.goal_check import judge
from analyses.procedures.prediction import answer
from benchmarks.planning import planned_campaigns as simulated
from models_engine.planning import Goal
from models_engine.planning.load_levels import GuessedLine
from specimens.quantities import QUANTITIES


def test_a_plan_promises_the_margin_by_which_its_goal_is_judged():
    line, generator = GuessedLine(300, 1e6, 8, 0.025, 0.06), np.random.default_rng(1)
    runs = simulated.follow_table(Goal("curve"), line, 14, 1e7, simulated.lives_about(line), generator)
    curve = simulated.fitted("curve", runs)
    for goal in (Goal("curve"), Goal("strength", life=1e6), Goal("life", load=360)):
        judged = judge(goal, curve.runs, partial(answer, curve, QUANTITIES["stress_amplitude"], ()), "MPa")
        assert simulated.margin_of(*simulated.estimate_and_bound(curve, goal)) == pytest.approx(judged.gap)
