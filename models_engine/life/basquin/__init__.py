"""Basquin's straight S-N line."""

from models_engine.life.basquin.model import (
    BASQUIN,
    DISTRIBUTION,
    HOW_FITTED,
    METHOD_WARNINGS,
    BasquinCurve,
    fit_basquin,
)
from models_engine.life.shared.straightness import FLAT, require_falling

__all__ = [
    "BASQUIN",
    "DISTRIBUTION",
    "FLAT",
    "HOW_FITTED",
    "METHOD_WARNINGS",
    "BasquinCurve",
    "fit_basquin",
    "require_falling",
]
