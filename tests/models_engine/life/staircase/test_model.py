import csv

import numpy as np
import pytest
from scipy import optimize, stats

from models_engine import FitError, fit


def simulate(seed, size=20, step=10, sigma=0.02):
    stress, loads, runouts = 300, [], []
    for limit in 300 * 10 ** np.random.default_rng(seed).normal(0, sigma, size):
        loads.append(stress)
        runouts.append(bool(stress <= limit))
        stress += step if runouts[-1] else -step
    return {"stress": np.array(loads, dtype=float), "runout": np.array(runouts)}


def rows(path):
    return list(csv.reader(path.read_text().splitlines()))[1:]


def test_gear(reference_data):
    runs = rows(reference_data / "public/gear-staircase.csv")
    curve = fit("staircase", stress=[float(r[1]) for r in runs], runout=[r[2] == "runout" for r in runs])
    assert (curve.method, curve.next_load) == ("dixon_mood", 35)
    assert curve.parameters["endurance_limit"] == pytest.approx(36.786, abs=5e-4)


def test_woehler_30(reference_data):
    stress, cycles, outcome = zip(*rows(reference_data / "public/woehler-30.csv"), strict=True)
    curve = fit(
        "staircase",
        stress=np.array(stress, float),
        cycles=np.array(cycles, float),
        runout=np.array(outcome) == "runout",
    )
    assert curve.method == "probit"
    assert curve.parameters["endurance_limit"] == pytest.approx(294.635, abs=5e-4)
    assert curve.parameters["sigma_stress"] == pytest.approx(0.014424, abs=5e-7)


def test_dixon_mood_by_hand():
    # The run-outs are on steps 1, 0, 1, 2 and 0: their mean is 0.8 and their variance 0.56.
    runout = [False, True, False, False, True, True, True, False, False, False, True]
    stress = [120, 110, 120, 110, 100, 110, 120, 130, 120, 110, 100]
    expected = {"endurance_limit": 113, "standard_deviation": 16.2 * 0.589}
    assert fit("staircase", stress=stress, runout=runout).parameters == pytest.approx(expected)


def test_probit_agrees_with_a_general_optimiser():
    runs = simulate(1, 60)
    x, sign = np.log10(runs["stress"]), np.where(runs["runout"], -1, 1)
    best = optimize.minimize(
        lambda p: -stats.norm.logcdf(sign * (x - p[0]) / p[1]).sum(),
        [2.47, 0.02],
        method="Nelder-Mead",
        tol=1e-10,
    )
    assert list(fit("staircase", **runs, method="probit").parameters.values()) == pytest.approx(
        [10 ** best.x[0], best.x[1]], rel=1e-5
    )


def test_the_design_limit_holds_as_often_as_it_claims():
    true = 300 * 10 ** (0.02 * stats.norm.ppf(0.1))
    bounds = np.array([fit("staircase", **simulate(seed)).limit(0.9, 0.95) for seed in range(100)])
    assert np.mean(bounds <= true) >= 0.92


def test_knowing_the_scatter_tightens_the_design_limit():
    wide, tight = (fit("staircase", **simulate(1), largest_scatter=s).limit(0.9, 0.95) for s in (0.1, 0.03))
    assert wide < 250 < tight < 300 * 10 ** (0.02 * stats.norm.ppf(0.1))


@pytest.mark.parametrize("method", ["dixon_mood", "probit"])
@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_the_unit_does_not_matter(method, unit):
    runs = simulate(2)
    scaled = fit("staircase", **{**runs, "stress": unit * runs["stress"]}, method=method)
    assert scaled.limit(0.9, 0.95) == pytest.approx(
        unit * fit("staircase", **runs, method=method).limit(0.9, 0.95), rel=1e-5
    )


def test_measured_loads_still_make_a_ladder():
    runs = simulate(2)
    measured = runs["stress"] + np.random.default_rng(0).uniform(-0.8, 0.8, 20)
    curve = fit("staircase", **{**runs, "stress": measured})
    assert curve.method == "dixon_mood"
    assert curve.limit() == pytest.approx(fit("staircase", **runs).limit(), abs=0.5)


@pytest.mark.parametrize(("stress", "cycles"), [(400, 2e4), (50, 1e7)], ids=["interrupted", "very low"])
def test_a_stray_runout_barely_matters(stress, cycles):
    runs = simulate(2)
    plain = fit("staircase", **runs, method="probit")
    lives = [*np.where(runs["runout"], 1e7, 1e6), cycles]
    more = fit(
        "staircase",
        stress=[*runs["stress"], stress],
        runout=[*runs["runout"], True],
        cycles=lives,
        method="probit",
    )
    assert more.parameters == pytest.approx(plain.parameters, rel=1e-4)


def test_a_late_failure_counts_as_a_survival():
    given = {"stress": [300, 300, 310, 310, 290], "cycles": [1e7, 2e7, 1e6, 1e7, 1e7]}
    curve = fit("staircase", **given, runout=[True, False, False, True, True])
    assert "after the run-out count" in curve.warnings[0]
    assert curve.broke.sum() == 1


def test_without_overlap_the_limit_is_only_bracketed():
    curve = fit("staircase", stress=[280, 280, 290, 320, 320, 330], runout=[True] * 3 + [False] * 3)
    assert list(curve.parameters) == ["endurance_limit"]
    assert "between 290 and 320" in curve.warnings[0]
    low, high = curve.intervals()["endurance_limit"]
    assert 0 < curve.limit(0.9, 0.95) < low < 290 < 320 < high
    with pytest.raises(FitError, match="scatter has no estimate"):
        curve.limit(0.9)


@pytest.mark.parametrize(
    ("runout", "cause"),
    [
        ([False] * 4, "no run-outs"),
        ([True] * 4, "no failures"),
        ([False, False, True, True], "no higher loads"),
    ],
)
def test_it_refuses_runs_that_show_no_limit(runout, cause):
    with pytest.raises(FitError, match=cause):
        fit("staircase", stress=[280, 290, 300, 310], runout=runout)


def test_it_gives_no_finite_life():
    curve = fit("staircase", **simulate(2))
    assert curve.life(200) == np.inf
    with pytest.raises(FitError, match="no life"):
        curve.life(400)
