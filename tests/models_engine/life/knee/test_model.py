"""Campaigns here are simulated, unless they come from `dataset`."""

import numpy as np
import pytest
from scipy import optimize, stats

from models_engine import FitError, fit
from models_engine.life.knee import maximum
from models_engine.life.knee.likelihood import KneeLikelihood
from models_engine.stats.likelihood.deviance_cutoffs import percentile_cutoff

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TRUTH = {"endurance_limit": 300, "sigma_stress": 0.025, "knee_cycles": 1e6, "slope": 6, "sigma": 0.2}
LOADS = (280, 293, 307, 320, 380, 450)


def parts(values, stress, cycles):
    """The share that can fail and the life's score, straight from the definition."""
    above = np.log10(np.asarray(stress) / values["endurance_limit"])
    score = (np.log10(np.asarray(cycles) / values["knee_cycles"]) + values["slope"] * above) / values["sigma"]
    return stats.norm.cdf(above / values["sigma_stress"]), score


def log_likelihood(values, runs):
    share, score = parts(values, runs["stress"], runs["cycles"])
    density = share * stats.norm.pdf(score) / (values["sigma"] * np.log(10))
    return np.log(np.where(runs["runout"], 1 - share * stats.norm.cdf(score), density) + 1e-300).sum()


def campaign(seed=0, size=30, loads=LOADS):
    generator, stress = np.random.default_rng(seed), np.resize(np.array(loads, float), size)
    lives = 1e6 * (stress / 300) ** -6.0 * 10 ** (0.2 * generator.normal(size=size))
    lives[generator.random(size) > parts(TRUTH, stress, lives)[0]] = np.inf
    return {"stress": stress, "cycles": np.minimum(lives, 1e7), "runout": lives > 1e7}


def adding(runs, stress, cycles, runout, times=1):
    more = {"stress": stress, "cycles": cycles, "runout": runout}
    return {key: np.append(runs[key], [value] * times) for key, value in more.items()}


def only_failures():
    return campaign(size=12, loads=(360, 400, 450))


def says(curve, words):
    return any(words in warning for warning in curve.warnings)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("woehler-30", (294.44, 0.01446, 1.404e6, 8.952, 0.3928, -37.3038)),
        ("laminate", (261.13, 0.01992, 1.979e7, 15.572, 0.2087, -96.1359)),
    ],
)
def test_reference_fits(dataset, name, expected):
    curve = fit("knee", **dataset(f"public/{name}"))
    assert list(curve.parameters) == list(TRUTH)
    found, digits = (*curve.parameters.values(), curve.log_likelihood), (2, 5, -3, 3, 4, 4)
    digits = (2, 5, -4, 3, 4, 4) if name == "laminate" else digits
    assert tuple(map(round, found, digits)) == expected


@pytest.mark.parametrize("seed", range(4))
def test_no_other_optimiser_finds_a_higher_likelihood(seed):
    runs = campaign(seed, size=18)
    curve = fit("knee", **runs)
    assert curve.log_likelihood == pytest.approx(log_likelihood(curve.parameters, runs))
    other = optimize.minimize(
        lambda logs: -log_likelihood(dict(zip(TRUTH, np.exp(logs), strict=True)), runs),
        np.log(list(TRUTH.values())),
        method="Nelder-Mead",
    )
    assert curve.log_likelihood >= -other.fun - 1e-5


def test_derivatives_match_differences():
    likelihood = KneeLikelihood(fit("knee", **adding(campaign(), 320, 8e5, True)).runs)
    point = np.array([[-0.4, 30, -1.0, 25, 4.5]])
    up, down = (np.hsplit(point + step * np.eye(5), [2]) for step in (1e-5, -1e-5))
    (gradient,), (information,) = likelihood.derivatives(*np.hsplit(point, [2]))
    assert gradient == pytest.approx((likelihood.value(*up) - likelihood.value(*down)) / 2e-5, abs=1e-6)
    change = likelihood.derivatives(*down)[0] - likelihood.derivatives(*up)[0]
    assert information == pytest.approx(change / 2e-5, abs=1e-6)


def test_a_large_campaign_recovers_the_truth_with_normal_residuals():
    curve = fit("knee", **campaign(size=6000))
    for name, (low, high) in curve.intervals(0.999).items():
        assert 0.85 * TRUTH[name] < low < TRUTH[name] < high < 1.15 * TRUTH[name]
    residuals, quantiles = curve.probability_plot()
    assert np.median(abs(residuals - quantiles)) < 0.04
    assert curve.warnings == ()


