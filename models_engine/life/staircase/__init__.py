"""The endurance limit from a staircase of failures and run-outs."""

from models_engine.life.staircase.model import STAIRCASE, StaircaseCurve, fit_staircase

__all__ = ["STAIRCASE", "StaircaseCurve", "fit_staircase"]
