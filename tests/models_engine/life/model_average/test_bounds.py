"""The recommended curve's bounds. `benchmarks/coverage/recommended.py` measures their coverage in full."""

import re
from functools import partial

import numpy as np
import pytest
from scipy import stats

from benchmarks.truths import STANDARD
from models_engine import FitError, compare_models, fit
from models_engine.damage import damage_curve
from models_engine.life.model_average import AveragedBounds, curves
from models_engine.life.model_average.shapes import LifeShape
from models_engine.runs import read_runs
from models_engine.stats.distributions import NORMAL
from models_engine.stats.likelihood.importance_sampling import MOST_DRAWS, Proposal
from tests.models_engine.simulated import campaign, true_life

# Simulated under a knee at 300 MPa: at 298 MPa, 46 % of specimens fail, and a tenth by 7.4e5 cycles.
STRESS = np.repeat([450, 383, 335, 302, 285], 3)
CYCLES = np.array([40911, 23824, 59037, 251400, 70215, 124591, 490517, 493127, 544559] + [1e7] * 6)
SIX_RUNOUTS = {"stress": STRESS, "cycles": CYCLES, "runout": CYCLES >= 1e7}
KNEE = next(truth for truth in STANDARD if truth.name == "Knee")


@pytest.fixture(scope="module")
def curve():
    return compare_models(**SIX_RUNOUTS).curve


def test_six_runouts_do_not_show_an_unlimited_life(curve):
    assert curve.life(298) == np.inf
    assert 0.5 * KNEE.life(298) < curve.life(298, 0.9, 0.95) < KNEE.life(298)
    assert np.isfinite(curve.life(np.geomspace(0.01, 450, 50), 0.5, 0.5)).all()
    assert any("The tests reach 10\u202f000\u202f000 cycles" in text for text in curve.warnings)
    assert any("cannot show an unlimited life" in text for text in curve.range_warnings(cycles=1e8))


def test_beyond_the_tests_strength_falls_as_the_warning_says(curve):
    failed = ~SIX_RUNOUTS["runout"]
    slope = -np.polyfit(np.log10(STRESS[failed]), np.log10(CYCLES[failed]), 1)[0]
    fall = 1 - 10 ** (-1 / (2 * slope - 1))
    assert f"at least {100 * fall:.0f} % for each tenfold life" in curve.warnings[-1]
    strengths = curve.strength([1e7, 1e8, 1e9, 1e10], 0.9, 0.95)
    assert np.all(strengths[1:] / strengths[:-1] < 1 - fall + 0.001)


@pytest.mark.parametrize("name", ["strain-inconel718", "laminate", "woehler-30", "bending-30"])
def test_the_stated_fall_starts_at_the_longest_test_whichever_bound_is_lowest_there(dataset, name):
    curve = compare_models(**dataset(f"public/{name}")).curve
    stated = int(re.search(r"at least (\d+) % for each tenfold", " ".join(curve.warnings))[1])
    counts = curve.longest_test * 10.0 ** np.arange(4)
    strengths = curve.strength(counts, 0.9, 0.95)
    assert np.all(100 * (1 - strengths[1:] / strengths[:-1]) >= stated - 0.5)
    assert curve.life(strengths, 0.9, 0.95) == pytest.approx(counts, rel=1e-3)


@pytest.mark.parametrize("knee_cycles", [None, 1e6])
def test_no_damage_rule_gives_an_unlimited_design_life(curve, knee_cycles):
    for one in (curve, compare_models(**campaign(0)).curve):
        lives = damage_curve(one, survival=0.9, confidence=0.95, knee_cycles=knee_cycles).lives([20, 150])
        assert np.isfinite(list(lives.values())).all()


def test_the_estimates_are_those_of_the_model_by_name(curve):
    by_name = fit(curve.model, **SIX_RUNOUTS)
    assert (type(curve), curve.parameters) == (type(by_name), by_name.parameters)
    assert curve.life(350, 0.9) == by_name.life(350, 0.9)


def test_intervals_and_the_band_hold_the_median(curve):
    loads = np.linspace(320, 450, 9)
    (low, high), (outer_low, outer_high) = curve.life_interval(loads), curve.band(loads)
    assert np.all(
        (outer_low < low) & (low < curve.life(loads)) & (curve.life(loads) < high) & (high <= outer_high)
    )
    assert curve.life_interval(350, 0.9, 0.9)[0] == pytest.approx(curve.life(350, 0.9, 0.95))
    with pytest.raises(FitError, match="so high a confidence"):
        curve.life(350, 0.9, 0.99999)


