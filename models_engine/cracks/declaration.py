"""How a growth law is declared, and the options and covariates that the laws share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from models_engine.covariates import Covariate
from models_engine.cracks.readings import CrackTest
from models_engine.declaration import Option, Parameter
from models_engine.estimates import Estimates

CRACK_LENGTHS = (
    Covariate("initial_length", "crack found", "mm", help="For a crack model."),
    Covariate("final_length", "final length", "mm", help="For a crack model.", required=False),
)


@dataclass(frozen=True)
class CrackModel:
    """The one declaration of a growth law, as `Model` is of an S-N curve.

    Attributes:
        measure: The length that the law takes: the "whole" crack from tip to tip, or "half" of it.
        equation: As MathML.
        fit: Takes the tests and parsed options, and gives the `GrowthLaw`.
        rebuild: Takes the same and a law's `estimates`, and gives that law with no regression.
        covariates: What a prediction is told beside the load.

    Example:
        >>> from models_engine.cracks import CRACK_MODELS
        >>> CRACK_MODELS["paris"].measure
        'half'
    """

    name: str
    title: str
    summary: str
    measure: str
    options: tuple[Option, ...]
    parameters: tuple[Parameter, ...]
    reference: str
    equation: str
    fit: Callable[[tuple[CrackTest, ...], Mapping[str, Any]], Any]
    rebuild: Callable[[tuple[CrackTest, ...], Mapping[str, Any], Estimates], Any] | None = None
    covariates: tuple[Covariate, ...] = CRACK_LENGTHS


def size_option(name: str, title: str, unit: str, help: str = "", default: Any = None, **more: Any) -> Option:
    return Option(name, title, "number", default, help, minimum=1e-6, maximum=1e6, unit=unit, **more)


YIELD_STRENGTH = size_option(
    "yield_strength", "Yield strength", "MPa", "For a warning where the law may not hold.", from_material=True
)
