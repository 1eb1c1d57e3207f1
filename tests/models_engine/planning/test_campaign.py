import numpy as np
import pytest

from benchmarks.planning import planned_campaigns as simulated
from models_engine import FitError
from models_engine.planning import Goal, Guess, next_load
from models_engine.planning.campaign import plan_campaign
from models_engine.planning.load_levels import GuessedLine
from models_engine.planning.machine_time import machine_time

STRENGTH, STEEL = Goal("strength", life=1e6), Guess(300, 1e6, 8)


def planned(goal=STRENGTH, guess=STEEL, **more):
    return plan_campaign(
        goal=goal, guess=guess, **{"specimens": 12, "runout_limit": 1e7, "frequency": 50, **more}
    )


def test_the_levels_lie_on_the_guessed_line_on_both_sides_of_the_goal():
    tests = planned().schedule().tests
    assert [test.place for test in tests] == list(range(1, 13))
    for test in tests:
        assert test.cycles == pytest.approx(1e6 * (300 / test.load) ** 8)
    loads = sorted({test.load for test in tests})
    assert len(loads) == 4
    assert loads[0] < 300 < loads[-1] == tests[0].load


def test_hours_are_the_cycles_over_the_frequency_and_a_free_machine_takes_the_next_test():
    # Tests of 4, 1, 1 and 1 days: the second machine does the three short ones meanwhile.
    time = machine_time(np.array([[4, 1, 1, 1]]) * 864_000.0, 10, 2)
    assert (time.hours, time.hours_range, time.days) == (168, (168, 168), 4)
    assert planned(frequency=None).time is None


@pytest.mark.parametrize("factor", [0.6, 1.5])
def test_a_guess_that_is_far_off_is_corrected_by_the_first_results(factor):
    plan, truth = planned(specimens=16), GuessedLine(300 * factor, 1e6, 8, 0.025, 0.06)
    generator = np.random.default_rng(1)
    runs = simulated.follow_table(STRENGTH, plan.line, 16, 1e7, simulated.lives_about(truth), generator)
    schedule = plan.schedule(**{name: column[:9] for name, column in runs.items()})
    assert (schedule.results, schedule.line.strength) == (8, pytest.approx(300 * factor, rel=0.06))
    assert [test.load for test in schedule.tests] == runs["stress"][9:].tolist()


@pytest.mark.parametrize("goal", [STRENGTH, Goal("limit")], ids=["strength", "limit"])
def test_the_promises_are_those_that_simulated_campaigns_keep(goal):
    """Too few campaigns to be exact. It shows when the bounds have changed and the coefficients have not."""
    guess, found = STEEL if goal is STRENGTH else Guess(300), []
    plan, generator = planned(goal, guess, specimens=14), np.random.default_rng(2)
    for _ in range(11):
        truth = simulated.line_near(plan.line, generator)
        if goal is STRENGTH:
            runs = simulated.follow_table(goal, plan.line, 14, 1e7, simulated.lives_about(truth), generator)
        else:
            runs = simulated.follow_suggestions(
                goal, guess, 14, 1e7, simulated.lives_at_a_limit(truth), generator
            )
        pair = simulated.estimate_and_bound(simulated.fitted(goal.kind, runs), goal)
        found.append((simulated.margin_of(*pair), runs["cycles"].sum() / 50 / 3600))
    margin, hours = np.median(found, axis=0)
    assert margin == pytest.approx(plan.precision.typical, rel=0.4)
    assert plan.time.hours_range[0] < hours < plan.time.hours_range[1]


def test_the_specimens_needed_are_the_fewest_that_meet_the_margin():
    goal = Goal("strength", life=1e6, margin=0.08)
    precision = planned(goal).precision
    for count, which in (
        (precision.specimens_for_even_chance, "typical"),
        (precision.specimens_to_be_sure, "unlucky"),
    ):
        fewer, enough = (getattr(planned(goal, specimens=one).precision, which) for one in (count - 1, count))
        assert enough <= 0.08 < fewer
    assert planned(Goal("strength", life=1e6, margin=0.005)).precision.specimens_for_even_chance is None


def test_near_the_limit_only_the_first_load_is_given_and_it_is_the_one_that_is_then_suggested():
    goal, guess = Goal("limit"), Guess(300)
    plan = planned(goal, guess)
    (first,) = plan.schedule().tests
    assert first.load == next_load(stress=[], runout=[], goal=goal, guess=guess, runout_limit=1e7).load
    assert plan.schedule(used=1).tests == ()


def test_any_plan_is_sound_or_refused_and_more_specimens_never_promise_less():
    generator, sound = np.random.default_rng(3), 0
    for _ in range(60):
        strength, life, slope, scatter, doubt, stop = 10 ** generator.uniform(
            [-3, 3, 0, -2.3, -2, 5], [4, 8, 1.6, -1, -0.8, 9]
        )
        kind = generator.choice(["strength", "life", "curve", "limit"]).item()
        goal = Goal(kind, generator.uniform(0.5, 0.999), generator.uniform(0.75, 0.99), life, 1.1 * strength)
        asked = {"goal": goal, "guess": Guess(strength, life, slope, scatter, doubt), "runout_limit": stop}
        count = int(generator.integers(6, 40))
        try:
            plan, larger = (planned(specimens=count + more, **asked) for more in (0, 1))
        except FitError as error:
            assert error.options  # noqa: PT017
            continue
        assert 0 < plan.span[0] <= plan.first_load <= plan.span[1] < np.inf
        assert 0 < plan.time.hours <= count * stop / 50 / 3600 * (1 + 1e-9)
        if plan.precision:
            sound += 1
            assert 0 < larger.precision.typical < plan.precision.typical <= plan.precision.unlucky <= 1
    assert sound > 10


def test_no_precision_is_promised_beyond_what_was_simulated():
    plan = planned(Goal("strength", survival=0.9999, life=1e6))
    assert plan.precision is None
    assert "from 50 to 99.9, and this plan has 99.99" in plan.warnings[0]


@pytest.mark.parametrize(
    ("given", "option"),
    [
        ({"specimens": 5}, "specimens"),
        ({"specimens": 12.5}, "specimens"),
        ({"specimens": 10**9}, "specimens"),
        ({"frequency": float("nan")}, "frequency"),
        ({"machines": 0}, "machines"),
        ({"runout_limit": None}, "runout_limit"),
        ({"runout_limit": 1e6}, "life"),
        ({"goal": Goal("life", load=150)}, "load"),
        ({"goal": Goal("life", load=3000)}, "load"),
        ({"goal": Goal("curve", survival=0.1)}, "survival"),
    ],
)
def test_it_rejects_what_it_cannot_plan_and_names_the_cause(given, option):
    with pytest.raises(FitError) as refusal:
        planned(**given)
    assert refusal.value.options == (option,)
