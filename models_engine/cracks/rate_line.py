"""A straight line through lg rate, with its uncertainty from the differences between specimens."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.errors import FitError
from models_engine.estimates import Estimates, floats
from models_engine.values import Floats, counted, read_only


@dataclass(frozen=True, eq=False)
class Line:
    """Least squares. `covariance` is from leaving out one specimen at a time, where the rest allow it."""

    names: tuple[str, ...]
    coefficients: Floats
    covariance: Floats | None
    r_squared: float

    @classmethod
    def through(cls, names: Sequence[str], designs: Sequence[Floats], values: Sequence[Floats]) -> "Line":
        """Fit one line to all specimens, from a design matrix and the values of each.

        `names` are the constants that the coefficients give. The first is 10 to the power of the intercept.
        """
        x, y = np.concatenate(designs), np.concatenate(values)
        coefficients, _, rank, _ = np.linalg.lstsq(x, y, rcond=1e-9)
        if rank < len(names) or len(y) <= len(names):
            raise FitError(
                f"{counted(len(y), 'rate')} at these lengths and loads cannot fix {', '.join(names)}. "
                "Use more readings or tests, or the secant method."
            )
        if abs(coefficients[0]) > 200:
            raise FitError("The rates give no credible constants. Use tests over a wider range.")
        errors = [own - design @ coefficients for design, own in zip(designs, values, strict=True)]
        rest = x.T @ x - np.array([design.T @ design for design in designs])
        covariance = None
        if len(designs) > 2 and np.all(np.linalg.cond(rest) < 1e12):
            pulls = np.array([design.T @ error for design, error in zip(designs, errors, strict=True)])
            shifts = np.linalg.solve(rest, pulls[..., None])[..., 0]
            covariance = read_only(shifts.T @ shifts * (1 - 1 / len(designs)))
        explained = 1 - np.mean(np.concatenate(errors) ** 2) / y.var() if y.var() else math.nan
        return cls(tuple(names), read_only(coefficients), covariance, float(explained))

    @classmethod
    def rebuilt(cls, stored: Estimates) -> "Line":
        covariance = None if stored["covariance"] is None else read_only(floats(stored["covariance"]))
        coefficients = read_only(floats(stored["coefficients"]))
        return cls(tuple(stored["names"]), coefficients, covariance, float(stored["r_squared"]))

    @property
    def constants(self) -> dict[str, float]:
        return self.named(self.coefficients)

    def named(self, values: Floats) -> dict[str, float]:
        with np.errstate(over="ignore"):
            return dict(zip(self.names, map(float, (10 ** values[0], *values[1:])), strict=True))
