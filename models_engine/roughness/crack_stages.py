"""Initiation and propagation life at calibrated finishes, and between them (Li et al., 2017)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from models_engine.errors import FitError
from models_engine.values import Floats

DEFECT_PER_RA = 2.97
SHORT_CRACK_FACTOR = math.sqrt(math.pi) / 2
LN10 = math.log(10)
# An Ra this close to a finish's, as a difference of ln Ra, is that finish.
SAME_RA = 0.005


def initiation_constant(elastic: float, shear: float, poisson: float, threshold: float) -> float:
    """N_i·(S − S_e)²·a0, by Tanaka and Mura."""
    return 9 * threshold**2 * shear / (elastic * math.pi * (1 - poisson))


def log_growth_integral(n: float, initial: float, sizes: tuple[float, float] | None = None) -> float:
    """lg(C·S^n·N_p) by Paris's law.

    `sizes` are where the crack turns long and where it ends. Without them it stays short and grows
    without end, which takes a finite time only for n > 2.
    """
    power = 1 - n / 2
    scale = power * math.log10(initial) - n * math.log10(SHORT_CRACK_FACTOR * math.sqrt(math.pi))
    if sizes is None:
        return scale - math.log10(-power)
    turn, end = (math.log(size / initial) for size in sizes)
    short = turn * exprel(power * turn)
    long = math.exp(power * turn) * (end - turn) * exprel(power * (end - turn))
    return scale + math.log10(short + SHORT_CRACK_FACTOR**n * long)


def log_sum(first: Floats, second: Floats) -> Floats:
    return np.logaddexp(first * LN10, second * LN10) / LN10


def log_initiation(constant: float, log_stress: Floats, limit: Floats | float, ra: Floats | float) -> Floats:
    """`constant` is N_i·(S − S_e)²·Ra. The life is infinite at and below the limit."""
    with np.errstate(divide="ignore", over="ignore"):
        # The margin keeps a load that equals the limit from passing it on its way through a logarithm.
        excess = 10.0**log_stress - limit
        return np.log10(constant / ra) - 2 * np.log10(np.where(excess > 1e-12 * limit, excess, 0))


def finish_weights(finishes: Floats, ra: Floats) -> Floats:
    """For each Ra, the weights of the finishes on a broken line in lg Ra whose ends run on."""
    if len(finishes) == 1:
        return np.ones((len(ra), 1))
    knots, at = np.log(finishes), np.log(ra)
    left = np.clip(np.searchsorted(knots, at) - 1, 0, len(knots) - 2)
    share = (at - knots[left]) / (knots[left + 1] - knots[left])
    share = np.where(np.abs(share - share.round()) < 1e-12, share.round(), share)
    weights, rows = np.zeros((len(ra), len(knots))), np.arange(len(ra))
    weights[rows, left], weights[rows, left + 1] = 1 - share, share
    return weights


def interpolation_warnings(finishes: Floats, ra: Floats) -> list[str]:
    untested = np.abs(np.log(ra.reshape(-1, 1) / finishes)).min(axis=1) > SAME_RA
    inside = (ra.ravel() > finishes[0]) & (ra.ravel() < finishes[-1])
    if not np.any(untested & inside):
        return []
    listed = ", ".join(f"{value:.3g}" for value in finishes)
    return [f"This Ra was not calibrated: lg N is interpolated in lg Ra between the finishes ({listed} µm)."]


@dataclass(frozen=True, eq=False)
class Stages:
    """One entry a finish, in rising Ra, with lg N_p = intercept − exponent·lg S."""

    constant: float
    ra: Floats
    limits: Floats
    intercepts: Floats
    exponents: Floats

    def at_finishes(self, log_stress: Floats) -> tuple[Floats, Floats]:
        """lg N_i and lg N_p, with a row for each load and a column for each finish."""
        loads = log_stress[:, None]
        initiation = log_initiation(self.constant, loads, self.limits, self.ra)
        return initiation, self.intercepts - self.exponents * loads

    def log_parts(self, log_stress: Floats, ra: Floats) -> tuple[Floats, Floats]:
        """lg N_i and lg N_p at any Ra, scaled so that lg of their sum is linear in lg Ra between finishes."""
        weights = finish_weights(self.ra, ra)
        if np.any(rising := weights @ self.exponents <= 0):
            raise FitError(
                f"Ra {ra[rising][0]:.3g} µm is too far from the calibrated finishes ({self.ra[0]:.3g} to "
                f"{self.ra[-1]:.3g} µm): carried that far, life would rise with load. If it is a specimen's "
                "Ra, check that finish for a mistyped Ra or life."
            )
        initiations, propagations = self.at_finishes(log_stress)
        held = np.interp(np.log(ra), np.log(self.ra), self.limits)
        limit = np.clip(weights @ self.limits, 0, held)
        initiation = log_initiation(self.constant, log_stress, limit, ra)
        propagation = (weights * propagations).sum(axis=1)
        blended = (weights * np.where(weights > 0, log_sum(initiations, propagations), 0)).sum(axis=1)
        between = (weights >= 0).all(axis=1) & np.isfinite(initiation)
        shift = np.zeros(len(ra))
        # One neighbour's unlimited life must not spread to a finish whose own limit is lower.
        shift[between] = np.minimum(blended[between] - log_sum(initiation, propagation)[between], np.log10(2))
        return initiation + shift, propagation + shift

    def log_life(self, log_stress: Floats, ra: Floats) -> Floats:
        return log_sum(*self.log_parts(log_stress, ra))
