"""The mathematics of fatigue life: test runs go in, an immutable curve comes out.

Start with `fit` for a model that you name, or `compare_models` for the recommended curve. Both give a
`Curve`. `models_engine.damage` has rainflow counting and damage sums, `models_engine.cracks` crack growth,
`models_engine.one_load` lives at one load, `models_engine.planning` the loads to test, and
`models_engine.presets` the published equations.

`MODELS` maps each S-N model's name to its `Model`. `DEFAULT_SEED` starts the random numbers of bounds that
are found by simulation, so that the same runs always give the same bounds.

Example:
    >>> from models_engine import DEFAULT_SEED, MODELS
    >>> MODELS["basquin"].title, DEFAULT_SEED
    ('Basquin line', 1910)
"""

from models_engine import planning as planning
from models_engine.covariates import Covariate
from models_engine.curve import Curve
from models_engine.declaration import DEFAULT_SEED, Model, Option, Parameter, When
from models_engine.entered import entered_curve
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
    "When",
    "compare_models",
    "entered_curve",
    "fit",
    "get_model",
    "roughness_limit",
    "series_difference",
]
