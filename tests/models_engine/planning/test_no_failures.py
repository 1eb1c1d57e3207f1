import numpy as np
import pytest

from models_engine import FitError
from models_engine.planning.no_failures import plan_no_failures


def passed(plan, shape, life_at_survival):
    """The share of simulated tests in which no part fails."""
    scale = life_at_survival / (-np.log(plan.survival)) ** (1 / shape)
    lives = scale * np.random.default_rng(1).weibull(shape, (40_000, plan.parts))
    return np.mean(lives.min(axis=1) > plan.cycles)


@pytest.mark.parametrize(("parts", "shape"), [(1, 3), (5, 1.5), (12, 2)])
def test_a_design_that_only_just_meets_the_goal_passes_as_rarely_as_the_confidence_says(parts, shape):
    plan = plan_no_failures(life=2e5, parts=parts, shape=shape, confidence=0.9)
    assert passed(plan, shape, 2e5) == pytest.approx(0.1, abs=0.007)
    assert 0.095 < plan.chance_to_pass(1) <= 0.1
    assert passed(plan, shape, 2e5 * plan.reserve_to_pass()) == pytest.approx(0.9, abs=0.005)


def test_what_is_shown_under_another_shape_is_what_passes_as_rarely():
    plan = plan_no_failures(life=1e6, parts=4, shape=3)
    scale = 1e6 / (-np.log(plan.survival_if(1.5))) ** (1 / 1.5)
    lives = scale * np.random.default_rng(1).weibull(1.5, (40_000, 4))
    assert np.mean(lives.min(axis=1) > plan.cycles) == pytest.approx(0.05, abs=0.004)


def test_more_parts_than_the_success_run_needs_never_shorten_the_test():
    plan = plan_no_failures(life=1_234_567, parts=100, frequency=10, machines=29)
    assert (plan.parts, plan.cycles) == (29, 1_234_567)
    assert plan.time.days == pytest.approx(1_234_567 / 10 / 86_400)
    assert plan.survival_if(0.5) == plan.survival_if(5) == pytest.approx(0.05 ** (1 / 29))


def test_every_alternative_shows_the_goal():
    for one in plan_no_failures(life=1e6, parts=7, survival=0.99, shape=1.3).alternatives():
        assert 0.99 <= 0.05 ** (1 / (one.parts * (one.cycles / 1e6) ** 1.3)) < 0.9902


@pytest.mark.parametrize("given", [{"parts": 0}, {"shape": 0.01}, {"life": np.inf}, {"frequency": -1}])
def test_it_rejects_a_number_out_of_range(given):
    with pytest.raises(FitError) as refusal:
        plan_no_failures(**{"life": 1e6, "parts": 5, **given})
    assert refusal.value.options == tuple(given)