def test_the_unit_and_the_order_of_the_rows_do_not_matter_and_the_seed_little(curve):
    turned = {"stress": STRESS[::-1] / 2e5, "cycles": CYCLES[::-1], "runout": SIX_RUNOUTS["runout"][::-1]}
    expected = curve.life([450, 335], 0.9, 0.95)
    assert compare_models(**turned).curve.life([450 / 2e5, 335 / 2e5], 0.9, 0.95) == pytest.approx(
        expected, rel=1e-3
    )
    assert compare_models(**SIX_RUNOUTS, seed=7).curve.life([450, 335], 0.9, 0.95) == pytest.approx(
        expected, rel=0.08
    )


def test_with_the_line_alone_the_bound_is_the_exact_tolerance_bound(monkeypatch):
    monkeypatch.setattr(curves, "weighted_shapes", lambda campaign: [(1, LifeShape(campaign, NORMAL))])
    monkeypatch.setattr(curves, "_SHIFTS", np.zeros((2, curves.CURVES)))
    runs = campaign(3)
    x, y = np.log10(runs["stress"]), np.log10(runs["cycles"])
    line = np.polyfit(x, y, 1)
    s, root = np.std(y - np.polyval(line, x), ddof=2), np.sqrt((1 + (x - x.mean()) ** 2 / x.var()) / len(x))
    exact = np.polyval(line, x) - s * root * stats.nct.ppf(0.95, len(x) - 2, stats.norm.ppf(0.9) / root)
    found = AveragedBounds(read_runs(**runs, columns={}), 1).percentile(0.9, 0.95).log_life(x)
    assert found == pytest.approx(exact, abs=0.015)


def test_importance_sampling_finds_a_known_integral_far_from_its_start():
    target = stats.multivariate_normal([6, -4, 2], [[0.01, 0.008, 0], [0.008, 0.01, 0], [0, 0, 0.3]])

    def log_density(points):
        return target.logpdf(points.T) + np.log(5)

    draws = Proposal(np.zeros(3), np.eye(3), 1).adapted(log_density)[0].draw(log_density, MOST_DRAWS)
    assert np.exp(draws.log_evidence) == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize("truth", STANDARD, ids=lambda truth: truth.name)
def test_the_design_life_holds_and_is_of_use_under_each_truth(truth):
    """Release 1.0.0 held in 62 to 76 % at the lowest load, under three of these."""
    generator, loads, asked = np.random.default_rng(11), truth.levels(5, 3), [truth.highest, truth.lowest]
    make = partial(truth.campaign, loads, generator)
    bounds = [AveragedBounds(read_runs(**make(), columns={}), 1).percentile(0.9, 0.95) for _ in range(40)]
    ratios = 10 ** np.array([one.log_life(np.log10(asked)) for one in bounds]) / list(map(truth.life, asked))
    assert np.all(np.mean(ratios <= 1, axis=0) >= 0.875)
    assert np.median(ratios[:, 0]) > 0.27


def test_a_large_campaign_gets_a_close_bound():
    curve = compare_models(**campaign(1, size=4000, stop=5e6)).curve
    ratios = curve.life([280, 400], 0.9, 0.95) / true_life(np.array([280, 400]), stats.norm.ppf(0.1))
    assert np.all((ratios > 0.8) & (ratios < 1))


def test_a_runout_far_below_the_failures_changes_little():
    runs = campaign(2, size=20)
    more = {"stress": 60, "cycles": 5e6, "runout": True}
    with_it = compare_models(**{key: np.append(values, more[key]) for key, values in runs.items()}).curve
    expected = compare_models(**runs).curve.strength([2e5, 1e6], 0.9, 0.95)
    assert with_it.strength([2e5, 1e6], 0.9, 0.95) == pytest.approx(expected, rel=0.03)


def test_a_large_campaign_keeps_a_margin_below_the_fitted_models_own_percentile(dataset):
    runs, strains = dataset("public/strain-inconel718"), np.geomspace(0.003, 0.02, 12)
    curve = compare_models(**runs).curve
    own = fit(curve.model, **runs)
    assert np.all(curve.life(strains, 0.9, 0.95) <= own.life(strains, 0.9, 0.95))


def test_the_laminates_design_strength_is_just_below_its_best_models(dataset):
    assert 295 < compare_models(**dataset("public/laminate")).curve.strength(1e6, 0.9, 0.95) < 298.25
