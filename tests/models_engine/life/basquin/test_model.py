import numpy as np
import pytest
from scipy import optimize, stats

from models_engine import FitError, fit
from tests.models_engine.simulated import campaign


@pytest.mark.parametrize(
    ("name", "distribution", "counts", "expected"),
    [
        ("laminate", "lognormal", (115, 10), (46.150797, 16.050768, 0.226931, -99.444027)),
        ("laminate", "weibull", (115, 10), (46.972870, 16.337526, 0.205294, -105.410188)),
        ("superalloy", "lognormal", (22, 4), (21.541332, 5.961120, 0.295720, -25.530840)),
        ("superalloy", "weibull", (22, 4), (21.648356, 5.960024, 0.196470, -22.020325)),
        ("woehler-30", "lognormal", (22, 8), (66.216518, 24.075001, 0.552561, -42.516224)),
    ],
)
def test_it_matches_survreg(dataset, name, distribution, counts, expected):
    curve = fit("basquin", **dataset(f"public/{name}"), distribution=distribution)
    assert (curve.failures, curve.runouts) == counts
    assert (*curve.parameters.values(), curve.log_likelihood) == pytest.approx(expected, abs=5e-7)


def test_it_matches_the_e739_example(dataset):
    curve = fit("basquin", **dataset("public/nine-point-strain"))
    expected = {"intercept": -0.244738, "slope": 1.451440, "sigma": 0.105807}
    assert curve.parameters == pytest.approx(expected, abs=5e-7)
    assert curve.intervals()["slope"] == pytest.approx((1.297424, 1.605456), abs=5e-7)
    assert curve.statistics["lack_of_fit_f"] == pytest.approx(3.617, abs=5e-4)
    assert (curve.statistics["lack_of_fit_df1"], curve.statistics["lack_of_fit_df2"]) == (2, 5)
    assert [row[1] for row in curve.tables()[1].rows] == [2, 2, 3, 2]
    assert curve.life(0.01) == pytest.approx(455.14, abs=5e-3)
    assert np.log10(np.array(curve.band(0.01)) / curve.life(0.01)) == pytest.approx(
        [-0.152151, 0.152151], abs=5e-7
    )
    assert curve.life(0.01, survival=0.9, confidence=0.95) == pytest.approx(233.18, abs=5e-3)
    assert curve.warnings == ()


@pytest.mark.parametrize(
    ("series", "a", "b", "digits"),
    [("smooth", 585122, -0.5354, 4), ("medium", 18159, -0.290, 3), ("rough", 259552, -0.5158, 4)],
)
def test_stress_on_life_gives_jaburs_equations(dataset, series, a, b, digits):
    curve = fit("basquin", **dataset("papers/jabur-corrected", series), method="stress_on_life")
    assert (round(curve.statistics["A"]), round(curve.statistics["b"], digits)) == (a, b)
    assert any("biases the slope" in warning for warning in curve.warnings)


def test_level_means_goes_through_the_arithmetic_means():
    curve = fit(
        "basquin", stress=[100, 100, 200, 200], cycles=[6e5, 10e5, 0.5e5, 1.5e5], method="level_means"
    )
    assert curve.life([100, 200]) == pytest.approx([8e5, 1e5])


@pytest.mark.parametrize(("name", "warns"), [("woehler-30", True), ("laminate", True), ("superalloy", False)])
def test_it_notices_an_endurance_limit(dataset, name, warns):
    warnings = fit("basquin", **dataset(f"public/{name}")).warnings
    assert any("model with an endurance limit" in warning for warning in warnings) == warns


def test_the_curvature_test_is_the_partial_f_test_without_runouts():
    runs = campaign(3, 20)
    x, y = np.log10(runs["stress"]), np.log10(runs["cycles"])
    line, bent = (np.polyfit(x - x.mean(), y, degree, full=True)[1][0] for degree in (1, 2))
    assert fit("basquin", **runs).statistics["curvature_f"] == pytest.approx((line - bent) / (bent / 17))


