import numpy as np
import pytest

from models_engine import fit

SCORES = np.array([-2, -1, 0, 1, 2]) / np.sqrt(2.5)


def five_a_level(deviations, **options):
    """Lives whose lg N has mean 6 at a load of 100 and 4 at 1000, with these standard deviations."""
    cycles = 10 ** np.concatenate([6 + deviations[0] * SCORES, 4 + deviations[1] * SCORES])
    return fit("basquin", stress=[100] * 5 + [1000] * 5, cycles=cycles, **options)


@pytest.mark.parametrize(
    ("name", "factors", "confidences"),
    [
        ("li", [-0.9534, -2.7391, -4.5120, -5.8620], [0.950, 0.900, 0.889, 0.886]),
        ("exact", [-0.9534, -3.4066, -5.7411, -7.5019], [0.95] * 4),
    ],
)
def test_the_factors_for_five_specimens(name, factors, confidences):
    curve = five_a_level((0.1, 0.1), tolerance_factor=name)
    lines = curve.level_by_level().lines[:4]
    assert [(line.survival, line.confidence) for line in lines] == [
        (r, 0.95) for r in (0.5, 0.9, 0.99, 0.999)
    ]
    assert [(line.a - 10) / 0.1 for line in lines] == pytest.approx(factors, abs=5e-5)
    assert [line.b for line in lines] == pytest.approx([-2] * 4)
    assert [line.true_confidence for line in lines] == pytest.approx(confidences, abs=5e-4)
    assert lines[1].cycles == pytest.approx(10 ** (np.array([6, 4]) + 0.1 * factors[1]), rel=1e-4)
    table = curve.tables()[2]
    assert len(table.rows) == 8
    assert (table.columns[-1].key == "true_confidence") == (name == "li")


def test_it_refuses_a_line_on_which_life_rises_with_load():
    result = five_a_level((0.55, 0.05)).level_by_level()
    assert [(line.survival, line.confidence) for line in result.lines] == [
        (0.5, 0.95),
        (0.9, 0.95),
        (0.5, 0.99),
    ]
    assert "R99/C95" in result.note


def test_it_says_which_levels_it_left_out():
    curve = fit(
        "basquin",
        stress=[100] * 3 + [200] * 3 + [300] * 2,
        cycles=[1e7, 8e6, 6e6, 3e5, 4e5, 5e5, 5e4, 7e4],
        runout=[True] + [False] * 7,
    )
    table = curve.tables()[2]
    assert table.rows == ()
    assert "1 level with run-outs; 1 level with fewer than 3 runs" in table.note
