import csv
import io

import numpy as np
import pytest
from scipy import stats

from analyses.examples.catalog import paper_table
from models_engine import FitError, fit, roughness_limit

MODEL = "roughness_power_law"


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    return {name: np.array([float(row[name]) for row in rows]) for name in ("stress", "cycles", "ra")}


def jabur(version="corrected"):
    return columns(paper_table(f"jabur-{version}.csv").decode())


def simulate(seed, size=48, exponent=0.4, limit=np.inf):
    generator = np.random.default_rng(seed)
    stress = np.resize([480.0, 430, 385, 345], size)
    ra = np.resize(np.repeat([0.3, 0.8, 3.2], 4), size) * 10 ** generator.normal(0, 0.05, size)
    nitrided = np.arange(size) >= size / 2
    lives = 10 ** (
        26.2
        + 0.45 * nitrided
        - 8 * np.log10(stress)
        - exponent * np.log10(ra)
        + generator.normal(0, 0.15, size)
    )
    treatment = np.where(nitrided, "nitrided", "as received")
    return {
        "stress": stress,
        "cycles": np.minimum(lives, limit),
        "runout": lives > limit,
        "ra": ra,
        "treatment": treatment,
    }


def test_jabur():
    found = fit(MODEL, **jabur()).parameters
    expected = {"intercept": 9.013945, "slope": 1.138000, "roughness_exponent": 0.289803, "sigma": 0.174737}
    assert found == pytest.approx(expected, abs=5e-7)


def test_al2618(reference_data):
    curve = fit(MODEL, **columns((reference_data / "public/al2618-roughness.csv").read_text()))
    assert list(curve.parameters.values()) == pytest.approx(
        [20.470209, 7.219958, 0.558988, 0.287093], abs=5e-7
    )
    low, high = curve.intervals()["roughness_exponent"]
    assert (high - low) / 2 == pytest.approx(0.413032, abs=5e-7)


def test_the_refit_on_jaburs_two_step_tests():
    estimated = fit(MODEL, **jabur()).life([235, 290, 295, 275], ra=[18, 1.27, 7, 12])
    assert [602767, 2.9e6, 889000, 607000] / estimated == pytest.approx([0.67, 1.91, 0.98, 0.72], abs=5e-3)


def test_c7_is_flagged_as_printed_and_not_when_corrected():
    (outlier,) = fit(MODEL, **jabur("as-printed")).outliers()
    assert (outlier.index, round(outlier.studentised_residual, 1)) == (20, 3.8)
    assert not fit(MODEL, **jabur()).outliers()


@pytest.mark.parametrize("limit", [np.inf, 1.5e6])
def test_sound_campaigns_are_seldom_flagged(limit):
    flagged = sum(bool(fit(MODEL, **simulate(seed, 24, limit=limit)).outliers()) for seed in range(400))
    assert 4 <= flagged <= 32


def test_known_truth_is_recovered_through_runouts():
    curves = [fit(MODEL, **simulate(seed, 2400, limit=1e6)) for seed in range(30)]
    assert curves[0].runouts > 400
    mean = {name: np.mean([curve.parameters[name] for curve in curves]) for name in curves[0].parameters}
    truth = {
        "intercept": 26.2,
        "slope": 8,
        "roughness_exponent": 0.4,
        "treatment:nitrided": 0.45,
        "sigma": 0.15,
    }
    assert mean == pytest.approx(truth, rel=0.01)


def test_the_design_life_holds_as_often_as_it_claims():
    true = 10 ** (26.65 - 8 * np.log10(400) - 0.4 * np.log10(2) + 0.15 * stats.norm.ppf(0.1))
    bounds = [
        fit(MODEL, **simulate(s, 24)).life(400, 0.9, 0.95, ra=2, treatment="Nitrided") for s in range(600)
    ]
    assert np.mean(np.array(bounds) <= true) == pytest.approx(0.95, abs=0.025)


