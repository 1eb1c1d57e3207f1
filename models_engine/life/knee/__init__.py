"""The Wöhler curve with a knee."""

from models_engine.life.knee.model import (
    FEW_FAILURES,
    FEWEST_FAILURES,
    KNEE,
    LOWEST_RESIDUAL,
    METHOD_NOTE,
    TEN_TO_NINETY,
    KneeCurve,
    fit_knee,
)

__all__ = [
    "FEWEST_FAILURES",
    "FEW_FAILURES",
    "KNEE",
    "LOWEST_RESIDUAL",
    "METHOD_NOTE",
    "TEN_TO_NINETY",
    "KneeCurve",
    "fit_knee",
]
