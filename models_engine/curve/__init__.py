"""What every fitted S-N model can do."""

from models_engine.curve.base import ENDLESS, NEGLIGIBLE_LIMIT, Curve, Effect
from models_engine.curve.log_curves import Covariates, LogCurve

__all__ = ["ENDLESS", "NEGLIGIBLE_LIMIT", "Covariates", "Curve", "Effect", "LogCurve"]
