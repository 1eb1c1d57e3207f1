import numpy as np
import pytest
from scipy import optimize, stats

from models_engine import FitError, fit

PAPER = {"stress": [501, 401, 282, 255], "cycles": [13982, 57986, 519680, 1512906]}
TRUTH = {
    "gatts": {"endurance_limit": 240, "one_minus_C": 0.6, "K": 3.4e-8},
    "exponential": {"endurance_limit": 240, "A": 1e5, "B": 1.2e5},
    "hyperbolic": {"endurance_limit": 240, "limiting_stress": 560, "beta": 7e4},
}
FORMULAS = {
    "gatts": lambda s, e, c, k: (1 / (s - e) - 1 / (s * c)) / k,
    "exponential": lambda s, e, a, b: a / np.log(s / e) - b,
    "hyperbolic": lambda s, e, u, beta: beta * (u - s) / (s - e),
}
LOADS = np.array([480, 400, 330, 280, 255, 230.0])
each_model = pytest.mark.parametrize("model", TRUTH)


def median(model, stress, values=None):
    values = list(TRUTH[model].values()) if values is None else values
    return np.where(stress > values[0], FORMULAS[model](stress, *values), np.inf)


def campaign(model, seed=1, repeats=5, sigma=0.15, stop=1.5e6, loads=LOADS):
    stress = np.repeat(loads, repeats)
    lives = median(model, stress) * 10 ** (sigma * np.random.default_rng(seed).standard_normal(len(stress)))
    return {"stress": stress, "cycles": np.minimum(lives, stop), "runout": lives > stop}


def log_likelihood(model, data, values, sigma):
    lives = median(model, data["stress"], values)
    if np.any(lives <= 0) or np.isinf(lives[~data["runout"]]).any():
        return -1e9
    scores = np.log10(data["cycles"] / lives.clip(max=1e300)) / sigma
    return np.where(
        data["runout"], stats.norm.logsf(scores), stats.norm.logpdf(scores) - np.log(sigma * np.log(10))
    ).sum()


def coverage(model, campaigns, **design):
    """The shares of campaigns in which the limit's interval, a design life and the band hold."""
    hits, loads = [], np.array([260.0, 350, 450])
    true = median(model, loads)
    for seed in range(campaigns):
        curve = fit(model, **campaign(model, seed, **design))
        (low, high), (lower, upper) = curve.intervals()["endurance_limit"], curve.band(loads)
        safe = curve.life(loads, 0.9, 0.95) <= true * 10 ** (0.15 * stats.norm.ppf(0.1))
        hits.append([low <= 240 <= high, *safe, np.all((lower <= true) & (true <= upper))])
    return np.mean(hits, axis=0)


@each_model
def test_it_recovers_known_parameters(model):
    curve, truth = fit(model, **campaign(model, repeats=3000)), TRUTH[model] | {"sigma": 0.15}
    assert curve.parameters == pytest.approx(truth, rel=0.02)
    for name, (low, high) in curve.intervals(0.999).items():
        assert 0.9 * truth[name] < low < truth[name] < high < 1.1 * truth[name]


@each_model
def test_a_general_optimiser_finds_nothing_better(model):
    data, start = campaign(model), np.array([*TRUTH[model].values(), 0.15])
    found = optimize.minimize(
        lambda x: -log_likelihood(model, data, (start * x)[:3], start[3] * x[3]),
        np.ones(4),
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-10},
    )
    curve = fit(model, **data)
    assert list(curve.parameters.values()) == pytest.approx(start * found.x, rel=1e-4)
    assert curve.log_likelihood == pytest.approx(-found.fun)


def test_the_interval_ends_where_an_independent_profile_does():
    data = campaign("hyperbolic")
    curve = fit("hyperbolic", **data)
    count, start = curve.failures, np.array([560, 7e4, 0.15])
    cutoff = count * np.log1p(stats.f.ppf(0.95, 1, count - 3) / (count - 3))

    def rise(values):
        def cost(x):
            return -log_likelihood("hyperbolic", data, values(*(start * x)[:2]), start[2] * x[2])

        return 2 * (curve.log_likelihood + optimize.minimize(cost, np.ones(3), method="Nelder-Mead").fun)

    for limit in curve.intervals()["endurance_limit"]:
        assert rise(lambda u, beta, limit=limit: (limit, u, beta)) == pytest.approx(cutoff, rel=0.01)
    for life in curve.life_interval(300):
        through = rise(lambda u, beta, life=life: (300 - beta * (u - 300) / life, u, beta))
        assert through == pytest.approx(cutoff, rel=0.02)


