import numpy as np
import pytest

from models_engine.stats.nonparametric import draw_stopping_points, plotting_positions


def test_a_runout_shifts_the_later_ranks():
    values, shares = plotting_positions(np.array([4.0, 2, 1, 3]), np.array([True, False, True, True]))
    assert values.tolist() == [1, 3, 4]
    assert shares == pytest.approx((np.array([1, 7 / 3, 11 / 3]) - 0.3) / 4.4)


def test_stopping_points_follow_kaplan_meier_beyond_each_failure():
    values, failed = np.arange(1.0, 6), np.array([True, False, True, False, True])
    drawn = draw_stopping_points(values, failed, np.random.default_rng(0), 20_000)
    shares = [[np.mean(column == point) for point in (2, 4, np.inf)] for column in drawn.T]
    expected = [[1 / 4, 3 / 8, 3 / 8], [1, 0, 0], [0, 1 / 2, 1 / 2], [0, 1, 0], [0, 0, 1]]
    np.testing.assert_allclose(shares, expected, atol=0.012)