@pytest.mark.parametrize(("name", "errors"), [("lognormal", stats.norm), ("weibull", stats.gumbel_l)])
def test_no_general_optimiser_finds_a_higher_likelihood(name, errors):
    runs = campaign(1, 16, 1.5e6, name)
    curve = fit("basquin", **runs, distribution=name)

    def cost(values):
        location, scale = (
            (values[0] - values[1] * np.log10(runs["stress"])) * np.log(10),
            values[2] * np.log(10),
        )
        arguments = np.log(runs["cycles"]), location, scale
        return -np.where(runs["runout"], errors.logsf(*arguments), errors.logpdf(*arguments)).sum()

    found = list(curve.parameters.values())
    assert -cost(found) == pytest.approx(curve.log_likelihood)
    assert optimize.minimize(cost, found, method="Nelder-Mead").fun >= cost(found) - 1e-9
    intercept, slope, sigma = found
    assert np.log10(curve.life(300)) == pytest.approx(errors.median(intercept - slope * np.log10(300), sigma))


@pytest.mark.parametrize("method", ["least_squares", "level_means", "stress_on_life"])
def test_a_method_without_runouts_says_so_and_borrows_its_bounds(method):
    runs, loads = campaign(2, 24, 2e6), np.geomspace(150, 700, 15)
    curve, automatic = fit("basquin", **runs, method=method), fit("basquin", **runs)
    assert any(f"left out {runs['runout'].sum()} run-outs" in warning for warning in curve.warnings)
    expected = np.minimum(automatic.life(loads, 0.9, 0.95), curve.life(loads, 0.9))
    assert curve.life(loads, 0.9, 0.95) == pytest.approx(expected)
    assert curve.log_likelihood < automatic.log_likelihood
    assert curve.intervals() == {}


@pytest.mark.parametrize("method", ["auto", "mle", "level_means", "stress_on_life"])
def test_failures_on_a_line_give_only_a_median(method):
    curve = fit("basquin", stress=[100, 200, 400], cycles=[64e4, 8e4, 1e4], method=method)
    assert (curve.has_scatter, curve.log_likelihood, curve.intervals()) == (False, None, {})
    assert curve.strength(8e4) == pytest.approx(200)
    assert "no scatter" in curve.warnings[0]
    assert len(curve.tables()) == 3
    for ask in (lambda: curve.life(150, 0.9), lambda: curve.life_interval(150), lambda: curve.band(150)):
        with pytest.raises(FitError, match="no scatter"):
            ask()


def test_a_runout_beyond_an_exact_line_is_scatter():
    curve = fit("basquin", stress=[100, 200, 400, 100], cycles=[64e4, 8e4, 1e4, 1e7], runout=[0, 0, 0, 1])
    assert curve.has_scatter
    assert curve.life(100) > 64e4


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
def test_units_and_a_runout_at_a_tiny_load_do_not_matter(distribution):
    runs = campaign(4, 16, 2e6)
    curve = fit("basquin", **runs, distribution=distribution)
    in_pascals = fit("basquin", **runs | {"stress": runs["stress"] * 1e6}, distribution=distribution)
    assert in_pascals.life(3e8, 0.9, 0.95) == pytest.approx(curve.life(300, 0.9, 0.95))
    extra = {"stress": 1.0, "cycles": 2e6, "runout": True}
    longer = fit("basquin", **{k: np.append(v, extra[k]) for k, v in runs.items()}, distribution=distribution)
    assert longer.parameters == pytest.approx(curve.parameters)


def test_it_recovers_the_truth_from_a_large_campaign():
    runs = campaign(5, 100_000, 2e6)
    runs["stress"] = runs["stress"] * np.random.default_rng(0).uniform(0.999, 1.001, 100_000)
    curve = fit("basquin", **runs)
    for name, truth in {"intercept": 26, "slope": 8, "sigma": 0.25}.items():
        low, high = curve.intervals(0.999)[name]
        assert 0.98 * truth < low < truth < high < 1.02 * truth
    assert len(curve.tables()[1].rows) == 4


def test_the_level_table_is_capped():
    stress = np.geomspace(100, 1000, 5000)
    cycles = 1e15 / stress**4 * np.random.default_rng(0).lognormal(0, 0.3, 5000)
    table = fit("basquin", stress=stress, cycles=cycles).tables()[1]
    assert len(table.rows) == 50
    assert "the 50 with the most runs" in table.note
