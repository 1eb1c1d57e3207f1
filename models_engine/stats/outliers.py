"""Runs that lie further from the curve than chance explains."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, stdtr

from models_engine.values import Flags, Floats

FALSE_ALARMS = 0.05


@dataclass(frozen=True)
class Outlier:
    """`index` counts the runs from 0. `probability` is that of a residual this large among so many runs."""

    index: int
    studentised_residual: float
    probability: float


def find_outliers(scores: Floats, failed: Flags, design: Floats, parameters: int) -> tuple[Outlier, ...]:
    """Externally studentised residuals, tested with Bonferroni's correction.

    `scores` are residuals on a normal scale. This is exact for least squares. A run-out counts by what
    its residual is expected to be, and can only be flagged for lasting too long.
    """
    freedom = int(failed.sum()) - parameters
    if freedom < 3:
        return ()
    scores = np.clip(scores, -37, 37)
    hazard = np.exp(-0.5 * scores**2 - 0.5 * np.log(2 * np.pi) - log_ndtr(-scores))
    # The likelihood equation for σ balances this sum against the number of failures.
    spread = np.sqrt(
        max(np.where(failed, scores**2, scores * hazard).sum(), (scores[failed] ** 2).max()) / freedom
    )
    leverage = np.einsum("ij,ij->i", design @ np.linalg.pinv(design.T @ design), design)
    internal = scores / (spread * np.sqrt(np.maximum(1 - leverage, 1e-6)))
    external = internal * np.sqrt((freedom - 1) / np.maximum(freedom - internal**2, 1e-6 * freedom))
    probability = np.minimum(2 * len(scores) * stdtr(freedom - 1, -np.abs(external)), 1)
    flagged = np.flatnonzero((probability < FALSE_ALARMS) & (failed | (scores > 0)) & (leverage < 0.99))
    found = (Outlier(int(i), float(external[i]), float(probability[i])) for i in flagged)
    return tuple(sorted(found, key=lambda outlier: outlier.probability))
