"""What every registered model must do, from its likelihood through damage sums to the PDF.

A model joins these tests by being registered. `recommended` stands for the curve of the comparison.
"""

import json
import pickle
from dataclasses import dataclass, fields, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import brentq

from analyses.procedures.catalog import PROCEDURES
from analyses.results.result_types import Result, StoredFit
from analyses.services import request_analysis
from analyses.services.load_histories import store_history
from models_engine import DEFAULT_SEED, MODELS, compare_models, fit, selection
from models_engine.damage import Blocks, damage_curve, manson_halford_life, mean_load, miner_life
from models_engine.life.gatts import GATTS, GattsCurve
from models_engine.registry import rebuild
from specimens.fields import FROZEN_WITH_RUNS, SERIES_FIELDS, names
from tests.analyses.results.shapes import faults

STEEL = {"elastic_modulus": 206, "poisson_ratio": 0.27, "threshold_intensity": 6.26}
WITH_LIVES = [name for name, model in MODELS.items() if "cycles" in model.columns]
CURVES = [*WITH_LIVES, "recommended"]
# Each chain of survival and confidence asks for more and more.
CHAINS = [
    [(0.1, None), (0.5, None), (0.9, None), (0.99, None)],
    [(0.5, None), (0.5, 0.95), (0.9, 0.95), (0.9, 0.99)],
    [(0.9, None), (0.9, 0.5), (0.9, 0.95)],
]
# A bound is found by a search or from resamples, and is exact to about this share of a life.
SLACK = 1.002


def campaign(seed):
    """Simulated: 28 specimens about a random fatigue limit."""
    generator = np.random.default_rng(seed)
    stress = np.repeat([450.0, 400, 360, 330, 305, 290, 275], 4)
    excess = np.maximum(stress - 280 * np.exp(generator.normal(0, 0.04, 28)), 1e-6)
    lives = np.exp(20.9 - 2 * np.log(excess) + generator.normal(0, 0.35, 28))
    return {"stress": stress, "cycles": np.minimum(lives, 1e7).round(), "runout": lives > 1e7}


def options_of(name):
    return STEEL if name == "tanaka_mura_paris" else {}


def values_of(covariate):
    return [-1.0, -0.9] if covariate.is_signed else [0.4, 1.6]


def numbers_of(name):
    """A column for each covariate that is a number. It has two values, and no effect on life."""
    covariates = MODELS[name].covariates if name in MODELS else ()
    return {one.name: np.resize(values_of(one), 28) for one in covariates if one.kind == "number"}


@cache
def fitted(name, seed=1):
    """The curve, and the covariates to ask it with."""
    if name == "recommended":
        return compare_models(**campaign(seed)).curve, {}
    own = {key: 0.8 if values[0] > 0 else values.mean() for key, values in numbers_of(name).items()}
    return fit(name, **campaign(seed), **numbers_of(name), **options_of(name)), own


def lives_by_rule(read, blocks):
    found = read.lives(blocks.loads)
    return [
        *(miner_life(blocks, lives) for lives in found.values()),
        manson_halford_life(blocks, found["original"]),
        read.lives(mean_load(blocks))["original"][0],
    ]


def never_rise(lives):
    return all(np.all(np.asarray(later) <= SLACK * np.asarray(earlier)) for earlier, later in pairwise(lives))


@pytest.mark.parametrize("name", MODELS)
def test_its_parameters_are_the_declared_ones(name):
    curve, _ = fitted(name)
    assert {key.partition(":")[0] for key in curve.parameters} <= {
        one.name for one in MODELS[name].parameters
    }
    assert curve.model == name
    for key, (low, high) in curve.intervals().items():
        assert low <= curve.parameters[key] <= high, key


@pytest.mark.parametrize("name", MODELS)
def test_its_covariates_are_its_curves_and_are_frozen_fields(name):
    declared = MODELS[name].covariates
    assert declared == fitted(name)[0].covariates
    assert {one.name for one in declared} <= {*MODELS[name].columns, *MODELS[name].optional_columns}
    analysed = [*FROZEN_WITH_RUNS, *(one for one in SERIES_FIELDS if one.analysed)]
    assert {one.name for one in declared} <= set(names(analysed))


