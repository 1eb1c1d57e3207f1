"""`two_slope`, `box_cox` and `coffin_manson`. Reference values are from separate fits in SciPy and R."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize
from scipy.special import log_ndtr

from benchmarks.truths import STANDARD
from models_engine import FitError, fit
from models_engine.stats.likelihood.deviance_cutoffs import percentile_cutoff
from models_engine.stats.likelihood.region import Region

NAMES = ["two_slope", "box_cox", "coffin_manson"]
REFERENCE = [
    (
        "laminate",
        "two_slope",
        -90.175,
        {"knee_load": 313.16, "knee_cycles": 778_250, "slope": 12.630, "lower_slope": 20.585},
    ),
    ("laminate", "box_cox", -86.360, {"lambda": -2.162, "gamma1": -1.619}),
    (
        "laminate",
        "coffin_manson",
        -85.991,
        {"A_el": 443.8, "b": -0.0314, "A_pl": 3343, "c": -0.3234, "sigma": 0.02895},
    ),
    (
        "strain-inconel718",
        "two_slope",
        -146.199,
        {"knee_load": 0.0043481, "knee_cycles": 91_508, "slope": 2.830, "lower_slope": 20.081},
    ),
    ("strain-inconel718", "box_cox", -138.366, {"lambda": -0.440, "gamma1": -1.120}),
    (
        "strain-inconel718",
        "coffin_manson",
        -85.693,
        {"A_el": 0.0030541, "b": 0, "A_pl": 1.68281, "c": -0.56951, "sigma": 0.10092},
    ),
]


def bent(seed, levels=6, each=4):
    """Simulated: slopes of 5 and 14 that meet at 320."""
    stress = np.repeat(np.geomspace(265, 480, levels), each)
    x = np.log10(stress / 320)
    lives = 10 ** (5.8 - np.where(x > 0, 5, 14) * x + np.random.default_rng(seed).normal(0, 0.2, len(x)))
    return {"stress": stress, "cycles": np.minimum(lives, 1e7), "runout": lives > 1e7}


@pytest.mark.parametrize(("file", "name", "log_likelihood", "parameters"), REFERENCE)
def test_reference_fits(dataset, file, name, log_likelihood, parameters):
    curve = fit(name, **dataset(f"public/{file}"))
    assert curve.log_likelihood == pytest.approx(log_likelihood, abs=6e-4)
    assert {key: curve.parameters[key] for key in parameters} == pytest.approx(parameters, rel=5e-4)


@pytest.mark.parametrize(
    ("file", "cycles", "strengths", "digit"),
    [
        ("laminate", 1e6, (312.02, 300.65, 298.25), 0.01),
        ("strain-inconel718", 1e5, (0.004665, 0.004099, 0.004011), 1e-6),
    ],
)
def test_reference_strengths_and_their_likelihood_ratio_bound(dataset, file, cycles, strengths, digit):
    curve = fit("coffin_manson", **dataset(f"public/{file}"))
    law, (median, percentile, bound) = curve.law, strengths
    assert [curve.strength(cycles), curve.strength(cycles, 0.9)] == pytest.approx(
        [median, percentile], abs=digit
    )

    # The reference bound is at the large-sample cut-off. The product's is wider, for the number of failures.
    rung = np.array((law.middle - np.log10(cycles)) / law.half_span)
    points = Region(curve.law_fit, stats.chi2.ppf(0.9, 1)).outermost(
        lambda p, _: -law.height(p, rung, 0.1), 1
    )
    assert 10 ** law.scale.log_stress(law.height(points, rung, 0.1).min()) == pytest.approx(bound, abs=digit)
    assert 0.997 * bound < curve.strength(cycles, 0.9, 0.95) < bound


def test_the_box_cox_parameters_give_its_lives():
    curve = fit("box_cox", **bent(3))
    p = curve.parameters
    median = p["beta0"] + p["beta1"] * (300 ** p["lambda"] - 1) / p["lambda"]
    scatter = np.exp(p["gamma0"] + p["gamma1"] * np.log(300))
    assert np.log(curve.life(300, 0.9)) == pytest.approx(median + stats.norm.ppf(0.1) * scatter, rel=1e-6)


@pytest.mark.parametrize(("seed", "levels", "each"), [(0, 6, 4), (1, 5, 3), (2, 40, 1), (3, 60, 1)])
def test_two_slopes_reach_the_best_of_a_scan_over_the_knee(seed, levels, each):
    runs = bent(seed, levels, each)
    x, y, out = np.log10(runs["stress"]), np.log10(runs["cycles"]), runs["runout"]

    def cost(point, knee):
        z = (y - point[0] + (x - knee) * np.where(x > knee, point[1], point[2])) / np.exp(point[3])
        return -np.where(
            out, stats.norm.logsf(z), -z * z / 2 - np.log(np.sqrt(2 * np.pi) * np.log(10)) - point[3]
        ).sum()

    knees = np.union1d(np.unique(x)[2:-2], np.linspace(np.log10(300), np.log10(350), 15))
    best = min(minimize(cost, [5.8, 5, 14, -1.6], args=(knee,)).fun for knee in knees)
    assert -best - 1e-4 <= fit("two_slope", **runs).log_likelihood < -best + 0.05


@pytest.mark.parametrize("name", NAMES)
def test_the_unit_and_the_order_of_the_rows_do_not_matter(name):
    runs = bent(4)
    other = {key: values[::-1] * (1e-5 if key == "stress" else 1) for key, values in runs.items()}
    first, second = fit(name, **runs), fit(name, **other)
    assert second.log_likelihood == pytest.approx(first.log_likelihood, abs=1e-5)
    assert second.life(330e-5, 0.9, 0.95) == pytest.approx(first.life(330, 0.9, 0.95), rel=0.01)


def test_a_large_campaign_finds_its_truth_and_bounds_it():
    curve = fit("two_slope", **bent(5, levels=3000, each=1))
    truth = {"knee_load": 320, "slope": 5, "lower_slope": 14, "sigma": 0.2}
    assert {key: curve.parameters[key] for key in truth} == pytest.approx(truth, rel=0.04)
    assert 0.93 < curve.life(400, 0.9, 0.95) / curve.life(400, 0.9) < 0.99


@pytest.mark.parametrize("name", NAMES)
def test_it_refuses_runs_that_cannot_fix_it(name):
    with pytest.raises(FitError, match="at least 6 failures, on 3 or more load levels"):
        fit(name, **bent(0, levels=2, each=6))
    stress = np.repeat([450.0, 400, 350, 300], 2)
    with pytest.raises(FitError, match=r"no scatter|did not converge"):
        fit(name, stress=stress, cycles=1e6 * (stress / 300) ** -8)
    with pytest.raises(FitError, match="rises with load"):
        fit(name, stress=stress, cycles=stress * np.resize([100, 130], 8))


def test_a_percentile_that_would_turn_back_is_held_and_said_to_be(dataset):
    curve = fit("box_cox", **dataset("public/woehler-30"))
    lives = curve.life(np.linspace(200, 400, 200), 0.99)
    assert np.all(lives[1:] <= lives[:-1])
    assert any(text.startswith("Above a load of 300.3") for text in curve.warnings)


def test_a_curve_that_steepens_still_reaches_long_lives_below_the_tests():
    stress = np.repeat([450.0, 400, 350, 300, 250], 2)
    lives = 10 ** (7 - 2 * (stress / 400) ** 3 + np.resize([0.1, -0.1], 10))
    curve = fit("box_cox", stress=stress, cycles=lives)
    assert curve.parameters["lambda"] == pytest.approx(3, rel=1e-3)
    slope_at_lowest = 6 * (250 / 400) ** 3 * np.log(10)
    assert curve.life(25) / curve.life(250) == pytest.approx(10**slope_at_lowest, rel=0.01)
    assert curve.strength(1e9, 0.9, 0.95) > 0


def small_campaign(truth, levels, seed):
    return STANDARD[truth].campaign(STANDARD[truth].levels(levels, 3), np.random.default_rng(seed))


def lowest_r90_lives_of_two_slopes(runs, loads, cutoff):
    """A separate search, knee by knee. With the knee held, the region is convex."""
    x, y, failed = np.log10(runs["stress"]), np.log10(runs["cycles"]), ~runs["runout"]
    levels, box = np.unique(x), [(0, 20), *np.log([(0.1, 500), (0.1, 500), (0.005, 10)])]

    def median(p, knee, x):
        return p[0] - (x - knee) * np.exp(np.where(x > knee, p[1], p[2]))

    def deviance(p, knee):
        scores = (y - median(p, knee, x)) / np.exp(p[3])
        return np.sum(np.where(failed, scores**2 + 2 * p[3], -2 * log_ndtr(-scores)))

    def r90(p, knee, load):
        return median(p, knee, np.log10(load)) - 1.28155 * np.exp(p[3])

    knees = np.union1d(np.linspace(levels[:2].mean(), levels[-2:].mean(), 25), levels[1:-1])
    tops = {knee: minimize(deviance, [6, 2, 2.3, -1.5], args=(knee,), bounds=box) for knee in knees}
    most = min(top.fun for top in tops.values()) + cutoff

    def lowest(knee, load):
        inside = {"type": "ineq", "fun": lambda p: most - deviance(p, knee)}
        found = minimize(r90, tops[knee].x, (knee, load), "SLSQP", bounds=box, constraints=inside)
        # On some processors a search breaks down and ends outside the region. The next knee makes up for it.
        return found.fun if deviance(found.x, knee) < most + 1e-3 else np.inf

    return [10 ** min(lowest(knee, load) for knee in knees if tops[knee].fun < most) for load in loads]


@pytest.mark.parametrize(("truth", "seed"), [(2, 302), (5, 305), (0, 312)])
def test_the_bound_of_two_slopes_finds_the_worst_knee(truth, seed):
    runs = small_campaign(truth, 5, seed)
    curve, loads = fit("two_slope", **runs), np.geomspace(runs["stress"].min(), 450, 7)
    cutoff = percentile_cutoff(curve.failures, 4, -1.28155, 0.95)
    expected = lowest_r90_lives_of_two_slopes(runs, loads, cutoff)
    assert curve.life(loads, 0.9, 0.95) == pytest.approx(expected, rel=0.06)


@pytest.mark.parametrize(
    ("name", "runs"),
    [("two_slope", (3, 5, 109)), ("box_cox", (3, 4, 103)), ("random_fatigue_limit", (2, 4, 138))],
)
def test_in_a_small_campaign_a_stricter_bound_is_never_higher(name, runs):
    curve, loads = fit(name, **small_campaign(*runs)), np.geomspace(170, 520, 40)
    lives = np.array([[curve.life(loads, s, c) for c in (0.9, 0.95, 0.99)] for s in (0.5, 0.9, 0.95, 0.99)])
    assert np.all(lives[1:] <= 1.000001 * lives[:-1])
    assert np.all(lives[:, 1:] <= 1.000001 * lives[:, :-1])