def test_scatter_ratios_are_ten_to_ninety():
    curve = fit("knee", **campaign())
    assert curve.statistics["T_N"] == pytest.approx(curve.life(900, 0.1) / curve.life(900, 0.9))
    assert curve.statistics["T_S"] == pytest.approx(curve.strength(1e12, 0.1) / curve.strength(1e12, 0.9))
    expected = [curve.parameters[name] for name in ("slope", "endurance_limit", "knee_cycles")]
    assert [row[1] for row in curve.tables()[0].rows] == [*expected, *curve.statistics.values()]


@pytest.mark.parametrize("survival", [0.1, 0.5, 0.9, 0.999])
def test_life_solves_the_definition_and_strength_inverts_it(survival):
    curve, loads = fit("knee", **campaign()), np.linspace(200, 500, 61)
    lives = curve.life(loads, survival)
    share, score = parts(curve.parameters, loads, lives)
    finite = share > 1 - survival
    assert (np.isfinite(lives) == finite).all()
    assert (share * stats.norm.cdf(score))[finite] == pytest.approx(1 - survival)
    assert curve.strength(lives[finite], survival) == pytest.approx(loads[finite])
    design = curve.strength([1e5, 1e6], survival, 0.95)
    assert curve.life(design, survival, 0.95) == pytest.approx([1e5, 1e6], rel=1e-4)


def test_far_above_the_limit_the_bound_is_the_exact_tolerance_bound():
    line, both = fit("basquin", **only_failures()), fit("knee", **adding(only_failures(), 200, 1e9, True, 40))
    assert both.life(450, 0.9, 0.95) == pytest.approx(line.life(450, 0.9, 0.95), rel=0.02)
    for name in ("slope", "sigma"):
        assert both.intervals()[name] == pytest.approx(line.intervals()[name], rel=1e-3)


def test_the_long_life_bound_is_where_the_profile_likelihood_meets_the_cutoff():
    runs = campaign(2)
    curve = fit("knee", **runs)
    bound, quantile = curve.strength(1e12, 0.9, 0.95), stats.norm.ppf(0.1)

    def misfit(logs):
        rest = np.exp(logs)
        return -log_likelihood(
            dict(zip(TRUTH, [bound / 10 ** (quantile * rest[0]), *rest], strict=True)), runs
        )

    profile = optimize.minimize(misfit, np.log(list(TRUTH.values())[1:]), method="Nelder-Mead")
    cutoff = percentile_cutoff(curve.failures, 2, quantile, 0.95)
    assert 2 * (curve.log_likelihood + profile.fun) == pytest.approx(cutoff, abs=0.08)


@pytest.mark.parametrize("seed", range(12))
def test_fifteen_specimens_give_ordered_bounds(seed):
    curve, lives = fit("knee", **campaign(seed, size=15)), [1e5, 1e6, 1e7]
    design, percentile = curve.strength(lives, 0.9, 0.95), curve.strength(lives, 0.9)
    low, high = curve.strength_interval(lives)
    assert (np.diff(design) <= 0).all()
    assert ((design >= 0) & (design < percentile) & (percentile < curve.strength(lives))).all()
    assert ((low < curve.strength(lives)) & (curve.strength(lives) < high)).all()
    (band_low, band_high), (life_low, life_high) = curve.band(400), curve.life_interval(400)
    assert band_low < life_low < curve.life(400) < life_high < band_high
    assert np.isfinite(curve.residuals()).all()


@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_the_unit_of_load_does_not_matter(factor):
    runs = campaign()
    curve, scaled = fit("knee", **runs), fit("knee", **runs | {"stress": runs["stress"] * factor})
    limit = curve.parameters["endurance_limit"] * factor
    assert scaled.parameters == pytest.approx({**curve.parameters, "endurance_limit": limit}, rel=1e-5)
    assert scaled.log_likelihood == pytest.approx(curve.log_likelihood)
    assert scaled.strength(1e7, 0.9, 0.95) == pytest.approx(curve.strength(1e7, 0.9, 0.95) * factor, rel=1e-4)


@pytest.mark.parametrize(("stress", "cycles"), [(450, 2e3), (30, 1e7)], ids=["interrupted", "very low load"])
def test_a_run_out_that_says_nothing_changes_nothing(stress, cycles):
    before, after = fit("knee", **campaign()), fit("knee", **adding(campaign(), stress, cycles, True))
    assert after.parameters == pytest.approx(before.parameters, rel=1e-4)
    assert after.strength(1e7, 0.9, 0.95) == pytest.approx(before.strength(1e7, 0.9, 0.95), rel=3e-3)
    assert after.outliers() == ()


