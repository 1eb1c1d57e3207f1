import numpy as np
import pytest
from scipy import stats

from models_engine import FitError, fit
from models_engine.stats.linear import bounds
from models_engine.stats.linear.tolerance import tolerance_factor
from tests.models_engine.simulated import SIGMA, SLOPE, campaign, true_life


def test_small_censored_campaigns_are_covered():
    held = []
    for seed in range(400):
        curve = fit("basquin", **campaign(seed, 12, 2e6))
        intervals = curve.intervals()
        held.append(
            [
                curve.life(320, 0.9, 0.95) <= true_life(320, stats.norm.ppf(0.1)),
                intervals["slope"][0] <= SLOPE <= intervals["slope"][1],
                intervals["sigma"][0] <= SIGMA <= intervals["sigma"][1],
            ]
        )
    assert np.mean(held, axis=0) == pytest.approx([0.95] * 3, abs=0.03)


def test_the_bootstrap_finds_the_exact_bound_when_censoring_is_immaterial():
    runs = campaign(0)
    extra = {"stress": 1.0, "cycles": 1e12, "runout": True}
    censored = fit("basquin", **{name: np.append(values, extra[name]) for name, values in runs.items()})
    assert "bootstrap" in censored.method_note
    assert censored.life(320, 0.9, 0.95) == pytest.approx(
        fit("basquin", **runs).life(320, 0.9, 0.95), rel=0.06
    )


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
def test_the_large_sample_bound_meets_the_bootstrap(monkeypatch, distribution):
    runs, loads = campaign(1, 320, 2e6, distribution), [280, 340, 400]
    resampled = fit("basquin", **runs, distribution=distribution)
    monkeypatch.setattr(bounds, "MAX_BOOTSTRAP_FAILURES", 0)
    approximate = fit("basquin", **runs, distribution=distribution)
    assert "bootstrap" in resampled.method_note
    assert "large-sample" in approximate.method_note
    assert approximate.life(loads, 0.9, 0.95) == pytest.approx(resampled.life(loads, 0.9, 0.95), rel=0.015)


def test_the_factor_for_huge_samples_keeps_its_confidence():
    factor = tolerance_factor(-2.0, 1 / 30_000, 29_999, 0.95)
    assert stats.nct.cdf(-factor * np.sqrt(30_000), 29_999, 2 * np.sqrt(30_000)) == pytest.approx(
        0.95, abs=1e-3
    )


def test_bounds_depend_on_the_seed_but_not_on_the_order_of_runs():
    runs = campaign(2, 12, 2e6)
    bound = fit("basquin", **runs).life(300, 0.9, 0.95)
    assert fit("basquin", **{k: v[::-1] for k, v in runs.items()}).life(300, 0.9, 0.95) == pytest.approx(
        bound
    )
    assert fit("basquin", **runs, seed=1).life(300, 0.9, 0.95) != pytest.approx(bound)


def test_it_refuses_a_confidence_finer_than_its_resamples():
    with pytest.raises(FitError, match="2,000 resamples"):
        fit("basquin", **campaign(2, 12, 2e6)).life(300, 0.9, 0.9999)


def test_it_says_when_many_resamples_were_drawn_again():
    stress, cycles = [400, 400, 300, 300, 300, 300], [1e5, 3e5, 8e5, 1e6, 1e6, 1e6]
    curve = fit("basquin", stress=stress, cycles=cycles, runout=[0, 0, 0, 1, 1, 1])
    assert any("drawn again" in warning for warning in curve.warnings)