@pytest.mark.parametrize("name", MODELS)
def test_it_is_rebuilt_from_its_estimates_as_json_has_them(name):
    assert MODELS[name].rebuild is not None
    curve, own = fitted(name)
    estimates = json.loads(json.dumps(dict(curve.estimates), allow_nan=False, sort_keys=True))
    given = {**campaign(1), **numbers_of(name), **options_of(name)}
    again = rebuild(name, estimates, seed=DEFAULT_SEED, **given)
    assert (again.parameters, again.log_likelihood) == (curve.parameters, curve.log_likelihood)
    assert again.strength(1e6, 0.9, 0.95, **own) == curve.strength(1e6, 0.9, 0.95, **own)


@pytest.mark.parametrize("name", WITH_LIVES)
def test_its_likelihood_is_that_of_ln_n_under_its_own_percentiles(name):
    curve, _ = fitted(name)
    runs, total = curve.runs, 0.0
    for place, (stress, cycles, runout) in enumerate(zip(runs.stress, runs.cycles, runs.runout, strict=True)):
        own = {covariate: values[place] for covariate, values in numbers_of(name).items()}

        def surviving(count, stress=stress, own=own):
            def excess(survival):
                return np.arctan(np.log(curve.life(stress, survival, **own) / count))

            return 1.0 if excess(1 - 1e-7) > 0 else brentq(excess, 1e-7, 1 - 1e-7, xtol=1e-11)

        density = (
            (surviving(cycles * np.exp(-1e-3)) - surviving(cycles * np.exp(1e-3))) / 2e-3 if not runout else 0
        )
        total += np.log(surviving(cycles) if runout else density)
    assert curve.log_likelihood == pytest.approx(total, abs=0.02)
    assert selection.implied_log_likelihood(curve) == pytest.approx(total, abs=0.02)


@pytest.mark.parametrize("name", CURVES)
def test_strength_is_the_inverse_of_life_and_the_curve_can_be_pickled(name):
    curve, own = fitted(name)
    for asked in ((0.5, None), (0.9, 0.95)):
        loads = np.array([340.0, 420])
        assert curve.strength(curve.life(loads, *asked, **own), *asked, **own) == pytest.approx(
            loads, rel=1e-4
        )
    assert pickle.loads(pickle.dumps(curve)).life(340, 0.9, 0.95, **own) == curve.life(340, 0.9, 0.95, **own)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", CURVES)
def test_a_life_never_rises_with_load_survival_or_confidence(name, seed):
    curve, own = fitted(name, seed)
    generator, loads = np.random.default_rng(seed), np.geomspace(40, 480, 90)
    sequences = [
        (generator.uniform(80, 420, 4), (10 ** generator.uniform(2, 5, 4)).tolist()) for _ in range(3)
    ]
    sequences += [(levels, [*counts[:3], None]) for levels, counts in sequences] + [(sequences[0][0], None)]

    @cache
    def lives(survival, confidence, knee_cycles):
        read = damage_curve(curve, survival=survival, confidence=confidence, knee_cycles=knee_cycles, **own)
        at_loads = [curve.life(loads, survival, confidence, **own), *read.lives(loads).values()]
        assert never_rise(np.transpose(at_loads))
        assert never_rise([at_loads[1], at_loads[3], at_loads[2]])  # Original, Haibach, elementary.
        under_blocks = [
            [lives_by_rule(read, Blocks.of(factor * levels, counts)) for levels, counts in sequences]
            for factor in (1, 1.1)
        ]
        assert never_rise(under_blocks)
        return np.append(at_loads, under_blocks)

    for knee_cycles in (None, 2e6):
        for chain in CHAINS:
            assert never_rise([lives(*asked, knee_cycles) for asked in chain]), chain


@pytest.mark.parametrize("name", CURVES)
def test_every_load_does_damage_by_miner_elementary(name):
    curve, own = fitted(name)
    assert np.isfinite(damage_curve(curve, **own).lives([30, 150, 270])["elementary"]).all()


