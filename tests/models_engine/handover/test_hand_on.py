"""Expected values are closed forms, or what the curve itself gives on a dense grid."""

import re

import numpy as np
import pytest

from models_engine import FitError, entered_curve, fit
from models_engine.handover import Departure, hand_on, life_grid

KNEE = entered_curve(slope=5, knee_load=200, knee_cycles=1e6, survival=0.5)


def test_a_grid_has_its_ends_and_round_lives_between():
    assert life_grid(1234, 1e5, 1).tolist() == [1234, 12300, 1e5]
    assert life_grid(1e3, 1e5, 2).tolist() == [1e3, 3160, 1e4, 31600, 1e5]


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ((1e5, 1e4), "longer than the first"),
        ((0.5, 1e4), "from 1 to 10¹²"),
        ((1, 1e300), "from 1 to 10¹²"),
        ((np.nan, 1e4), "A life"),
        ((1, 1e12, 50), "2 to 200"),
        ((1, 10, 2.5), "whole number"),
    ],
)
def test_it_rejects_a_grid(grid, words):
    with pytest.raises(FitError, match=words):
        life_grid(*grid)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"lives": [1e5, 1e5]}, "this has 1"),
        ({"lives": [1e5, 100001]}, "within 0.1 %"),
        ({"measure": "peak"}, "amplitude, range or maximum"),
        ({"measure": "maximum", "give_as": "range"}, "one stress ratio"),
        ({"measure": "maximum", "give_as": "range", "stress_ratio": 10}, "below 1"),
        ({"confidence": 0.95}, "no confidence bound"),
        ({"survival": 0.9}, "no scatter"),
        ({"survival": 0.1}, "at least 0.5"),
        ({"ra": 1}, "does not use"),
    ],
)
def test_it_rejects(asked, words):
    with pytest.raises(FitError, match=words):
        hand_on(KNEE, **{"measure": "amplitude", **asked})


def test_it_rejects_a_staircase_and_a_weld_class_called_an_amplitude():
    stairs = fit("staircase", stress=[100, 110, 100, 90, 100, 110, 120, 110], runout=[1, 0, 0, 1, 1, 1, 0, 0])
    with pytest.raises(FitError, match="one life"):
        hand_on(stairs, measure="amplitude")
    with pytest.raises(FitError, match="is “range”"):
        hand_on(entered_curve(weld_class=90, convention="iiw"), measure="amplitude")


def test_a_maximum_is_converted_by_its_ratio_or_else_stays_one():
    found = hand_on(KNEE, measure="maximum", give_as="range", stress_ratio=0.1, lives=[1e6 / 32, 1e7])
    assert found.points["median"].loads == pytest.approx([360, 180])
    assert found.pylife["median"].values["SD"] == pytest.approx(90)
    assert found.py_fatigue["median"].values["intercept"] == pytest.approx([6 + 5 * np.log10(180)])
    unknown = hand_on(KNEE, measure="maximum")
    assert (unknown.measure, unknown.pylife, unknown.py_fatigue) == ("maximum", {}, {})
    assert "no constants" in unknown.omissions[-1]


def test_a_chord_across_a_knee_is_called_unsafe_by_its_closed_form():
    found = hand_on(KNEE, measure="amplitude", lives=[1e5, 1e7, 1e8, 1e9])
    points = found.points["median"]
    assert points.interpolation.strength[1] == pytest.approx(10**0.1)
    assert points.interpolation.life[1] == pytest.approx(10, rel=1e-4)
    assert np.all(np.diff(points.falling_loads.astype(np.float32)) < 0)
    assert points.falling_loads == pytest.approx(points.loads, rel=3e-6)
    assert any("unsafe" in one and "1\u202f000\u202f000" in one for one in found.warnings)


def test_lives_before_the_knee_give_no_limit_and_lives_after_it_no_constants():
    assert hand_on(KNEE, measure="range", lives=[1e4, 1e5]).pylife["median"].values["k_2"] == pytest.approx(5)
    assert not hand_on(KNEE, measure="range", lives=[1e7, 1e8]).pylife


def test_a_design_curve_that_cannot_be_shown_is_left_out_with_its_reason():
    curve = fit("basquin", stress=[300, 280, 250], cycles=[1e5, 9e5, 4e5])
    found = hand_on(curve, measure="amplitude", lives=[1e5, 1e6])
    assert (list(found.points), list(found.pylife)) == (["median"], ["median"])
    assert "design curve is left out" in found.omissions[0]


@pytest.mark.parametrize("seed", range(3))
def test_interpolation_departs_as_stated_from_any_table(seed):
    random = np.random.default_rng(seed)
    cycles, stress = (
        np.cumprod(random.uniform(2, 20, 6)) * 100,
        900 / np.cumprod(random.uniform(1.05, 1.5, 6)),
    )
    curve, lives = entered_curve(stress=stress, cycles=cycles, survival=0.9), 10 ** random.uniform(2, 9, 5)
    found = hand_on(curve, measure="amplitude", lives=lives)
    dense, points = np.geomspace(lives.min(), lives.max(), 20_000), found.points["design"]
    between = 10 ** np.interp(np.log10(dense), np.log10(found.lives), np.log10(points.loads))
    ratios = between / curve.strength(dense)
    assert points.interpolation.strength == pytest.approx((ratios.min(), ratios.max()), abs=3e-4)
    assert points.extrapolated.tolist() == [not cycles[0] <= one <= cycles[-1] for one in found.lives]


def test_the_sentence_never_understates_its_numbers():
    for low, high in np.random.default_rng(0).uniform(0, 0.49, (200, 2)):
        text = str(Departure((1, 2), (1 - low, 1 + high), (0.1 * low, 10 + high), 1))
        said = [float(one.replace("\u202f", "")) for one in re.findall(r"up to ([\d.\u202f]+)", text)]
        for stated, true in zip(said, (100 * low, 100 * high, 10 / low, 10 + high), strict=True):
            assert true <= stated <= 1.1 * true + 0.01
    assert "unlimited" in str(Departure((1, 2), (1, 1.1), (1, np.inf), 1))


def test_a_curve_across_ratios_is_handed_on_at_the_ratio_of_the_part():
    """Made up: lg N = 16 − 4 lg √(maximum × amplitude), exactly."""
    maximum, ratio = np.tile([600.0, 500, 400], 2), np.repeat([-1, 0.1], 3)
    cycles = 1e16 / (maximum**2 * (1 - ratio) / 2) ** 2
    curve = fit("walker", stress=maximum, cycles=cycles, stress_ratio=ratio, measure="maximum")
    found = hand_on(curve, measure="maximum", give_as="range", stress_ratio=0.5, lives=[1e4, 1e8])
    assert found.points["median"].loads == pytest.approx([1000, 100])
    assert "stress ratio is outside" in found.warnings[-1]
