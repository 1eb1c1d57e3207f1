"""Everything that an analysis can be. Each of the engine's curve models is here without further ado."""

from analyses.results.curve_procedure import CurveProcedure
from analyses.results.fatigue_equations import FatigueEquations
from analyses.results.preset_check import PresetCheck
from analyses.results.procedure import Procedure
from analyses.results.series_comparison import SeriesComparison
from models_engine import MODELS, FitError

DEFAULT_MODEL = "basquin"

_ALL: list[Procedure] = [
    *(CurveProcedure(model) for model in MODELS.values()),
    SeriesComparison(),
    FatigueEquations(),
    PresetCheck(),
]
PROCEDURES = {procedure.name: procedure for procedure in _ALL}


def get_procedure(name: str) -> Procedure:
    if name not in PROCEDURES:
        raise FitError(f"There is no model “{name[:50]}”. The models are {', '.join(PROCEDURES)}.")
    return PROCEDURES[name]
