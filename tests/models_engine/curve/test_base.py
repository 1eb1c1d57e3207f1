import json
import pickle

import numpy as np
import pytest
from scipy import stats

from models_engine import FitError, fit
from tests.models_engine.simulated import campaign


@pytest.fixture(
    params=[(np.inf, {}), (2e6, {}), (2e6, {"distribution": "weibull"}), (2e6, {"method": "stress_on_life"})]
)
def curve(request):
    stop, options = request.param
    return fit("basquin", **campaign(7, 16, stop), **options)


@pytest.mark.parametrize(("survival", "confidence"), [(0.5, None), (0.99, None), (0.9, 0.95), (0.999, 0.99)])
def test_strength_inverts_life(curve, survival, confidence):
    loads = np.array([[50, 280.0], [333, 2000]])
    lives = curve.life(loads, survival, confidence)
    np.testing.assert_allclose(curve.strength(lives, survival, confidence), loads, rtol=1e-10)


def test_intervals_are_two_sided_and_inside_the_band(curve):
    low, high = curve.life_interval(300, confidence=0.9)
    assert type(low) is float
    assert low == pytest.approx(curve.life(300, confidence=0.95))
    assert curve.band(300, 0.9)[0] <= low <= curve.life(300) <= high <= curve.band(300, 0.9)[1]
    assert curve.strength_interval(low, confidence=0.9)[0] == pytest.approx(300)
    assert curve.strength_interval(high, confidence=0.9)[1] == pytest.approx(300)


def test_an_uncertain_slope_gives_no_strength_beyond_the_top_of_its_bound():
    curve = fit("basquin", stress=[300, 300, 320, 320], cycles=[1e5, 9e5, 0.8e5, 6e5])
    assert any("cannot be told from zero" in warning for warning in curve.warnings)
    assert curve.strength_interval(1e6) == (0.0, np.inf)
    best = curve.life(np.linspace(280, 340, 2001), 0.9, 0.95).max()
    assert curve.life(curve.strength(0.9999 * best, 0.9, 0.95), 0.9, 0.95) == pytest.approx(0.9999 * best)
    assert curve.strength(1.001 * best, 0.9, 0.95) == 0.0


def test_it_is_immutable_and_keeps_its_own_copy():
    runs = campaign(0)
    curve = fit("basquin", **runs)
    runs["stress"][0] = 1
    assert curve.load_range == (280, 400)
    with pytest.raises(TypeError):
        curve.parameters["slope"] = 1
    with pytest.raises(AttributeError):
        curve.warnings = ()
    with pytest.raises(ValueError, match="read-only"):
        curve.runs.cycles[0] = 1
    assert pickle.loads(pickle.dumps(curve)).parameters == curve.parameters


def test_the_probability_plot_of_true_scatter_is_the_diagonal():
    for distribution in ("lognormal", "weibull"):
        curve = fit("basquin", **campaign(0, 4000, 1e6, distribution), distribution=distribution)
        residuals, quantiles = curve.probability_plot()
        assert len(residuals) == curve.failures
        assert np.median(np.abs(residuals - quantiles)) < 0.04


def test_it_warns_outside_the_tests():
    curve = fit("basquin", stress=[400, 400, 300, 200], cycles=[1e4, 2e4, 1e5, 1e6], runout=[0, 0, 0, 1])
    assert curve.range_warnings(stress=[300, 400], cycles=1e5) == ()
    assert "load is above the tested range (200 to 400)" in curve.range_warnings(stress=401)[0]
    assert (
        "life is above the tested range (10\u202f000 to 1\u202f000\u202f000)"
        in curve.range_warnings(cycles=np.inf)[0]
    )
    assert "lowest at which a specimen failed (300)" in curve.range_warnings(stress=250)[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"stress": 0}, "positive"),
        ({"stress": [300, np.nan]}, "value 2 is nan"),
        ({"stress": 300, "survival": 90}, "between 0 and 1"),
        ({"stress": 300, "confidence": 0.05}, "at least 0.5"),
        ({"stress": 300, "ra": 1}, "does not use 'ra'"),
    ],
)
def test_it_rejects_a_bad_question(arguments, message):
    with pytest.raises(FitError, match=message):
        fit("basquin", **campaign(0)).life(**arguments)


@pytest.mark.parametrize("seed", range(40))
def test_an_awkward_campaign_gives_a_refusal_or_no_nan(seed):
    generator = np.random.default_rng(seed)
    runs = campaign(seed, int(generator.integers(4, 12)), 10 ** generator.uniform(5.5, 6.6))
    try:
        curve = fit("basquin", **runs, distribution=("lognormal", "weibull")[seed % 2])
    except FitError:
        assert len(set(runs["stress"][~runs["runout"]])) < 2 or (~runs["runout"]).sum() < 3
        return
    rows = [table.rows for table in curve.tables()]
    json.dumps([curve.parameters, curve.statistics, curve.intervals(), curve.warnings, rows], allow_nan=False)
    low, high = curve.strength_interval([1, 1e6, 1e30], 0.9)
    assert np.all(low <= high)
    assert curve.life(320, 0.9, 0.95) < curve.life(320, 0.9)


def test_a_bound_that_would_turn_back_keeps_the_life_that_it_has_shown():
    stress, cycles = [320, 320, 310, 310, 300, 300], [2e5, 6e5, 3e5, 9e5, 3.5e5, 8e5]
    curve, loads = fit("basquin", stress=stress, cycles=cycles), np.linspace(100, 400, 301)
    x, y = np.log10(stress), np.log10(cycles)
    line, at = np.polyfit(x, y, 1), np.log10(loads)
    error = np.std(y - np.polyval(line, x), ddof=2) * np.sqrt((1 + (at - x.mean()) ** 2 / x.var()) / 6)
    textbook = 10 ** (np.polyval(line, at) - stats.t.ppf(0.95, 4) * error)
    assert textbook[0] < textbook.max() / 100
    assert curve.life(loads, 0.5, 0.95) == pytest.approx(
        np.maximum.accumulate(textbook[::-1])[::-1], rel=2e-3
    )
