import numpy as np
import pytest
from scipy import integrate
from scipy.special import ndtr, ndtri

from models_engine.life.random_fatigue_limit.life_distribution import (
    Law,
    log_life,
    log_strength,
    log_terms,
    normal_scores,
)

SIDES = np.array([0.0, 1.0, -1.0])
LAWS = {
    "laminate": Law(37.18, 5.1, 0.289, 5.366, 0.031),
    "small sigma": Law(37.18, 5.1, 0.01, 5.366, 0.1),
    "small sigma_gamma": Law(22, 2, 0.6, 5.3, 0.001),
    "both small": Law(22, 2, 0.01, 5.3, 0.001),
    "sharp bend": Law(15.7, 0.74, 0.78, 5.68, 0.037),
    "nearly flat": Law(14, 0.2, 0.8, 5.68, 0.01),
    "widest limit": Law(30, 3, 0.05, 5.0, 0.4),
    "hardly a limit": Law(60, 8, 0.4, -3, 0.2),
}
each_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


def adaptive(law, log_load, log_cycles, side):
    """Pascual and Meeker's own integral over the limit, split where the life's score passes whole numbers."""
    load, top = np.exp(log_load), (log_load - law.mu) / law.tau

    def integrand(z):
        excess = max(load - np.exp(law.mu + law.tau * z), 1e-300)
        score = (log_cycles - law.beta0 + law.exponent * np.log(excess)) / law.sigma
        inner = ndtr(side * score) if side else np.exp(-(score**2) / 2) / (law.sigma * np.sqrt(2 * np.pi))
        return inner * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)

    limits = load - np.exp((law.beta0 + law.sigma * np.arange(-8, 9) - log_cycles) / law.exponent)
    splits = (np.log(limits[limits > 0]) - law.mu) / law.tau
    end = min(top, 10)
    points = splits[(splits > -10) & (splits < end - 1e-9)]
    found = integrate.quad(integrand, -10, end, points=points, epsabs=0, epsrel=1e-7, limit=400)[0]
    return found + (ndtr(-top) if side < 0 else 0)


def specimens(law, count=12):
    """Loads and lives of simulated specimens, from just over their limit to far over it."""
    z, epsilon = np.random.default_rng(3).normal(0, 1.6, (2, count))
    excess = np.geomspace(0.3, 400, count)
    log_load = np.log(np.exp(law.mu + law.tau * z) + excess)
    return log_load, law.beta0 - law.exponent * np.log(excess) + law.sigma * epsilon


@each_law
def test_the_quadrature_agrees_with_an_adaptive_one(law):
    for log_load, log_cycles in zip(*specimens(law), strict=True):
        found = log_terms(law, np.full(3, log_load), np.full(3, log_cycles), SIDES)[0]
        expected = np.log([adaptive(law, log_load, log_cycles, side) for side in SIDES])
        assert found == pytest.approx(expected, abs=2e-5)


@each_law
def test_the_derivatives_agree_with_differences(law):
    log_load, log_cycles = (np.tile(values, 3) for values in specimens(law))
    sides = np.repeat(SIDES, len(log_load) // 3)

    def moved(by):
        scaled = np.array(law) * np.exp(by[:5] * [0, 1, 1, 0, 1]) + by[:5] * [1, 0, 0, 1, 0]
        return log_terms(Law(*scaled), log_load + by[5], log_cycles, sides)

    differences = np.array([(moved(step)[0] - moved(-step)[0]) / 2e-7 for step in 1e-7 * np.eye(6)])
    assert moved(np.zeros(6))[1] == pytest.approx(differences, rel=2e-3, abs=0.02)


@each_law
@pytest.mark.parametrize("share", [1e-9, 0.001, 0.1, 0.5, 0.99, 1 - 1e-9])
def test_life_and_strength_are_the_percentiles(law, share):
    log_cycles, score = specimens(law)[1], ndtri(share)
    log_load = log_strength(law, log_cycles, score)
    assert normal_scores(law, log_load, log_cycles)[0] == pytest.approx(score, abs=1e-4)
    assert log_life(law, log_load, score) == pytest.approx(log_cycles, abs=2e-3)
    assert log_life(law, np.array([law.mu + law.tau * (score - 0.01)]), score) == np.inf
