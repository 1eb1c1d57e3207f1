import numpy as np
import pytest
from scipy import stats

from models_engine.stats.grouping import LifeTrend, effect_on_outcomes


def test_at_one_load_the_effect_is_that_of_an_analysis_of_variance():
    lives = 10 ** np.random.default_rng(1).normal(np.repeat([5, 5.2, 5.5], 6), 0.2)
    groups = np.repeat([0, 1, 2], 6)
    effect = LifeTrend(np.full(18, 300.0), lives, np.zeros(18, int)).effect_of_groups(groups)
    expected = stats.f_oneway(*np.log10(lives).reshape(3, 6)).pvalue
    assert effect.chance == pytest.approx(expected / 0.8)  # Shifts have that share of the risk.
    assert effect.scatter_without == pytest.approx(np.log10(lives).std(ddof=1))


def test_a_trend_has_the_chance_of_its_coefficient_in_a_regression():
    generator = np.random.default_rng(2)
    loads, hardness = generator.uniform(200, 400, 7), generator.normal(300, 20, 7)
    y = 20 - 6 * np.log10(loads) + hardness / 100 + generator.normal(0, 0.1, 7)
    design = np.column_stack([np.ones(7), np.log10(loads), hardness])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, y)
    t = coefficients[2] / np.sqrt(squares / 4 * np.linalg.inv(design.T @ design)[2, 2])
    effect = LifeTrend(loads, 10**y, np.zeros(7, int)).effect_of_values(hardness)
    assert effect.chance == pytest.approx(2 * stats.t.sf(abs(t), 4))


def test_a_column_that_follows_a_knee_is_no_second_curve():
    generator, loads, alarms = np.random.default_rng(3), np.repeat(np.geomspace(450, 260, 8), 4), 0
    x = np.log10(loads / 300)
    for _ in range(200):
        lives = 10 ** (6 - np.where(x > 0, 5, 20) * x + generator.normal(0, 0.15, 32))
        alarms += (
            LifeTrend(loads, lives, np.zeros(32, int)).effect_of_groups((x < 0).astype(int)).chance < 0.01
        )
    assert alarms <= 8


def test_two_staircases_differ_and_a_copy_of_the_outcome_does_not():
    loads = np.array([300, 290, 300, 310, 300, 290, 280, 290, 300, 290] * 2, float) - np.repeat([0, 60], 10)
    failed, one = np.array([1, 0, 0, 1, 1, 1, 0, 0, 1, 0] * 2, bool), np.zeros(20, int)
    assert effect_on_outcomes(loads, failed, one, np.repeat([0, 1], 10)).chance < 0.05
    assert effect_on_outcomes(loads, failed, one, failed.astype(int)).chance == 1
