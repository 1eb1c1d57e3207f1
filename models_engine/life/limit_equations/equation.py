"""The form that the Gatts, exponential and hyperbolic equations share.

Each is N·S^power = numerator/D − offset, where D is the load's distance above the endurance limit:
S − S_E, or ln(S/S_E). Life is unlimited at D = 0, and falls to zero at D = numerator/offset.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from models_engine.declaration import Option, Parameter
from models_engine.values import Floats

# Stands for zero where zero itself would make a parameter infinite.
NEARLY_ZERO = 1e-6
# A limit or a static end may come within exp(−sinh 3.4), or 3e-7, of a tested load.
CLOSEST = 3.4

ENDURANCE_LIMIT = Parameter("endurance_limit", "Endurance limit", "S_E", "load")
SIGMA = Parameter("sigma", "Scatter of lg N", "σ")
MEASURED_LIMIT = Option(
    "measured_limit",
    "Measured endurance limit",
    "number",
    None,
    "From a separate test, in the quantity and unit of the loads. For the tables; the fit does not use it.",
    minimum=1e-12,
    unit="load",
)
TENSILE_STRENGTH = Option(
    "tensile_strength",
    "Tensile strength",
    "number",
    None,
    "Optional. For the hyperbolic equation's table of pairs; the fit does not use it.",
    minimum=1e-12,
    unit="MPa",
    from_material=True,
)


@dataclass(frozen=True)
class LimitEquation:
    """`convert` turns a limit, a numerator and an offset into the values of `coefficients`.

    `without_limit` and `without_end` give what parameters tend to as the limit, or the offset, goes
    to zero. `negative_offset` says in the equation's own terms why such a solution is not physical.
    """

    name: str
    title: str
    coefficients: tuple[Parameter, Parameter]
    convert: Callable[[Any, Any, Any], tuple[Any, Any]]
    negative_offset: str
    without_limit: Mapping[str, float]
    without_end: Mapping[str, float]
    power: int = 0
    logarithmic: bool = False

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return ENDURANCE_LIMIT, *self.coefficients

    def named(self, limit: Any, numerator: Any, offset: Any) -> dict[str, Any]:
        values = limit, *self.convert(limit, numerator, offset)
        return {parameter.name: value for parameter, value in zip(self.parameters, values, strict=True)}

    def distance(self, load: Any, limit: Any) -> Any:
        return np.log(load) - np.log(limit) if self.logarithmic else load - limit

    def load_at(self, distance: Any, origin: Any) -> Any:
        with np.errstate(over="ignore"):
            return origin * np.exp(distance) if self.logarithmic else origin + distance


@dataclass(frozen=True)
class LimitShape:
    """An equation in coordinates that have no unit, and in which every point of `box` can give the runs.

    As p grows, the limit rises from zero to the lowest failure's load. As q grows, the static end falls
    from infinity to the highest load.
    """

    equation: LimitEquation
    lowest_failure: float
    highest_load: float

    @property
    def box(self) -> tuple[tuple[float, float], tuple[float, float]]:
        least_p = np.log1p(-1 / np.log(NEARLY_ZERO)) if self.equation.logarithmic else NEARLY_ZERO
        least_q = NEARLY_ZERO if np.inf in self.equation.without_end.values() else 0.0
        return (float(np.arcsinh(least_p)), CLOSEST), (least_q, CLOSEST)

    def limit(self, p: Any) -> Any:
        if self.equation.logarithmic:
            return self.lowest_failure * np.exp(-1 / np.expm1(np.sinh(p)))
        return self.lowest_failure * -np.expm1(-np.sinh(p))

    def __call__(self, loads: Floats, p: Any, q: Any) -> Floats:
        """lg N less its location: inf up to the limit, and −inf from the static end."""
        limit, distance = self.limit(p), self.equation.distance
        with np.errstate(divide="ignore", over="ignore"):
            ratio = distance(self.highest_load, limit) / np.maximum(distance(loads, limit), 0)
            shape = np.log10(np.maximum(ratio + np.expm1(-np.sinh(q)), 0))
        return shape - self.equation.power * (np.log10(loads) - np.log10(self.lowest_failure))

    def constants(self, p: Any, q: Any, location: Any) -> tuple[Any, Any, Any]:
        """The limit, the numerator and the offset."""
        limit, scale = self.limit(p), 10.0**location * self.lowest_failure**self.equation.power
        return limit, scale * self.equation.distance(self.highest_load, limit), -scale * np.expm1(-np.sinh(q))
