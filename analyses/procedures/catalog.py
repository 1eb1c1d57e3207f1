"""Everything that an analysis can be."""

from analyses.procedures.cracks import CRACK_PROCEDURES
from analyses.procedures.curve_catalog import MODEL_COMPARISON, OF_MODELS, SERIES_COMPARISON
from analyses.procedures.damage import DAMAGE_PROCEDURES
from analyses.procedures.entered.curve_check import CURVE_CHECK
from analyses.procedures.entered.curve_procedure import ENTERED_CURVE
from analyses.procedures.one_load.procedure import LifeDistributionProcedure
from analyses.procedures.one_load.samples import at_one_load
from analyses.procedures.presets.check import PresetCheck
from analyses.procedures.procedure import Procedure
from analyses.procedures.series.difference import SeriesDifference
from analyses.procedures.sn.fatigue_equations import FatigueEquations
from analyses.procedures.strain.procedure import STRAIN_LIFE
from analyses.results.inputs import Inputs
from models_engine import FitError
from models_engine.life.staircase.up_and_down import is_limit_search, is_staircase
from models_engine.planning import Goal

DEFAULT_MODEL = "basquin"
LIFE_DISTRIBUTION = LifeDistributionProcedure()

GROUPS: dict[str, list[Procedure]] = {
    "One series": [MODEL_COMPARISON, *(one for one in OF_MODELS if not one.pools_series), FatigueEquations()],
    "Strain control": [STRAIN_LIFE],
    "Several series": [
        SERIES_COMPARISON,
        SeriesDifference(),
        *(one for one in OF_MODELS if one.pools_series),
        PresetCheck(),
    ],
    "One load": [LIFE_DISTRIBUTION],
    "Crack growth": [*CRACK_PROCEDURES],
    "Variable loading": [*DAMAGE_PROCEDURES],
    "A curve from elsewhere": [ENTERED_CURVE, CURVE_CHECK],
}
PROCEDURES = {procedure.name: procedure for group in GROUPS.values() for procedure in group}


def get_procedure(name: str) -> Procedure:
    if name not in PROCEDURES:
        raise FitError(f"There is no model “{name[:50]}”. The models are {', '.join(PROCEDURES)}.")
    return PROCEDURES[name]


def first_models(inputs: Inputs, goal: Goal | None = None, *, in_campaign: bool = False) -> tuple[str, ...]:
    """What to apply to a series that nobody has chosen a model for: something quick, and then the best.

    The `goal` of its plan decides between the endurance limit and a curve. With no goal, runs that
    have lives get a curve unless they are a true staircase, which programs that submit them rely on. Only
    `in_campaign`, where loads are suggested one by one, does any search for the limit count as one.
    """
    used = inputs.constant_amplitude().included()
    for_limit = goal is not None and goal.kind == "limit"
    if len(inputs.having("growth_rates")) > len(inputs) / 2:
        return ("paris",)
    if len(inputs.having("crack_readings")) > len(inputs) / 2:
        return ("crack_rates",)
    if len(inputs) and len(inputs.having("blocks")) == len(inputs):
        return ()
    if STRAIN_LIFE.starts(inputs):
        return (STRAIN_LIFE.name,)
    if None in used.runs["load"]:
        return (LIFE_DISTRIBUTION.name,)
    # Fine steps about a limit are several loads, although readings of one load may differ as much.
    in_steps = is_staircase(used.load, ~used.runout) or (for_limit and len(set(used.load)) > 1)
    if at_one_load(inputs) and not in_steps:
        return (LIFE_DISTRIBUTION.name,)
    seeks_limit = is_limit_search if in_campaign else is_staircase
    if None in used.runs["cycles"] or (for_limit if goal else seeks_limit(used.load, ~used.runout)):
        return ("staircase",)
    return DEFAULT_MODEL, MODEL_COMPARISON.name
