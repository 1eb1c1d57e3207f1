"""Suggested loads, in simulated campaigns whose truth is known."""

import dataclasses
import re

import numpy as np
import pytest
from scipy import stats

from models_engine import FitError, fit
from models_engine.planning import Goal, Guess, next_load

STOP = 1e7
MIXED = {"stress": [300, 270, 285, 260, 275, 265, 280, 270], "runout": [one == "o" for one in "xoxoooxx"]}
FINITE = {
    "stress": [400, 400, 340, 340, 290, 290, 250],
    "cycles": [21e3, 34e3, 98e3, 151e3, 420e3, 690e3, 2e6],
    "runout": [False] * 7,
}


def about_a_limit(seed, start=300.0, median=300.0, sigma=0.02, size=20, **given):
    stress, runout, load = [], [], start
    for own in median * 10 ** np.random.default_rng(seed).normal(0, sigma, size):
        stress.append(load)
        runout.append(bool(load < own))
        load = next_load(stress=stress, runout=runout, **given).load
    return {"stress": np.array(stress), "runout": np.array(runout)}


def along_a_line(seed, start=350.0, slope=8, limit=0, size=16, **given):
    """lg N = 6 − slope·lg(S/300) ± 0.2, above each specimen's own limit."""
    runs, load = {"stress": [], "cycles": [], "runout": []}, start
    for e, v in np.random.default_rng(seed).standard_normal((size, 2)):
        life = 10 ** (6 - slope * np.log10(load / 300) + 0.2 * e) if load > limit * 10 ** (0.02 * v) else 1e99
        for column, value in zip(runs.values(), (load, min(life, STOP), life > STOP), strict=True):
            column.append(value)
        suggestion = next_load(**runs, **given)
        load = suggestion.load
    return {name: np.array(column) for name, column in runs.items()}, suggestion


def test_twenty_specimens_find_the_r90_strength_to_about_half_a_standard_deviation():
    true = np.log10(300) + 0.02 * stats.norm.ppf(0.1)
    curves = [fit("staircase", **about_a_limit(seed)) for seed in range(25)]
    errors = [(np.log10(one.limit(0.9)) - true) / 0.02 for one in curves if not one.probit.gap]
    assert len(errors) >= 24
    assert np.sqrt(np.mean(np.square(errors))) < 0.6


@pytest.mark.parametrize(("start", "median"), [(600, 300), (120, 300), (0.0045, 0.003), (2e8, 3e8)])
def test_a_start_far_off_costs_few_specimens_in_any_unit(start, median):
    loads = about_a_limit(1, start, median, size=12)["stress"]
    assert np.all(np.abs(np.log10(loads[7:] / median)) < 0.07)
    assert np.all(loads[1:] <= 1.35 * np.maximum.accumulate(loads)[:-1])
    assert all(float(f"{load:.3g}") == load for load in loads)


def test_a_higher_survival_asks_for_a_lower_load():
    high, middle, low = (next_load(**MIXED, survival=share).load for share in (0.1, 0.5, 0.9))
    assert low < middle < high


def test_with_thousands_of_runs_it_believes_the_truth():
    generator = np.random.default_rng(1)
    stress = 300 * 10 ** generator.uniform(-0.06, 0.06, 4000)
    found = next_load(stress=stress, runout=stress < 300 * 10 ** generator.normal(0, 0.02, 4000))
    true = 300 * 10 ** (0.02 * stats.norm.ppf(0.1))
    assert found.belief.estimate == pytest.approx(true, rel=0.006)
    assert found.belief.scatter == pytest.approx(0.02, rel=0.06)
    chance = stats.norm.cdf(np.log10(found.load / 300) / 0.02)
    assert found.failure_chance == pytest.approx(chance, abs=0.02)
    assert int(re.search(r"about (\d+) %", found.reason)[1]) == pytest.approx(100 * chance, abs=4.5)


@pytest.mark.parametrize(
    ("start", "slope", "limit"), [(350, 8, 0), (150, 8, 290), (1200, 3, 0), (330, 20, 0)]
)
def test_with_lives_it_spreads_the_tests_over_a_curve(start, slope, limit):
    runs, last = along_a_line(2, start, slope, limit)
    lives = runs["cycles"][~runs["runout"]]
    assert (last.goal.kind, "whole S-N curve" in last.reason) == ("curve", True)
    assert 2e3 < lives.min() < 1e5
    assert lives.max() > 1e6
    assert fit("basquin", **{name: one[~runs["runout"]] for name, one in runs.items()}).straight_slope == (
        pytest.approx(slope, rel=0.25)
    )


def test_a_single_value_draws_most_tests_to_itself_and_leaves_some_for_the_slope():
    runs, last = along_a_line(3, goal=Goal("life", load=350))
    assert np.median(runs["stress"]) == pytest.approx(350, rel=0.03)
    assert runs["stress"].max() > 1.2 * runs["stress"].min()
    true = 6 - 8 * np.log10(350 / 300) + 0.2 * stats.norm.ppf(0.1)
    assert abs(np.log10(last.belief.estimate) - true) < 2.5 * last.belief.spread < 0.3
    assert np.log10(last.expected_cycles) == pytest.approx(6 - 8 * np.log10(last.load / 300), abs=0.2)