def test_bounds_cover_the_truth():
    assert coverage("hyperbolic", 40, repeats=2, loads=LOADS[:5], stop=1e9).min() >= 0.875


@each_model
@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_load_does_not_matter(model, factor):
    one, other = fit(model, **PAPER), fit(model, **PAPER | {"stress": np.multiply(PAPER["stress"], factor)})
    assert other.life(300 * factor) == pytest.approx(one.life(300), rel=1e-5)
    assert other.life(300 * factor, 0.9, 0.95) == pytest.approx(one.life(300, 0.9, 0.95), rel=0.01)


@each_model
def test_life_beyond_both_ends(model):
    data = campaign(model)
    curve = fit(model, **data)
    for asked in ((), (0.9, 0.95)):
        assert curve.life([1e-9, 100, 2000, 1e12], *asked).tolist() == [np.inf, np.inf, 0, 0]
        assert curve.life(curve.strength(3e5, *asked), *asked) == pytest.approx(3e5)
    assert "static end" in curve.range_warnings(2000)[-1]
    assert "endurance limit" in curve.range_warnings(100)[-1]
    assert np.array_equal(
        np.isfinite(curve.residuals()), data["stress"] > curve.parameters["endurance_limit"]
    )


@each_model
def test_four_points_give_wide_intervals(model):
    curve = fit(model, **PAPER)
    low, high = curve.intervals()["endurance_limit"]
    assert low < 215 < 245 < high < 255
    # With one degree of freedom, SS/σ² is χ² on one.
    expected = 2 * curve.parameters["sigma"] / np.sqrt(stats.chi2.ppf([0.975, 0.025], 1))
    assert curve.intervals()["sigma"] == pytest.approx(expected, rel=1e-4)
    assert any("1 degree of freedom" in warning for warning in curve.warnings)


@each_model
def test_three_points_give_the_exact_curve_and_no_bounds(model):
    curve = fit(model, stress=LOADS[:3], cycles=median(model, LOADS[:3]))
    assert curve.parameters == pytest.approx(TRUTH[model] | {"sigma": 0}, rel=1e-4)
    assert curve.intervals() == {}


def test_it_says_when_a_parameter_is_at_a_boundary():
    stress = np.repeat([400, 300, 200, 100.0], 3)
    noise = np.tile([0.9, 1, 1.1], 4)
    curve = fit("hyperbolic", stress=stress, cycles=1e18 * stress**-5 * noise)
    assert "Basquin line fits these runs better" in " ".join(curve.warnings)
    curve = fit("hyperbolic", stress=stress, cycles=1e7 / (stress - 90) ** 0.7 * noise)
    assert curve.intervals()["limiting_stress"][1] == np.inf
    assert "no static end" in " ".join(curve.warnings)
    curve = fit("gatts", stress=stress, cycles=1e9 * stress**-1.5 * noise)
    assert curve.intervals()["endurance_limit"][0] == 0
    assert "no endurance limit" in curve.warnings[0]


@pytest.mark.parametrize(
    ("stress", "cycles", "message"),
    [
        ([400, 400, 300, 300], [1e4, 2e4, 1e5, 2e5], "2 load levels"),
        ([400, 300, 200, 100], [4e4, 3e4, 2e4, 1e4], "does not fall"),
        ([400, 300, 200, 100], [1e4, 1.1e4, 1.2e4, 1.3e4], "more slowly"),
        ([400, 300, 200], [1e4, 1e6, 1.1e6], "all three failures"),
    ],
)
def test_it_rejects_runs_that_it_cannot_fit(stress, cycles, message):
    with pytest.raises(FitError, match=message):
        fit("gatts", stress=stress, cycles=cycles)
