"""The random-fatigue-limit model of Pascual and Meeker (1999)."""

from models_engine.life.random_fatigue_limit.model import (
    COEFFICIENTS,
    LIMIT_COLUMNS,
    LN10,
    RANDOM_FATIGUE_LIMIT,
    TABLE_SURVIVALS,
    RandomFatigueLimitCurve,
    fit_random_fatigue_limit,
)

__all__ = [
    "COEFFICIENTS",
    "LIMIT_COLUMNS",
    "LN10",
    "RANDOM_FATIGUE_LIMIT",
    "TABLE_SURVIVALS",
    "RandomFatigueLimitCurve",
    "fit_random_fatigue_limit",
]
