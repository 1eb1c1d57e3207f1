"""Checking a survival or a confidence that a caller gives."""

from numbers import Real
from typing import Any

from models_engine.errors import FitError
from models_engine.values import shown


def checked_probability(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 1e-12 <= float(value) <= 1 - 1e-12:
        raise FitError(f"{name} must be a fraction between 0 and 1, such as 0.95, not {shown(value)}.")
    return float(value)


def one_sided_level(confidence: float | None) -> float | None:
    if confidence is None:
        return None
    if checked_probability("confidence", confidence) < 0.5:
        raise FitError(f"A lower bound needs a confidence of at least 0.5, such as 0.95, not {confidence:g}.")
    return float(confidence)


def two_sided_levels(confidence: float) -> tuple[float, float]:
    confidence = checked_probability("confidence", confidence)
    return (1 + confidence) / 2, (1 - confidence) / 2
