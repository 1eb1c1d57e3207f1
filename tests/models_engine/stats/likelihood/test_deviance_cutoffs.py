import numpy as np
import pytest
from scipy import stats

from models_engine.stats.likelihood.censored_normal import CensoredNormal
from models_engine.stats.likelihood.deviance_cutoffs import band_cutoff, percentile_cutoff, sigma_cutoff


@pytest.mark.parametrize(("count", "factor"), [(2, 20.581), (5, 3.407), (10, 2.355), (30, 1.777)])
def test_one_sample_gives_the_tabulated_tolerance_factor(count, factor):
    sample = CensoredNormal(count, np.zeros(1), np.array([count - 1.0]), np.empty((1, 0)), np.empty((1, 0)))
    quantile = stats.norm.ppf(0.1)
    ceiling = sample.deviance(*sample.best())[0] + percentile_cutoff(count, 1, quantile, 0.95)
    assert sample.furthest(quantile, ceiling, -1) == pytest.approx(-factor, abs=1e-3)


def test_large_samples_give_chi_squared():
    assert percentile_cutoff(10**6, 3, 0, 0.975) == pytest.approx(3.841, abs=0.01)
    assert sigma_cutoff(10**8, 3, 0.025) == pytest.approx(3.841, abs=0.01)
    assert band_cutoff(10**6, 3, 0.95) == pytest.approx(7.815, abs=0.01)
