"""What a fit's search found, as plain data from which the fit is rebuilt without searching again.

Applications store these. The names and meanings that a model gives them are therefore a stored format:
its `rebuild` must go on reading what earlier releases wrote.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from models_engine.values import Floats

Estimates = Mapping[str, Any]


def as_estimates(**values: Any) -> dict[str, Any]:
    """Ready for JSON. It has no infinity or NaN, so those become text, which `float` and `floats` read."""
    return {name: _plain(value) for name, value in values.items()}


def floats(stored: Any) -> Floats:
    return np.array(stored, dtype=float)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    if isinstance(value, Mapping):
        return as_estimates(**value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
