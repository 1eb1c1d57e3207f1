"""Sentences on a question that lies outside the tests."""

import numpy as np
from numpy.typing import ArrayLike

from models_engine.errors import FitError
from models_engine.values import shown, spaced


def outside(subject: str, values: ArrayLike | None, low: float, high: float) -> list[str]:
    if values is None:
        return []
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not np.all(numbers >= 0):
        raise FitError(f"{subject} must be a number, zero or more, not {shown(values)}.")
    # The margin keeps a strength that was solved for at the very edge from counting as outside.
    sides = {"below": np.any(numbers < low * (1 - 1e-9)), "above": np.any(numbers > high * (1 + 1e-9))}
    return [
        f"{subject} is {side} the tested range ({spaced(low)} to {spaced(high)}), so the result is an "
        "extrapolation."
        for side, beyond in sides.items()
        if beyond
    ]


def beyond_the_tests(longest_test: float, slope: float) -> str:
    """What the recommended design curve does at lives that no test reached."""
    fall = 1 - 10 ** (-1 / slope)
    return (
        f"The tests reach {spaced(longest_test)} cycles, and cannot show an unlimited life. Beyond them, the "
        f"design strength is taken to fall by at least {100 * fall:.0f} % for each tenfold life."
    )
