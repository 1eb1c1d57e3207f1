from dataclasses import dataclass

import numpy as np
import pytest

from models_engine import FitError
from models_engine.covariates import Covariate
from models_engine.life.shared.log_linear import LogLinearCurve
from models_engine.runs import read_runs
from models_engine.stats.distributions import NORMAL
from models_engine.stats.linear import regression
from models_engine.stats.linear.bounds import choose_bounds
from tests.models_engine.simulated import campaign


def design(log_stress, ra):
    return np.column_stack([np.ones(len(ra)), -log_stress, -np.log10(ra)])


@dataclass(frozen=True, eq=False, kw_only=True)
class WithRoughness(LogLinearCurve):
    model = "with_roughness"
    covariates = (Covariate("ra", "Ra", "µm"),)

    def _design(self, log_stress, covariates):
        return design(log_stress, covariates["ra"])


def fit_simulated(seed):
    ra = np.resize([0.5, 2.0, 8.0], 24)
    lives = campaign(seed, 24)["cycles"] / ra**0.4
    runs = read_runs(campaign(seed, 24)["stress"], np.minimum(lives, 2e6), lives > 2e6, {"ra": ra})
    start = regression.least_squares(
        design(np.log10(runs.stress), runs.ra), np.log10(runs.cycles), runs.failed
    )
    found = regression.maximum_likelihood(start, NORMAL)
    return WithRoughness(
        runs=runs,
        parameters=dict(
            zip(("intercept", "slope", "exponent", "sigma"), (*found.coefficients, found.sigma), strict=True)
        ),
        log_likelihood=None,
        method_note="",
        band_name="",
        bounds=choose_bounds(found, runs.levels, NORMAL, 0),
    )


def test_a_further_coefficient_is_recovered_and_covered():
    low, high = np.transpose([fit_simulated(seed).intervals()["exponent"] for seed in range(150)])
    assert np.mean((low + high) / 2) == pytest.approx(0.4, abs=0.03)
    assert 0.9 < np.mean((low < 0.4) & (high > 0.4)) < 0.995


def test_a_further_column_needs_only_a_design():
    curve = fit_simulated(0)
    design_lives = curve.life(300, 0.9, 0.95, ra=[1, 4])
    assert curve.strength(design_lives, 0.9, 0.95, ra=[1, 4]) == pytest.approx([300, 300])
    assert curve.residuals().shape == (24,)
    assert "Ra is above" in curve.range_warnings(ra=20)[0]
    with pytest.raises(FitError, match="needs ra"):
        curve.life(300)
