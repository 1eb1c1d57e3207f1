import csv

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from models_engine import FitError, fit

STEEL = {"elastic_modulus": 206, "shear_modulus": 79.4, "poisson_ratio": 0.27, "threshold_intensity": 6.26}
# Ra: endurance limit, C and n.
TRUTH = {0.4: (275, 1e-10, 6.0), 0.8: (260, 3e-11, 5.5), 1.6: (255, 1e-11, 6.5)}
LIMITS = "275; 260; 255"


def true_parts(stress, ra, constants=None):
    limit, c, n = constants or TRUTH[ra]
    a0 = 2.97e-6 * ra
    with np.errstate(divide="ignore"):
        start = 9 * 6.26**2 * 79.4 / (206 * np.maximum(stress - limit, 0.0) ** 2 * np.pi * 0.73 * a0)
    return start, a0 ** (1 - n / 2) / (c * stress**n * (np.pi**0.5 / 2) ** n * np.pi ** (n / 2) * (n / 2 - 1))


def simulate(seed=0, repeats=2, sigma=0.15, stop=np.inf, loads=(330, 380, 440, 500), finishes=TRUTH):
    stress = np.repeat(np.array(loads, float), repeats)
    lives = np.concatenate([sum(true_parts(stress, ra)) for ra in finishes])
    lives *= 10 ** (sigma * np.random.default_rng(seed).standard_normal(len(lives)))
    return {
        "stress": np.tile(stress, len(finishes)),
        "cycles": np.minimum(lives, stop),
        "runout": lives > stop,
        "ra": np.repeat(list(finishes), len(stress)),
    }


def calibrated(data=None, **options):
    return fit("tanaka_mura_paris", **(data or simulate()) | STEEL | {"endurance_limit": LIMITS} | options)


def test_exact_lives_give_back_their_constants():
    curve = calibrated(simulate(sigma=0))
    assert not curve.has_scatter
    for ra, (_, c, n) in TRUTH.items():
        assert (curve.parameters[f"C:Ra {ra}"] / c, curve.parameters[f"n:Ra {ra}"]) == pytest.approx((1, n))
        assert list(curve.life_parts(400, ra=ra).values()) == pytest.approx(true_parts(400, ra))


def test_initiation_is_in_consistent_units():
    assert calibrated().life_parts(420, ra=list(TRUTH))["initiation"] == pytest.approx(
        [2373, 975, 458], abs=0.6
    )


def test_constants_are_recovered_through_scatter_and_runouts():
    curve = calibrated(simulate(repeats=200, stop=2e5))
    assert curve.runouts > 100
    assert curve.parameters["sigma"] == pytest.approx(0.15, rel=0.05)
    for ra, (_, c, n) in TRUTH.items():
        assert curve.parameters[f"n:Ra {ra}"] == pytest.approx(n, abs=0.25)
        assert curve.parameters[f"C:Ra {ra}"] / c == pytest.approx(1, rel=0.2)


def test_it_finds_the_maximum_that_a_general_optimiser_does():
    data = simulate(repeats=4, stop=2e5, finishes=[0.4])

    def cost(x):
        median = np.log(sum(true_parts(data["stress"], 0.4, (275, 10 ** x[0], x[1]))))
        lives, observed = stats.norm(median, x[2] * np.log(10)), np.log(data["cycles"])
        return -np.where(data["runout"], lives.logsf(observed), lives.logpdf(observed)).sum()

    best = optimize.minimize(cost, [-10, 6, 0.15], method="Nelder-Mead")
    curve = calibrated(data, endurance_limit=275)
    assert curve.runouts
    assert curve.log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert curve.parameters["n:Ra 0.4"] == pytest.approx(best.x[1], abs=1e-2)


def coverage(stop, campaigns):
    held = []
    for seed in range(campaigns):
        curve = calibrated(simulate(seed, stop=stop))
        truth = sum(true_parts(350, 0.8)) * 10 ** (0.15 * stats.norm.ppf(0.1))
        n, c = (curve.intervals().get(f"{name}:Ra 0.8") for name in "nC")
        assert (c is None) == (n[0] <= 2)
        held.append(
            [
                curve.life(350, 0.9, 0.95, ra=0.8) <= truth,
                n[0] < 5.5 < n[1],
                c[0] < 3e-11 < c[1] if c else np.nan,
            ]
        )
    return np.nanmean(held, axis=0)


@pytest.mark.parametrize("stop", [np.inf, 1.2e5])
def test_bounds_cover(stop):
    assert coverage(stop, 120) == pytest.approx(0.95, abs=0.049)


def test_both_crack_stages_integrate_paris_law():
    curve = calibrated(propagation="short_and_long", transition_crack_size=0.005, final_crack_size=2)
    c, n = curve.parameters["C:Ra 0.8"], curve.parameters["n:Ra 0.8"]
    life = sum(
        integrate.quad(
            lambda x, b: np.exp(x) / c / (b * 400 * np.sqrt(np.pi * np.exp(x))) ** n, *np.log(ends), (beta,)
        )[0]
        for beta, ends in [(np.pi**0.5 / 2, (2.376e-6, 5e-6)), (1, (5e-6, 2e-3))]
    )
    assert curve.life_parts(400, ra=0.8)["propagation"] == pytest.approx(life)


