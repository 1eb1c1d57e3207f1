"""The models of an endurance limit that varies between specimens, on constructed runs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr, ndtri

from analyses.self_check.cases import Case, Check, known
from analyses.self_check.regression import in_pairs, parameters
from models_engine import fit

# A quarter fail at 290 and three quarters at 310, and a probit line passes through both.
TWO_LEVELS = [290.0] * 8 + [310.0] * 8
SURVIVED = [False] * 2 + [True] * 6 + [False] * 6 + [True] * 2
PROBIT = {"endurance_limit": math.sqrt(290 * 310), "sigma_stress": math.log10(310 / 290) / (2 * 0.67448975)}


def _dixon_mood() -> Iterator[Check]:
    curve = fit(
        "staircase",
        stress=[120, 110, 120, 110, 100, 110, 120, 130, 120, 110, 100],
        runout=[outcome == "o" for outcome in "xoxxoooxxxo"],
        method="dixon_mood",
    )
    truth = {"endurance_limit": 100 + 10 * (0.8 + 0.5), "standard_deviation": 1.62 * 10 * (0.56 + 0.029)}
    return parameters(truth, curve)


def _probit() -> Iterator[Check]:
    return parameters(PROBIT, fit("staircase", stress=TWO_LEVELS, runout=SURVIVED, method="probit"))


def _knee() -> Iterator[Check]:
    stress, runout = np.array([*TWO_LEVELS, 450, 450, 550, 550]), np.array(SURVIVED + [False] * 4)
    lives = in_pairs(1e6 * (stress / PROBIT["endurance_limit"]) ** -6, 0.2)
    curve = fit("knee", stress=stress, cycles=np.where(runout, 1e8, lives), runout=runout)
    yield from parameters(PROBIT | {"knee_cycles": 1e6, "slope": 6, "sigma": 0.2}, curve, share=1e-4)
    yield known("T_N", 10 ** (2 * 1.2815516 * 0.2), curve.statistics["T_N"], share=1e-4)
    yield known("Median life at 500", 1e6 * (500 / PROBIT["endurance_limit"]) ** -6, curve.life(500), 1e-4)
    yield known("Median life at 290", math.inf, curve.life(290))


def _random_limit_terms(point: Any, stress: Any, cycles: Any) -> tuple[Any, Any]:
    """The density of ln N and the share failed, summed over a fine grid of limits."""
    beta0, beta1, sigma, mu, tau = point
    z = np.linspace(-7, 7, 561)
    weights = np.exp(-(z**2) / 2) * (z[1] - z[0]) / math.sqrt(2 * math.pi)
    excess = np.maximum(stress[:, None] - np.exp(mu + tau * z), 1e-30)
    score = (np.log(cycles)[:, None] - beta0 - beta1 * np.log(excess)) / sigma
    return np.exp(-(score**2) / 2) @ weights / (sigma * math.sqrt(2 * math.pi)), ndtr(score) @ weights


def _random_limit() -> Iterator[Check]:
    stress, scores = np.repeat([400.0, 320, 260, 225, 200], 6), ndtri((np.arange(6) + 0.5) / 6)
    excess = np.maximum(stress - 200 * np.exp(0.06 * np.tile(scores, 5)), 1e-9)
    lives = np.exp(22 - 2 * np.log(excess) + 0.3 * np.tile(scores[[2, 5, 0, 3, 1, 4]], 5))
    cycles, runout = np.minimum(lives, 5e6), lives > 5e6

    def cost(point: Any) -> float:
        density, failed = _random_limit_terms(point, stress, cycles)
        return -np.log(np.maximum(np.where(runout, 1 - failed, density), 1e-300)).sum()

    search = {"xatol": 1e-6, "fatol": 1e-9, "maxiter": 3000}
    best = minimize(cost, [22, -2, 0.3, math.log(200), 0.06], method="Nelder-Mead", options=search)
    curve = fit("random_fatigue_limit", stress=stress, cycles=cycles, runout=runout)
    names = ("beta0", "beta1", "sigma", "mu_gamma", "sigma_gamma")
    yield from parameters(dict(zip(names, best.x, strict=True)), curve, share=1e-4)
    yield known("Log-likelihood", -best.fun, curve.log_likelihood, share=1e-5)
    _, failed = _random_limit_terms(best.x, np.array([260.0]), np.array([curve.life(260, 0.9)]))
    yield known("Share failed by the R90 life at 260", 0.1, failed[0], share=1e-4)


CASES = (
    Case(
        "dixon_mood",
        "Staircase by Dixon and Mood",
        "Eleven runs in steps of 10 from 100. "
        "The five run-outs' step numbers have mean 0.8 and variance 0.56.",
        _dixon_mood,
        ("staircase",),
    ),
    Case(
        "probit",
        "Staircase by probit",
        "Two of eight fail at 290 and six of eight at 310. The limit is √(290·310), "
        "and the two loads are its quartiles.",
        _probit,
        ("staircase",),
    ),
    Case(
        "knee",
        "Wöhler curve with a knee",
        "The probit case's runs, and pairs at 450 and 550. "
        "Failures lie 0.2 in lg N above and below a line of "
        "slope 6, and run-outs far beyond it, "
        "so the likelihood splits into a probit and a least-squares part.",
        _knee,
        ("knee",),
    ),
    Case(
        "random_fatigue_limit",
        "Random fatigue limit",
        "This model has no closed form. On 30 constructed runs with run-outs, the reference is a second "
        "calculation that shares no code with the fit: Pascual and Meeker's (1999) likelihood, summed on a "
        "fine grid and maximised by a simplex search.",
        _random_limit,
        ("random_fatigue_limit",),
    ),
)
