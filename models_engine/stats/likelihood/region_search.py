"""The search for the extreme of a quantity inside a likelihood region."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from models_engine.errors import FitError
from models_engine.values import Floats

# Given the unknowns: the objective, its gradient, the constraints that must not be negative, and theirs.
Problem = Callable[[Floats], tuple[float, Floats, Floats, Floats]]

# How far a constraint may be missed: in log-likelihood, or in a normal score.
SLACK = 2e-3


@dataclass(frozen=True, eq=False)
class Frame:
    """Coordinates in which the likelihood is about as curved in every direction."""

    origin: Floats
    axes: Floats
    low: Floats
    high: Floats

    @classmethod
    def around(cls, origin: Floats, information: Floats, low: Floats, high: Floats) -> "Frame":
        curvatures, directions = np.linalg.eigh(information)
        return cls(origin, directions / np.sqrt(np.maximum(curvatures, 1e-3)), low, high)

    def point(self, step: Floats) -> Floats:
        return np.minimum(np.maximum(self.origin + self.axes @ step[: len(self.origin)], self.low), self.high)

    def box(self, unknowns: int) -> dict:
        """The range of the parameters as an optimiser's constraint, on the first of the unknowns."""
        rows = np.zeros((2 * len(self.origin), unknowns))
        rows[:, : len(self.origin)] = np.vstack([self.axes, -self.axes])
        room = np.concatenate([self.origin - self.low, self.high - self.origin])
        return {"type": "ineq", "fun": lambda step: room + rows @ step, "jac": lambda step: rows}


def solve_in_region(problem: Problem, frame: Frame, unknowns: int, tolerance: float) -> Floats:
    """The best point inside the region. A search that stalls goes on from the best point it had met."""
    seen: dict[bytes, tuple[float, Floats, Floats, Floats]] = {}

    def at(step: Floats) -> tuple[float, Floats, Floats, Floats]:
        key = step.tobytes()
        if key not in seen:
            seen[key] = problem(step)
        return seen[key]

    inside = {"type": "ineq", "fun": lambda step: at(step)[2], "jac": lambda step: at(step)[3]}
    step = np.zeros(unknowns)
    for _ in range(4):
        before = at(step)[0]
        found = minimize(
            lambda step: at(step)[0],
            step,
            jac=lambda step: at(step)[1].copy(),
            method="SLSQP",
            constraints=[inside, frame.box(unknowns)],
            options={"ftol": tolerance, "maxiter": 50},
        )
        allowed = [key for key, (_, _, constraints, _) in seen.items() if constraints.min() > -SLACK]
        if not allowed:
            break
        step = np.frombuffer(min(allowed, key=lambda key: seen[key][0])).copy()
        if found.success and at(step)[0] <= found.fun + 10 * SLACK:
            return frame.point(found.x)
        if before - at(step)[0] < SLACK:
            step = _retreat(at, step, found.x)
            if before - at(step)[0] < SLACK:
                return frame.point(step)
    if not allowed:
        raise FitError("The search for a confidence bound failed. Use the knee model or the Basquin line.")
    return frame.point(step)


def _retreat(problem: Problem, inside: Floats, outside: Floats) -> Floats:
    """The furthest better point found in the region on the way to one outside it."""
    for _ in range(12):
        middle = (inside + outside) / 2
        value, _, constraints, _ = problem(middle)
        better = constraints.min() > -SLACK and value < problem(inside)[0]
        inside, outside = (middle, outside) if better else (inside, middle)
    return inside
