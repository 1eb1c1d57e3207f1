"""The mathematics of fatigue life: test runs go in, an immutable curve comes out."""

from models_engine.covariates import Covariate
from models_engine.curve import Curve
from models_engine.declaration import DEFAULT_SEED, Model, Option, Parameter
from models_engine.errors import FitError
from models_engine.life.series_difference import series_difference
from models_engine.registry import MODELS, fit, get_model
from models_engine.roughness.limit import roughness_limit
from models_engine.selection import compare_models
from models_engine.tables import Column, Table

__all__ = [
    "DEFAULT_SEED",
    "MODELS",
    "Column",
    "Covariate",
    "Curve",
    "FitError",
    "Model",
    "Option",
    "Parameter",
    "Table",
    "compare_models",
    "fit",
    "get_model",
    "roughness_limit",
    "series_difference",
]