def test_an_untested_ra_is_interpolated_and_says_so():
    curve, between = calibrated(), 0.32**0.5
    assert curve.life(400, ra=between) == pytest.approx(np.sqrt(curve.life(400, ra=[0.4, 0.8]).prod()))
    assert sum(curve.life_parts(400, ra=between).values()) == pytest.approx(curve.life(400, ra=between))
    assert "interpolated" in curve.range_warnings(400, ra=between)[0]
    assert "extrapolation" in curve.range_warnings(400, ra=3)[0]
    assert curve.range_warnings(400, ra=0.8) == ()


@pytest.mark.parametrize("ra", [0.2, 0.4, 0.6, 1.2, 3])
def test_life_falls_with_load_and_inverts(ra):
    curve = calibrated()
    assert np.all(np.diff(np.minimum(curve.life(np.linspace(200, 600, 400), ra=ra), 1e30)) <= 0)
    design = curve.life(400, 0.9, 0.95, ra=ra)
    assert design < curve.life(400, 0.9, ra=ra) < curve.life(400, ra=ra) < curve.band(400, ra=ra)[1]
    assert curve.strength(design, 0.9, 0.95, ra=ra) == pytest.approx(400)


def test_design_life_allows_for_an_unknown_limit():
    truth, held = sum(true_parts(350, 0.4)) * 10 ** (0.15 * stats.norm.ppf(0.1)), 0
    for seed in range(40):
        data = simulate(seed, 3, stop=2e6, loads=(250, 280, 300, 350, 420, 500), finishes=[0.4])
        held += calibrated(data, endurance_limit=None).life(350, 0.9, 0.95, ra=0.4) <= truth
    assert held >= 36


def test_a_bend_is_noticed():
    data = simulate(repeats=4)
    assert not any("bend" in warning for warning in calibrated(data).warnings)
    data["cycles"] *= np.where(data["stress"] == 330, 8, 1)
    assert any("bend" in warning for warning in calibrated(data).warnings)


def test_one_finish_refuses_another_ra():
    with pytest.raises(FitError, match="Only one finish"):
        calibrated(simulate(finishes=[0.8]), endurance_limit=260).life(400, ra=1.6)


def test_a_limit_is_estimated_only_where_runouts_show_one():
    shown = calibrated(
        simulate(repeats=5, stop=1e7, loads=(250, 280, 290, 330, 400, 500)), endurance_limit=None
    )
    assert 250 < shown.parameters["endurance_limit:Ra 0.4"] <= 275
    unknown = calibrated(endurance_limit=None, shear_modulus=None)
    assert unknown.parameters["endurance_limit:Ra 0.4"] == 0
    assert "taken as 0" in unknown.warnings[0]
    assert "G 81.1 GPa (derived" in unknown.method_note


@pytest.mark.parametrize("limits", ["275,260,255", [275, 260, 255], "Ra 1.6=255; Ra 0.4=275; Ra 0.8=260"])
def test_ways_to_give_the_limits(limits):
    assert calibrated(endurance_limit=limits).parameters == calibrated().parameters


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"threshold_intensity": None}, r"Threshold stress intensity \(threshold_intensity\)"),
        ({"threshold_intensity": 90}, "initiation life alone exceeds"),
        ({"endurance_limit": 330}, "not above its endurance limit"),
        ({"endurance_limit": "275; 260"}, "has 2 values"),
        ({"endurance_limit": "275,5"}, "decimal point"),
        ({"endurance_limit": "A=1"}, "name each finish"),
        ({"propagation": "short_and_long"}, "needs transition_crack_size"),
        ({"final_crack_size": 2}, "used only with"),
        ({"series": ["a", "b"] * 12}, "nearly the same Ra"),
        ({"runout": [True] * 8 + [False] * 16}, "Ra 0.4: There are only run-outs"),
    ],
)
def test_it_rejects(change, message):
    with pytest.raises(FitError, match=message):
        calibrated(**change)


@pytest.mark.parametrize(
    ("name", "shallow"), [("public/al2618-roughness", False), ("papers/jabur-corrected", True)]
)
def test_measured_series(reference_data, dataset, name, shallow):
    with (reference_data / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    data = dataset(name) | {"ra": [float(r["ra"]) for r in rows], "series": [r["series"] for r in rows]}
    curve = calibrated(data, endurance_limit=None, threshold_intensity=3)
    assert any("n ≤ 2" in warning for warning in curve.warnings) == shallow
    # Initiation is slight here, so each finish's n is near its Basquin slope.
    for finish, *_, c, n, _, _ in curve.tables()[0].rows:
        assert n == pytest.approx(fit("basquin", **dataset(name, finish)).parameters["slope"], rel=0.02)
        assert (c is None) == (n <= 2)
