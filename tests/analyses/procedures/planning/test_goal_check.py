"""A goal is judged by the bound that the calculator gives."""

import re

import numpy as np
import pytest
from scipy import stats

from analyses.procedures.catalog import PROCEDURES
from analyses.procedures.planning.goal_check import check_goal, model_for
from analyses.results.inputs import SeriesInputs, combine
from models_engine.planning import Goal
from specimens.importing import read_results

LOADS = np.repeat([400.0, 350, 300, 250], 3)
LIVES = 10 ** (6 - 8 * np.log10(LOADS / 300) + np.tile([-0.15, 0, 0.15], 4))


def checked(goal, loads=LOADS, lives=LIVES, model="basquin", **columns):
    rows = [
        f"{load},{min(life, 1e7)},{'runout' if life >= 1e7 else 'failure'}"
        for load, life in zip(loads, lives, strict=True)
    ]
    (series,) = read_results("\n".join(["stress,cycles,outcome", *rows]).encode(), "made-up.csv").series
    inputs = combine([SeriesInputs.from_rows(series)]).with_columns(**columns)
    procedure = PROCEDURES[model]
    predictor = procedure.predictor(inputs, procedure.parse_options({}), 1, None)
    return check_goal(goal=goal, inputs=inputs, answer=predictor.answer)


def test_the_gap_is_that_of_the_exact_tolerance_bound_and_decides_the_goal():
    middle, z = float(stats.gmean(LOADS)), stats.norm.ppf(0.9)
    s, k = np.sqrt(8 * 0.15**2 / 10), stats.nct.ppf(0.95, 10, z * np.sqrt(12)) / np.sqrt(12)
    gap = 1 - 10 ** ((z - k) * s)
    met, missed = (checked(Goal("life", load=middle, margin=gap + step)) for step in (0.002, -0.002))
    assert (met.met, missed.met, met.gap) == (True, False, pytest.approx(gap, rel=1e-6))
    assert ("is met" in met.sentence, "is not met yet" in missed.sentence) == (True, True)
    assert float(re.search(r"([\d.]+).% below", met.sentence)[1]) == pytest.approx(100 * gap + 0.05, abs=0.05)
    assert not checked(Goal("life", load=middle)).met


def test_a_curve_is_judged_where_it_is_least_sure():
    whole, middle = checked(Goal("curve", margin=0.2)), checked(Goal("strength", life=6e5, margin=0.2))
    assert whole.met
    assert whole.gap > middle.gap
    assert not 1e5 < whole.life < 2e6


@pytest.mark.parametrize(
    ("goal", "kept", "why"),
    [
        (Goal("strength", life=1e6, margin=0.9), slice(0, 12, 2), "fewer than 10 runs"),
        (Goal("strength", life=1e8, margin=0.9), slice(12), "outside the tests"),
        (Goal("life", load=500, margin=0.9), slice(12), "outside those at which"),
    ],
)
def test_a_narrow_bound_is_not_enough_from_few_runs_or_beyond_them(goal, kept, why):
    found = checked(goal, LOADS[kept], LIVES[kept])
    assert (found.gap < goal.margin, found.met, why in found.sentence) == (True, False, True)


def test_retests_and_tests_that_were_broken_off_do_not_make_up_the_number():
    goal, loads = Goal("limit", margin=0.9), [280, 290, 300, 310] * 4
    lives = [1e7, 1e6, 1e7, 1e6] + [1e7, 1e7, 1e6, 1e6] * 3
    stepped = checked(goal, loads, lives, "staircase", specimen=list("aabbcccdeeefgggh"))
    cut_short = checked(goal, loads, lives, "staircase", cycles=[1e4, *lives[1:4], 1e4, *lives[5:]])
    outcome = ["runout"] * 3 + ["failure"] * 9
    finite = checked(Goal("strength", life=1e6, margin=0.9), lives=[10, 10, 10, *LIVES[3:]], outcome=outcome)
    for found, left in ((stepped, 8), (cut_short, 14), (finite, 9)):
        assert (found.met, f"there are {left} besides" in found.sentence) == (False, True)


def test_a_limit_has_no_estimate_until_the_outcomes_overlap():
    goal, loads = Goal("limit", margin=0.5), [280, 290, 300, 310] * 4
    apart = checked(goal, loads, [1e7, 1e7, 1e6, 1e6] * 4, model_for(goal))
    assert (apart.met, apart.gap, "do not overlap" in apart.sentence) == (False, None, True)
    mixed = checked(goal, loads, [1e7, 1e7, 1e6, 1e6] * 3 + [1e7, 1e6, 1e7, 1e6], model_for(goal))
    assert mixed.met
    assert 0 < mixed.bound < mixed.estimate < 295