def test_the_power_form_and_ks_agree_with_the_lives():
    curve = fit(MODEL, **jabur(), reference_ra=1.6)
    a, p, b = curve.power_law()
    assert a * 5**p * curve.life(300, ra=5) ** b == pytest.approx(300)
    (table,) = (table for table in curve.tables() if table.key == "ks")
    for ra, ks, *_ in table.rows:
        assert ks == pytest.approx(curve.life(300, ra=ra) / curve.life(300, ra=1.6))


@pytest.mark.parametrize("asked", [(0.5, None), (0.9, 0.95)])
def test_the_roughness_limit_just_reaches_the_life(asked):
    curve = fit(MODEL, **jabur())
    ra = roughness_limit(curve, 300, 7e5, *asked)
    assert curve.life(300, *asked, ra=ra) == pytest.approx(7e5)
    assert curve.life(300, *asked, ra=1.01 * ra) < 7e5
    assert roughness_limit(curve, 300, 1e12, *asked) == 0


def test_a_fit_that_shows_no_harm_allows_nothing_rougher_than_was_tested():
    runs = simulate(2, exponent=-0.4)
    curve = fit(MODEL, **runs)
    assert roughness_limit(curve, 400, 1e4, treatment="nitrided") == pytest.approx(runs["ra"].max())
    assert "rougher specimens lasted longer" in " ".join(curve.warnings)


def test_it_says_when_roughness_has_no_significant_effect():
    assert "no significant roughness effect" in " ".join(fit(MODEL, **simulate(3, exponent=0)).warnings)


def test_an_effect_that_is_claimed_comes_with_a_caution_on_batches():
    (caution,) = fit(MODEL, **simulate(3)).warnings
    assert caution.startswith("If each finish or treatment was made as one batch")


def test_it_says_when_roughness_and_treatment_cannot_be_separated():
    runs = simulate(4)
    tied = np.where(runs["treatment"] == "nitrided", 3.2, 0.4)
    with pytest.raises(FitError, match="cannot separate roughness from treatment"):
        fit(MODEL, **{**runs, "ra": tied})
    nearly = fit(MODEL, **{**runs, "ra": tied * np.resize([1, 1.05, 1.1], 48)})
    assert "hardly separate" in " ".join(nearly.warnings)


@pytest.mark.parametrize(
    ("ra", "cause"), [(None, "needs the column ra"), ([0] * 21, "run 1 is 0"), ([2] * 21, "same Ra")]
)
def test_it_rejects_roughness_that_tells_nothing(ra, cause):
    with pytest.raises(FitError, match=cause):
        fit(MODEL, **{**jabur(), "ra": ra})


def test_a_prediction_names_its_treatment_and_warns_beyond_that_ones_tests():
    runs = simulate(5)
    keep = (runs["treatment"] == "as received") | (runs["ra"] < 2)
    curve = fit(MODEL, **{name: column[keep] for name, column in runs.items()})
    with pytest.raises(FitError, match="which treatment"):
        curve.life(400, ra=1)
    assert not curve.range_warnings(400, ra=2.5, treatment="as received")
    assert "tested only at Ra" in curve.range_warnings(400, ra=2.5, treatment="nitrided")[0]
    assert "Ra is above" in curve.range_warnings(400, ra=25, treatment="as received")[0]


@pytest.mark.parametrize("asked", [(0.5, None), (0.9, 0.95)])
def test_an_easy_demand_allows_nothing_rougher_than_was_tested(asked):
    runs = simulate(1)
    assert roughness_limit(fit(MODEL, **runs), 345, 1e3, *asked, treatment="nitrided") == runs["ra"].max()


def test_the_order_of_the_rows_does_not_change_a_bootstrapped_bound():
    runs = simulate(4, limit=1e6)
    backwards = {name: column[::-1] for name, column in runs.items()}
    lives = [fit(MODEL, **one).life(400, 0.9, 0.95, ra=1, treatment="nitrided") for one in (runs, backwards)]
    assert lives[0] == pytest.approx(lives[1], rel=1e-5)
