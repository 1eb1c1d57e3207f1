"""What the dashboard of a curve that depends on Ra has, beyond that of any other curve."""

import numpy as np

from analyses.procedures.procedure import Options
from analyses.procedures.roughness.life_charts import roughness_charts
from analyses.procedures.sn.curve_procedure import CurveProcedure
from analyses.results import formatting
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs
from models_engine import Curve, Model, Option
from models_engine.roughness.covariates import RA

# In lg Ra. A slipped decimal point moves a value by a whole decade.
_STRAY_ROUGHNESS = 0.7

CHART_LOAD = Option(
    "chart_load",
    "Load for life against Ra",
    "number",
    None,
    "Left empty, it is the middle one of the tested loads.",
    minimum=1e-12,
    maximum=1e15,
    unit="load",
)


SKIP_MISSING_RA = Option(
    "skip_missing_ra", "Leave out specimens with no Ra", "boolean", False, "From this analysis only."
)


class RoughnessProcedure(CurveProcedure):
    def __init__(self, model: Model) -> None:
        super().__init__(model, CHART_LOAD, SKIP_MISSING_RA)

    def usable(self, inputs: Inputs, options: Options) -> Inputs:
        if not options.get(SKIP_MISSING_RA.name):
            return inputs
        known = zip(inputs.runs["excluded"], inputs.values_of(RA.name), strict=True)
        return inputs.with_columns(excluded=[was_excluded or ra is None for was_excluded, ra in known])

    def left_out_warnings(self, inputs: Inputs, options: Options) -> list[str]:
        if skipped := len(inputs.included()) - len(self.usable(inputs, options).included()):
            return [f"Left out for want of an Ra, as you asked: {formatting.count(skipped, 'run')}."]
        return []

    def further_doubts(self, used: Inputs) -> list[tuple[int, str]]:
        return _stray_roughness(used)

    def covariate_charts(
        self, curve: Curve, used: Inputs, options: Options, middle_load: float
    ) -> list[Chart]:
        load = options.get(CHART_LOAD.name) or middle_load
        return roughness_charts(curve, used, load, options["survival"], options["confidence"])


def _stray_roughness(used: Inputs) -> list[tuple[int, str]]:
    found = []
    for index in set(used.runs["series"]):
        measured = {
            p: ra for p, ra in enumerate(used.columns[RA.name]) if ra and used.runs["series"][p] == index
        }
        if len(measured) < 5:
            continue
        logarithms = np.log10(list(measured.values()))
        distances = np.abs(logarithms - np.median(logarithms))
        if np.quantile(distances, 0.8) < _STRAY_ROUGHNESS / 4:
            typical = 10 ** np.median(logarithms)
            found += [
                (place, f"Its Ra is {ra:.3g} µm, where the rest of its series is near {typical:.3g} µm.")
                for (place, ra), distance in zip(measured.items(), distances, strict=True)
                if distance > _STRAY_ROUGHNESS
            ]
    return found
