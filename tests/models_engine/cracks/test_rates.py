import numpy as np
import pytest

from models_engine import FitError, fit
from models_engine.cracks import CrackTest, growth_rates


@pytest.mark.parametrize("points", [5, 7])
def test_the_polynomial_is_a_least_squares_parabola(points):
    generator = np.random.default_rng(1)
    cycles, lengths = np.cumsum(generator.uniform(1, 900, (2, 12)), axis=1)
    found = growth_rates(CrackTest("A", cycles, lengths), points=points)
    assert len(found) == 13 - points
    for start in range(len(found)):
        parabola = np.polynomial.Polynomial.fit(cycles[start:][:points], lengths[start:][:points], 2)
        middle = cycles[start + points // 2]
        assert (found.lengths[start], found.rates[start]) == pytest.approx(
            (parabola(middle), parabola.deriv()(middle))
        )


def test_every_reading_is_accounted_for():
    test = CrackTest("A", np.arange(8) * 100, [0, 0.4, 0.4, 0.6, 0.6, 0.5, 0, 0.9])
    found = growth_rates(test, "secant")
    assert found.rates == pytest.approx([0.002, 0, -0.001, 0.002])
    assert found.lengths == pytest.approx([0.5, 0.6, 0.55, 0.7])
    assert (list(np.flatnonzero(test.stalled)), list(np.flatnonzero(test.shrinking))) == ([4], [5, 6])
    assert test.cycles_between(0.4, 0.9) == 500


def test_a_long_stall_has_a_rate_of_exactly_zero():
    assert growth_rates(CrackTest("A", np.arange(7) ** 1.5, [0.1, *[0.3] * 6]), points=5).rates[
        1:
    ].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cycles": [0, 1, 1, 3]}, "two readings at 1 cycles"),
        ({"crack_length": [1, 2, np.nan, 4]}, "reading 3"),
        ({"crack_length": [1, 2]}, "4 values"),
        ({"crack_length": [1, 1, 1, 1]}, "no positive growth rate"),
        ({"stress": [1, 1, 2, 2]}, "more than one stress"),
        ({"stress": None}, "needs the column stress"),
        ({"total_life": 2}, "after its total_life"),
        ({"points": 6}, "5 or 7"),
        ({"width": None}, "needs the option width"),
        ({"width": 7}, "whole or half"),
        ({"fracture_toughness": 30}, "stress_ratio"),
        ({"min_delta_k": 9, "max_delta_k": 3}, "must be below"),
    ],
)
def test_it_rejects(change, message):
    given = {"specimen": "A", "cycles": [0, 1, 2, 3], "crack_length": [1, 2, 4, 8], "stress": 9, "width": 99}
    with pytest.raises(FitError, match=message):
        fit("paris", rate_method="secant", **given | change)
