"""The list of models, and the one way to fit any of them."""

from collections.abc import Mapping
from numbers import Integral
from pkgutil import resolve_name
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from models_engine.cracks import CRACK_MODELS, GrowthLaw, fit_crack_model
from models_engine.cracks.nisitani import NisitaniLaw
from models_engine.cracks.paris import ParisLaw
from models_engine.curve import Curve
from models_engine.declaration import DEFAULT_SEED, Model
from models_engine.errors import FitError
from models_engine.estimates import Estimates
from models_engine.life.basquin import BasquinCurve
from models_engine.life.staircase import StaircaseCurve
from models_engine.roughness.power_law import RoughnessCurve
from models_engine.runs import TEXT_COLUMNS, Runs, read_runs
from models_engine.values import ReadOnlyDict, shown

# One line for each S-N model. Forms list them in this order, and of two equal fits the earlier is preferred.
_ADDRESSES = (
    "models_engine.life.basquin:BASQUIN",
    "models_engine.life.knee:KNEE",
    "models_engine.life.random_fatigue_limit:RANDOM_FATIGUE_LIMIT",
    "models_engine.life.two_slope:TWO_SLOPE",
    "models_engine.life.coffin_manson:COFFIN_MANSON",
    "models_engine.life.box_cox:BOX_COX",
    "models_engine.life.staircase:STAIRCASE",
    "models_engine.life.gatts:GATTS",
    "models_engine.life.exponential:EXPONENTIAL",
    "models_engine.life.hyperbolic:HYPERBOLIC",
    "models_engine.roughness.power_law:ROUGHNESS_POWER_LAW",
    "models_engine.roughness.tanaka_mura_paris:TANAKA_MURA_PARIS",
)
MODELS: Mapping[str, Model] = ReadOnlyDict({model.name: model for model in map(resolve_name, _ADDRESSES)})

_CORE_COLUMNS = ("stress", "cycles", "runout")


def get_model(name: str) -> Model:
    if not isinstance(name, str) or name not in MODELS:
        raise FitError(
            f"There is no model {shown(name)}. The models are {', '.join([*MODELS, *CRACK_MODELS])}."
        )
    return MODELS[name]


# These models give more than a `Curve`. Any other name falls to the last signature.
@overload
def fit(name: Literal["paris"], **columns_and_options: Any) -> ParisLaw: ...
@overload
def fit(name: Literal["nisitani"], **columns_and_options: Any) -> NisitaniLaw: ...
@overload
def fit(name: Literal["basquin"], **columns_and_options: Any) -> BasquinCurve: ...
@overload
def fit(name: Literal["staircase"], **columns_and_options: Any) -> StaircaseCurve: ...
@overload
def fit(name: Literal["roughness_power_law"], **columns_and_options: Any) -> RoughnessCurve: ...
@overload
def fit(
    name: str,
    *,
    stress: ArrayLike | None = None,
    cycles: ArrayLike | None = None,
    runout: ArrayLike | None = None,
    seed: int = DEFAULT_SEED,
    **columns_and_options: Any,
) -> Curve: ...
def fit(
    name: str,
    *,
    stress: ArrayLike | None = None,
    cycles: ArrayLike | None = None,
    runout: ArrayLike | None = None,
    seed: int = DEFAULT_SEED,
    **columns_and_options: Any,
) -> Curve | GrowthLaw:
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
    given = {"stress": stress, "cycles": cycles, "runout": runout, **columns_and_options}
    return model.fit(*_runs_and_options(model, given), int(seed))


def rebuild(name: str, estimates: Estimates, *, seed: int, **columns_and_options: Any) -> Curve:
    """The curve whose `estimates` these are. The runs and options must be those that it was fitted with."""
    model = get_model(name)
    if model.rebuild is None:
        return fit(name, seed=seed, **columns_and_options)
    return model.rebuild(*_runs_and_options(model, columns_and_options), seed, estimates)


def _runs_and_options(model: Model, given: Mapping[str, Any]) -> tuple[Runs, dict[str, Any]]:
    declared = {*_CORE_COLUMNS, *model.columns, *model.optional_columns}
    options = model.parse_options({name: value for name, value in given.items() if name not in declared})
    for column in model.columns:
        if given.get(column) is None:
            raise FitError(f"The model {model.name} needs the column {column}, with a value for each run.")
    stress, cycles, runout = map(given.get, _CORE_COLUMNS)
    further = {
        name: values
        for name, values in given.items()
        if name in declared and name not in _CORE_COLUMNS and values is not None
    }
    categories = [one.name for one in model.covariates if one.kind == "category"]
    runs = read_runs(stress, cycles, runout, further, "cycles" in model.columns, [*TEXT_COLUMNS, *categories])
    return runs, options
