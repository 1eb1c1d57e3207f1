"""The list of models, and the one way to fit any of them."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from models_engine.cracks import CRACK_MODELS, fit_crack_model
from models_engine.declaration import DEFAULT_SEED, Model
from models_engine.errors import FitError
from models_engine.life.basquin import BASQUIN
from models_engine.life.box_cox import BOX_COX
from models_engine.life.coffin_manson import COFFIN_MANSON
from models_engine.life.exponential import EXPONENTIAL
from models_engine.life.gatts import GATTS
from models_engine.life.hyperbolic import HYPERBOLIC
from models_engine.life.knee import KNEE
from models_engine.life.random_fatigue_limit import RANDOM_FATIGUE_LIMIT
from models_engine.life.staircase import STAIRCASE
from models_engine.life.two_slope import TWO_SLOPE
from models_engine.roughness.power_law import ROUGHNESS_POWER_LAW
from models_engine.roughness.tanaka_mura_paris import TANAKA_MURA_PARIS
from models_engine.runs import read_runs
from models_engine.values import ReadOnlyDict, shown

_DECLARED = [
    BASQUIN,
    KNEE,
    RANDOM_FATIGUE_LIMIT,
    TWO_SLOPE,
    COFFIN_MANSON,
    BOX_COX,
    STAIRCASE,
    GATTS,
    EXPONENTIAL,
    HYPERBOLIC,
    ROUGHNESS_POWER_LAW,
    TANAKA_MURA_PARIS,
]
MODELS: Mapping[str, Model] = ReadOnlyDict({model.name: model for model in _DECLARED})


def get_model(name: str) -> Model:
    if not isinstance(name, str) or name not in MODELS:
        raise FitError(
            f"There is no model {shown(name)}. The models are {', '.join([*MODELS, *CRACK_MODELS])}."
        )
    return MODELS[name]


def fit(
    name: str,
    *,
    stress: ArrayLike | None = None,
    cycles: ArrayLike | None = None,
    runout: ArrayLike | None = None,
    seed: int = DEFAULT_SEED,
    **columns_and_options: Any,
) -> Any:
    """Fit a model to test runs, giving a Curve, or a crack model to readings.

    Further keywords are the model's other columns and its options.
    """
    if isinstance(name, str) and name in CRACK_MODELS:
        given = {"stress": stress, "cycles": cycles, "runout": runout}
        return fit_crack_model(
            name, **{k: v for k, v in given.items() if v is not None}, **columns_and_options
        )
    model = get_model(name)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise FitError(f"The seed must be a whole number, zero or more, not {shown(seed)}.")
    declared = (*model.columns, *model.optional_columns)
    options = model.parse_options({k: v for k, v in columns_and_options.items() if k not in declared})
    columns = {k: v for k, v in columns_and_options.items() if k in declared and v is not None}
    given = {"stress": stress, "cycles": cycles, "runout": runout, **columns}
    for column in model.columns:
        if given.get(column) is None:
            raise FitError(f"The model {model.name} needs the column {column}, with a value for each run.")
    return model.fit(
        read_runs(stress, cycles, runout, columns, "cycles" in model.columns), options, int(seed)
    )
