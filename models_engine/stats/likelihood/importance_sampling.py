"""Draws from a posterior distribution by adaptive importance sampling, and the evidence for its model.

As in `censored_likelihood`, `points` has a row for each parameter. The same quasi-random numbers serve every
round, so the result changes smoothly with the data.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import chdtri, ndtri

from models_engine.values import Floats

LogDensity = Callable[[Floats], Floats]

TRIAL_DRAWS, MOST_DRAWS = 512, 8192
MOST_ROUNDS = 30
# While the proposal is far off, the weights are flattened until this many draws count.
FEWEST_EFFECTIVE = 50
# Of Student's t. Its tails are heavier than a posterior's, which keeps the weights bounded.
FREEDOM = 5


@dataclass(frozen=True, eq=False)
class Draws:
    """The weights' mean is the evidence: the integral of the density that was sampled."""

    points: Floats
    log_weights: Floats

    @property
    def log_evidence(self) -> float:
        top = self.log_weights.max()
        return float(top + np.log(np.exp(self.log_weights - top).mean())) if np.isfinite(top) else -np.inf


@dataclass(frozen=True, eq=False)
class Proposal:
    """A multivariate t distribution. `spread` is the Cholesky factor of its scale."""

    centre: Floats
    spread: Floats
    seed: int

    def draw(self, log_density: LogDensity, count: int) -> Draws:
        deviates, log_proposal = _standard_draws(len(self.centre), self.seed)
        points = self.centre[:, None] + self.spread @ deviates[:, :count]
        return Draws(points, log_density(points) - log_proposal[:count] + np.log(np.diag(self.spread)).sum())

    def adapted(self, log_density: LogDensity) -> tuple["Proposal", float]:
        """The proposal with the posterior's mean and covariance, and a first estimate of the log evidence."""
        proposal, settled = self, 0
        for _ in range(MOST_ROUNDS):
            draws = proposal.draw(log_density, TRIAL_DRAWS)
            if np.isfinite(draws.log_weights).sum() < FEWEST_EFFECTIVE:
                break
            weights, is_flattened = _usable_weights(draws.log_weights)
            centre = draws.points @ weights
            apart = draws.points - centre[:, None]
            spread: Any = np.linalg.cholesky((apart * weights) @ apart.T + 1e-12 * np.eye(len(centre)))
            proposal, settled = Proposal(centre, spread, self.seed), settled + (not is_flattened)
            if settled == 2:
                break
        return proposal, draws.log_evidence


def _usable_weights(log_weights: Floats) -> tuple[Floats, bool]:
    """Weights that sum to 1, and whether they had to be flattened."""
    relative, power = log_weights - log_weights.max(), 1.0
    while True:
        weights = np.exp(power * relative)
        weights /= weights.sum()
        if 1 / (weights @ weights) >= FEWEST_EFFECTIVE or power < 1e-9:
            return weights, power < 1
        power *= 0.6


@lru_cache(maxsize=32)
def _standard_draws(size: int, seed: int) -> tuple[Floats, Floats]:
    shares = np.clip(stats.qmc.Sobol(size + 1, rng=seed).random(MOST_DRAWS).T, 1e-9, 1 - 1e-9)
    deviates = ndtri(shares[:size]) * np.sqrt(FREEDOM / chdtri(FREEDOM, shares[size]))
    return deviates, stats.multivariate_t(np.zeros(size), df=FREEDOM).logpdf(deviates.T)