def test_a_strength_beyond_a_knee_is_sought_at_the_limit_and_not_on_the_line():
    runs, last = along_a_line(4, limit=320, goal=Goal("strength", life=5e6), runout_limit=STOP)
    # The line alone would put it at 228.
    assert last.belief.estimate == pytest.approx(320 * 10 ** (0.02 * stats.norm.ppf(0.1)), rel=0.06)
    assert np.median(runs["stress"]) > 285


def test_a_staircase_that_recorded_its_cycles_is_still_a_search_for_the_limit():
    stress, cycles = [300, 290, 300, 310, 300, 290, 280], [1e6, STOP, STOP, 8e5, 2e6, 3e6, STOP]
    for size in range(3, 8):
        runs = {"stress": stress[:size], "runout": [one == STOP for one in cycles[:size]]}
        found = next_load(**runs, cycles=cycles[:size])
        assert (found.goal.kind, found.load) == ("limit", next_load(**runs).load)
        assert "strength at the run-out limit for 90 % survival" in found.reason


def test_a_test_that_was_broken_off_is_not_taken_for_the_runout_limit():
    more = {name: [*one, new] for (name, one), new in zip(FINITE.items(), (340, 2e4, True), strict=True)}
    assert next_load(**more).load == next_load(**FINITE).load
    assert "Left out: 1 test" in next_load(**more, goal=Goal("limit")).warnings[0]


@pytest.mark.parametrize("cycles", [None, [2e5]])
def test_a_second_machine_gets_another_load(cycles):
    first = next_load(stress=[300], runout=[False], cycles=cycles)
    second = next_load(stress=[300], runout=[False], cycles=cycles, pending=[first.load], unit="MPa")
    assert abs(second.load / first.load - 1) > 0.05
    assert second.reason.startswith("Besides 1 unfinished test")
    assert f"{second.load:g} MPa" in second.reason


def test_it_keeps_to_what_is_allowed_and_says_when_that_costs():
    held = next_load(**MIXED, lowest=290)
    assert (held.load, "beyond the lowest" in held.warnings[0]) == (290, True)
    assert next_load(**MIXED, lowest=100, highest=500) == next_load(**MIXED)
    assert 300 <= next_load(**FINITE, lowest=300, highest=350).load <= 350


def test_a_guess_gives_the_first_load_and_runs_overrule_it():
    none = {"stress": [], "runout": [], "guess": Guess(400, life=1e5, slope=10)}
    assert next_load(**none, goal=Goal("strength", life=1e6)).load == pytest.approx(400 / 10**0.1, rel=0.03)
    assert next_load(**none, goal=Goal("life", load=372)).load == 372
    assert 240 < next_load(**MIXED, guess=Guess(900)).load < 275


@pytest.mark.parametrize(
    "goal", [Goal("strength", life=1e12), Goal("life", load=20), Goal("life", load=9000)], ids=repr
)
def test_a_goal_far_outside_the_runs_is_approached_in_a_safe_step(goal):
    found = next_load(**FINITE, goal=goal, runout_limit=STOP)
    assert 250 / 1.55 < found.load < 400 * 1.25
    assert 1e3 < found.expected_cycles <= STOP


def test_any_runs_give_a_load_near_them():
    generator = np.random.default_rng(0)
    for number in range(150):
        size = generator.integers(1, 12)
        spread = generator.choice([0, 1e-4, 0.02, 0.3, 2])
        stress = 10 ** (generator.uniform(-6, 9) + generator.normal(0, spread, size))
        goals = None, Goal("limit", 0.999), Goal("curve"), Goal("life", load=stress[0] * 3)
        found = next_load(
            stress=stress,
            runout=generator.random(size) < generator.random(),
            cycles=10 ** generator.uniform(0, 9, size) if number % 3 else None,
            goal=goals[number % 4],
            pending=stress[: number % 5],
        )
        assert stress.min() / 1.6 < found.load < stress.max() * 1.35
        assert not re.search("nan|inf", repr(found))
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.load = 1


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"stress": [], "runout": []}, "nothing to start from"),
        ({"stress": [300, -1], "runout": [True, False]}, "run 2 is -1"),
        ({"stress": [300], "runout": None}, "runout is missing"),
        ({"stress": [300], "runout": []}, "runout has 0"),
        ({**MIXED, "survival": 90}, "fraction"),
        ({**MIXED, "goal": "limit"}, "must be a Goal"),
        ({**MIXED, "pending": [300, None]}, "load 2 is None"),
        ({**MIXED, "pending": [300] * 1001}, "at most 1000"),
        ({**MIXED, "lowest": 300, "highest": 200}, "above the highest"),
        ({**MIXED, "runout_limit": 0}, "runout_limit must be"),
    ],
)
def test_bad_input_is_refused_with_its_cause(given, cause):
    with pytest.raises(FitError, match=cause):
        next_load(**given)


@pytest.mark.parametrize(
    ("record", "given", "cause"),
    [
        (Goal, {"kind": "median"}, "kind is one of"),
        (Goal, {"kind": "strength"}, "give the goal its life"),
        (Goal, {"kind": "life"}, "give the goal its load"),
        (Goal, {"kind": "limit", "margin": 10}, "margin must be a fraction"),
        (Goal, {"kind": "limit", "confidence": 0.2}, "at least 0.5"),
        (Guess, {"strength": None}, "strength must be"),
        (Guess, {"strength": 300, "slope": -8}, "slope must be"),
        (Guess, {"strength": 300, "scatter": 15}, "scatter must be one number from"),
    ],
)
def test_a_goal_and_a_guess_check_their_values(record, given, cause):
    with pytest.raises(FitError, match=cause):
        record(**given)