@pytest.mark.one_database
@pytest.mark.parametrize("name", [*MODELS, "compare_models"])
def test_it_goes_from_an_upload_to_a_damage_sum(name, store, manager, project, work):
    runs = campaign(1)
    column, values = next(iter(numbers_of(name).items()), ("ra", np.resize([0.4, 1.6], 28)))
    rows = zip(runs["stress"], runs["cycles"], runs["runout"], values, strict=True)
    lines = [
        f"Ra {ra},{load},{life:.0f},{'runout' if out else 'failure'},{ra}" for load, life, out, ra in rows
    ]
    if not PROCEDURES[name].pools_series:
        lines = [f"Simulated,{line.partition(',')[2]}" for line in lines]
    header = f"series,stress,cycles,outcome,{column}"
    series = list(store("\n".join([header, *lines]).encode()).created_series.all())
    made = [request_analysis(actor=manager, series=series, model=name, options=options_of(name))]
    if PROCEDURES[name].needs_lives:
        signal = b"stress (MPa)\n" + b"\n".join(
            b"%d" % load for load in (-350, 350, -120, 120, -200, 200, -350)
        )
        history = store_history(actor=manager, project=project, file_name="simulated.csv", content=signal)
        order = {"load_history": history, "curve": made[0], "options": {"survival": 0.9, "confidence": 0.95}}
        made.append(request_analysis(actor=manager, model="history_damage", **order))
    work()
    for analysis in made:
        analysis.refresh_from_db()
        assert analysis.status == "done", analysis.error
        assert list(faults(analysis.result, Result)) == []
    assert list(faults(made[0].fit, StoredFit)) == []
    assert all(0 < one.result["statistics"]["repeats_to_failure"] < np.inf for one in made[1:])


@dataclass(frozen=True, eq=False, kw_only=True)
class Newcomer(GattsCurve):
    """Gatts's curve as a newcomer might write it, with names of their own."""

    model = "newcomer"

    def _warnings(self):
        yield from ()


def newcomer(runs, log_likelihood_gain=0.0):
    curve = GattsCurve.fit(runs, {"measured_limit": None}, 0)
    given = {field.name: getattr(curve, field.name) for field in fields(curve) if field.init}
    names = ("fatigue_limit", "slope", "knee_cycles", "sigma")
    given["parameters"] = dict(zip(names, curve.parameters.values(), strict=True))
    given["log_likelihood"] += log_likelihood_gain
    return Newcomer(**given)


def test_nothing_hangs_on_a_parameters_name():
    gatts, _ = fitted("gatts")
    renamed = newcomer(gatts.runs)
    assert renamed.endurance_limit() == pytest.approx(gatts.parameters["endurance_limit"])
    for variant, lives in damage_curve(renamed).lives([100, 300]).items():
        assert lives == pytest.approx(damage_curve(gatts).lives([100, 300])[variant])


@pytest.mark.parametrize("stores_its_residuals", [False, True])
def test_a_likelihood_in_lg_n_is_not_ranked(monkeypatch, stores_its_residuals):
    gatts, _ = fitted("gatts")
    if stores_its_residuals:
        monkeypatch.setattr(Newcomer, "_residuals", lambda self: gatts.residuals())
    in_lg_n = newcomer(gatts.runs, gatts.failures * np.log(np.log(10)))
    monkeypatch.setattr(
        selection, "MODELS", {**MODELS, "newcomer": replace(GATTS, name="newcomer", never_recommended="")}
    )
    monkeypatch.setattr(
        selection, "fit", lambda name, **given: in_lg_n if name == "newcomer" else fit(name, **given)
    )
    found = compare_models(**campaign(1))
    (entry,) = (one for one in found.candidates if one.model == "newcomer")
    assert (entry.aicc, entry.remark) == (
        None,
        "Its log-likelihood is not that of ln N, so it cannot be ranked.",
    )
    assert found.curve.model != "newcomer"