def test_a_late_failure_is_flagged_and_leaves_the_limit():
    before, after = fit("knee", **campaign()), fit("knee", **adding(campaign(), 293, 5e7, False))
    assert [outlier.index for outlier in after.outliers()] == [30]
    assert after.strength(1e9) == pytest.approx(before.strength(1e9), rel=0.02)


def test_measured_loads_give_the_nominal_result():
    runs = campaign()
    measured = runs["stress"] * np.random.default_rng(1).normal(1, 0.002, 30)
    nominal, scattered = fit("knee", **runs), fit("knee", **runs | {"stress": measured})
    assert scattered.strength(1e7, 0.9, 0.95) == pytest.approx(nominal.strength(1e7, 0.9, 0.95), rel=0.02)
    assert scattered.parameters == pytest.approx(nominal.parameters, rel=0.1)


def test_without_overlap_the_limit_lies_between_two_levels():
    curve = fit("knee", **adding(only_failures(), 280, 1e7, True, 5))
    assert curve.parameters["endurance_limit"] == pytest.approx(np.sqrt(280 * 360))
    assert says(curve, "between two levels, 280 and 360")
    low, high = curve.intervals()["endurance_limit"]
    assert 260 < low < 281
    assert 358 < high < 370
    assert curve.strength(1e7, 0.9, 0.95) < 280
    assert curve.log_likelihood == pytest.approx(
        fit("basquin", **only_failures(), method="mle").log_likelihood
    )


def test_one_mixed_level_leaves_the_scatter_at_its_boundary():
    curve = fit("knee", **adding(adding(only_failures(), 300, 1e7, True, 2), 300, 1e6, False, 2))
    assert curve.parameters["endurance_limit"] == pytest.approx(300, rel=1e-4)
    assert says(curve, "scatter of the endurance limit is not identified")
    assert not says(curve, "between two levels")
    assert "T_S" not in curve.statistics
    assert curve.intervals()["sigma_stress"][0] == 0
    assert curve.strength(1e7, 0.9, 0.95) < 0.95 * 300


def test_a_limit_that_may_not_exist_has_an_open_interval():
    curve = fit("knee", **adding(only_failures(), 280, 1.5e6, True))
    assert says(curve, "these runs may have none")
    assert curve.intervals()["endurance_limit"][0] == 0
    assert curve.life(200, 0.9, 0.95) < 1e8


def on_a_line():
    stress = np.array([320.0, 340, 360, 380, 400, 420])
    return {"stress": stress, "cycles": np.round(1e6 * (stress / 300) ** -6), "runout": np.zeros(6, bool)}


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (only_failures(), "no run-outs"),
        (adding(only_failures(), 30, 1e7, True), "show no endurance limit"),
        (adding(only_failures(), 450, 2e3, True), "show no endurance limit"),
        (adding(only_failures(), 450, 1e7, True, 3), "do not become clearly rarer"),
        (adding(on_a_line(), 330, 1e7, True), "no scatter"),
        (adding(campaign(size=4, loads=(400, 450)), 280, 1e7, True), "Too few failures"),
        (adding(campaign(size=6, loads=(400,)), 280, 1e7, True), "one load level"),
        (adding(only_failures() | {"stress": only_failures()["stress"][::-1]}, 280, 1e7, True), "rises"),
    ],
)
def test_it_refuses(runs, message):
    with pytest.raises(FitError, match=message):
        fit("knee", **runs)


def test_a_fit_that_has_not_converged_is_refused(monkeypatch):
    monkeypatch.setattr(maximum, "MOST_STEPS", 1)
    with pytest.raises(FitError, match="did not converge"):
        fit("knee", **campaign())


def test_the_profile_is_a_likelihood_that_its_line_reaches():
    runs = adding(campaign(size=15, loads=(270, 295, 320, 360, 400)), 400, 5e7, False)
    curve = fit("knee", **runs)
    limits = np.column_stack([grid.ravel() for grid in np.meshgrid(np.linspace(0, 4, 17), [2.0, 5, 20, 100])])
    values, lines = curve.likelihood.profile(limits, curve.estimate.line)
    assert values == pytest.approx(curve.likelihood.value(limits, lines))
    assert values.max() <= curve.log_likelihood + 1e-6
    assert abs(curve.likelihood.derivatives(limits, lines)[0][:, 2:]).max() < 0.1
