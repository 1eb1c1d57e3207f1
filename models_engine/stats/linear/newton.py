"""Maximum likelihood for many right-censored regressions at once.

In θ = (β/σ, 1/σ) the log-likelihood is concave, so damped Newton steps find its one maximum.
"""

import numpy as np

from models_engine.stats.distributions import Distribution
from models_engine.values import Flags, Floats

MAX_STEPS = 200


def maximise(
    design: Floats, responses: Floats, failed: Flags, distribution: Distribution, tolerance: float
) -> tuple[Floats, Floats, Flags]:
    """Fit each row of `responses` on one design. Both should be scaled so that β ≈ 0 and σ ≈ 1.

    Returns each row's (β, σ), their covariance from the observed information, and whether it converged:
    whether the Newton decrement, the squared distance to the maximum in standard errors, met `tolerance`.
    """
    rows, size = len(responses), design.shape[1]
    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    failures = failed.sum(axis=1)

    def evaluate(theta: Floats, which: np.ndarray) -> tuple[Floats, Floats, Floats]:
        y, count, precision = responses[which], failures[which], theta[:, -1]
        value, first, second = distribution.terms(
            precision[:, None] * y - theta[:, :-1] @ design.T, failed[which]
        )
        gradient = np.column_stack([first @ design, count / precision - np.einsum("ij,ij->i", first, y)])
        weighted = second * y
        curvature = np.empty((len(theta), size + 1, size + 1))
        curvature[:, :-1, :-1] = (second @ products).reshape(-1, size, size)
        curvature[:, -1, :-1] = curvature[:, :-1, -1] = -weighted @ design
        curvature[:, -1, -1] = count / precision**2 + np.einsum("ij,ij->i", weighted, y)
        # The ridge keeps one singular row from stopping the whole batch.
        curvature += 1e-12 * np.eye(size + 1)
        return value.sum(axis=1) + count * np.log(precision), gradient, curvature

    theta = np.zeros((rows, size + 1))
    theta[:, -1] = 3 / np.maximum(responses.max(axis=1), 3)
    active = np.arange(rows)
    value, gradient, information = evaluate(theta, active)
    damping, converged = np.ones(rows), np.zeros(rows, dtype=bool)
    for _ in range(MAX_STEPS):
        step = np.linalg.solve(information[active], gradient[active, :, None])[:, :, 0]
        done = np.abs(np.einsum("ij,ij->i", step, gradient[active])) < tolerance
        converged[active[done]] = True
        theta[active[done]] += step[done]
        active, step = active[~done], step[~done]
        if not active.size:
            break
        # No step may take more than nine tenths off 1/σ, which must stay positive.
        length = damping[active] * 0.9 / np.maximum(-step[:, -1] / theta[active, -1], 0.9)
        trial = theta[active] + length[:, None] * step
        new_value, new_gradient, new_information = evaluate(trial, active)
        better = new_value >= value[active] - 1e-11 * (1 + np.abs(value[active]))
        moved = active[better]
        theta[moved], value[moved] = trial[better], new_value[better]
        gradient[moved], information[moved] = new_gradient[better], new_information[better]
        damping[active] = np.where(better, 1.0, damping[active] / 2)

    sigma = 1 / theta[:, -1:]
    estimates = np.column_stack([theta[:, :-1] * sigma, sigma])
    jacobian = np.eye(size + 1) * sigma[:, :, None]
    jacobian[:, :, -1] = -estimates * sigma
    return estimates, jacobian @ np.linalg.solve(information, jacobian.transpose(0, 2, 1)), converged
