"""The strain-life analysis: its declaration, key figures and tables."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from analyses.procedures import validation
from analyses.procedures.covariates import Condition
from analyses.procedures.fitting import stored_fit
from analyses.procedures.prediction import Predictor
from analyses.procedures.procedure import CONFIDENCE, SURVIVAL, Findings, Options, Procedure, Report
from analyses.procedures.sn import curve_figures, design, diagnostics
from analyses.procedures.sn.outliers import flag_outliers, outlier_warnings
from analyses.procedures.strain import plots
from analyses.procedures.strain.answers import PROOF_STRAIN, answer, cyclic_yield_strength
from analyses.procedures.strain.loops import MODULUS, STRAIN, StrainFit, fit_loops, has_loops
from analyses.results import formatting, key_figures
from analyses.results.inputs import Inputs
from analyses.results.result_types import KeyFigure, Result, StoredFit
from analyses.results.tables import parameter_table
from models_engine import DEFAULT_SEED, Column, FitError, Table
from models_engine.strain import StrainLifeConstants, StrainLifeCurve
from models_engine.strain.model import NAME, OPTIONS, PARAMETERS, STRAIN_COVARIATES

_MOST_ROWS = 300
_USUAL_KT = 2.5
_NOTCH = ("nominal_stress", "kt")
_REVERSALS = "<mrow><mo>(</mo><mn>2</mn><mi>N</mi><mo>)</mo></mrow>"
_STRAIN, _STRESS, _DUCTILITY, _STRENGTH = (
    f"<msub><mi>{letter}</mi><mi>{index}</mi></msub>" for index in "af" for letter in "εσ"
)


class StrainLife(Procedure):
    """It gives damage sums no curve: each loop's mean stress would have to be tracked through a history."""

    name = NAME
    title = "Strain-life"
    summary = (
        "The six constants and the cyclic curve from each test's strain and stress, for lives at a mean "
        "stress or a notch."
    )
    reference = "After Basquin (1910), Manson (1953), Coffin (1954), and Ramberg and Osgood (1943)"
    equation = (
        f"<math>{_STRAIN}<mo>=</mo><mfrac>{_STRENGTH}<mi>E</mi></mfrac><mo>·</mo>"
        f"<msup>{_REVERSALS}<mi>b</mi></msup><mo>+</mo>{_DUCTILITY}<mo>·</mo><msup>{_REVERSALS}<mi>c</mi></msup>"
        f'<mo>,</mo><mspace width="1.5em"/>{_STRAIN}<mo>=</mo><mfrac>{_STRESS}<mi>E</mi></mfrac><mo>+</mo>'
        f"<msup><mrow><mo>(</mo><mfrac>{_STRESS}<mi>K</mi></mfrac><mo>)</mo></mrow>"
        "<mrow><mn>1</mn><mo>/</mo><mi>n</mi></mrow></msup></math>"
    )
    columns = ("strain", "stress", "cycles")
    options = (MODULUS, *OPTIONS, SURVIVAL, CONFIDENCE)
    parameters = PARAMETERS
    leads_series = True
    finds = {"cycles": "Life at a strain", "notch": "Life at a notch", "load": "Strain at a life"}
    calculator_note = "An empty mean stress is that of the tests. At a notch, enter the nominal one."
    not_asked_for = {"cycles": _NOTCH, "notch": ("load", "cycles"), "load": _NOTCH}

    def check(self, inputs: Inputs, options: Options) -> None:
        super().check(inputs, options)
        fit_loops(inputs, options, DEFAULT_SEED)

    def starts(self, inputs: Inputs) -> bool:
        """Whether it is the first analysis of this series. If not, a curve of strain against life is."""
        return inputs.quantity.kind == "strain" and has_loops(inputs) and not self.obstacles(inputs)

    def obstacles(self, inputs: Inputs) -> list[str]:
        """Why a series that has strains and stresses does not start with it."""
        if inputs.quantity.kind != "strain" or not has_loops(inputs):
            return []
        try:
            self.check(self.select(inputs), {})
        except FitError as error:
            return [
                f"By itself, “{inputs.series[0]['name']}” gives no strain-life constants. {error} Its page "
                f"then shows strain against life, and has “{self.title}” under “Model and options”."
            ]
        return []

    def calculator_start(self, result: Result) -> dict[str, Any]:
        """A notch with about that tested strain at its root, unless the section would then yield."""
        start = super().calculator_start(result)
        constants = StrainLifeConstants(modulus=result["statistics"]["modulus"], **result["parameters"])
        strain = float(start.setdefault("load", f"{constants.strain(1e4):.2g}"))
        nominal = math.sqrt(constants.cyclic_stress(strain) * strain * constants.modulus) / _USUAL_KT
        nominal = min(nominal, 0.6 * cyclic_yield_strength(constants))
        return {**start, "kt": _USUAL_KT, "nominal_stress": float(f"{nominal:.2g}")}

    def predictor(
        self, inputs: Inputs, options: Options, seed: int, stored: StoredFit | None = None
    ) -> Predictor:
        """The fit is three straight lines, so it is made again and not stored."""
        fit = fit_loops(inputs, options, seed)
        standing_warnings = (*inputs.cautions(), *fit.warnings, *fit.curve.warnings)
        return Predictor(
            fit.curve.parameters, partial(answer, fit, standing_warnings), fit.curve, standing_warnings
        )

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        fit, levels = fit_loops(inputs, options, seed), (options["survival"], options["confidence"])
        curve, used, condition = fit.curve, fit.inputs.included(), Condition("", fit.inputs)
        intervals, outliers = curve.intervals(), flag_outliers(curve, used, [])
        check = validation.on_fitted_runs(curve, used)
        charts = [plots.strain_life_chart(fit, *levels), plots.cyclic_chart(curve), check.chart()]
        tables = [parameter_table(PARAMETERS, curve.parameters, intervals, STRAIN)]
        if curve.has_scatter:
            charts += [diagnostics.residual_chart(curve, used), diagnostics.probability_chart(curve)]
            strengths, lives = design.design_tables(curve, used.load, *levels)
            tables += [replace(strengths, title="Strain at a life"), replace(lives, title="Life at a strain")]
        tables += [_loop_table(curve), validation.summary_table([check]), check.run_table()]
        return Findings(
            summary=_summary(fit, *levels),
            method_note=curve.method_note,
            key_figures=_key_figures(curve, condition, *levels),
            headline=curve_figures.curve_headline(curve, [condition], *levels),
            round_strengths=curve_figures.round_strengths(curve, condition, *levels),
            parameters=curve.parameters,
            intervals=intervals,
            statistics={
                **curve.statistics,
                "cyclic_yield_strength": cyclic_yield_strength(curve.constants),
                **validation.check_statistics([check]),
            },
            warnings=[*fit.warnings, *outlier_warnings(outliers), *curve.warnings],
            charts=charts,
            tables=list(map(_in_strain, tables)),
            outliers=outliers,
            covariates={one.name: list(one.choices) or None for one in STRAIN_COVARIATES},
            fit=stored_fit(curve),
            quantity=STRAIN,
            counted=fit.inputs,
        )


def _key_figures(curve: StrainLifeCurve, condition: Condition, *levels: float) -> list[KeyFigure]:
    figures = [
        one
        for one in curve_figures.curve_figures(curve, condition, *levels)
        if one["key"].startswith(("design_", "median_"))
    ]
    for one in figures:
        one["title"] = one["title"].replace("strength", "strain")
    reversals = f"2N = {formatting.life(curve.transition_reversals)} reversals"
    lives = curve.runs.cycles[curve.runs.failed]
    beyond = "" if lives.min() <= curve.transition_cycles <= lives.max() else "outside the tested lives"
    strength = cyclic_yield_strength(curve.constants)
    plastic = curve.loops.plastic[curve.loops.is_plastic]
    extrapolated = "" if plastic.min() <= PROOF_STRAIN <= plastic.max() else "extrapolated"
    return [
        *figures,
        key_figures.life("transition_life", "Transition life", curve.transition_cycles, reversals, beyond),
        key_figures.figure(
            "cyclic_yield_strength",
            "Cyclic yield strength",
            strength,
            "MPa",
            "at 0.2 % plastic strain",
            extrapolated,
        ),
    ]


def _summary(fit: StrainFit, survival: float, confidence: float) -> str:
    curve = fit.curve
    return (
        f"{plots.constants_in_words(curve, *curve.parameters)}, from regressing "
        f"{curve.regression.replace('_', ' ')}. The transition life is "
        f"{formatting.cycles(curve.transition_cycles)} ({formatting.life(curve.transition_reversals)} "
        f"reversals). {design.in_words(curve, STRAIN, survival, confidence)}"
    )


def _loop_table(curve: StrainLifeCurve) -> Table:
    loops, runs = curve.loops, curve.runs
    uses = {
        (True, True): "all three lines",
        (True, False): "elastic line only",
        (False, True): "cyclic curve only: run-out",
        (False, False): "no line: run-out",
    }
    rows = tuple(
        (
            loops.labels[place],
            loops.strain[place],
            loops.stress[place],
            loops.elastic[place],
            loops.plastic[place],
            None if math.isnan(loops.mean_stress[place]) else loops.mean_stress[place],
            2 * runs.cycles[place],
            uses[bool(runs.failed[place]), bool(loops.is_plastic[place])],
        )
        for place in range(min(len(runs), _MOST_ROWS))
    )
    columns = (
        Column("specimen", "Specimen", "text"),
        Column("strain", "Strain", "load"),
        Column("stress", "Stress", "load", "MPa"),
        Column("elastic_strain", "Elastic", "ratio", STRAIN.unit),
        Column("plastic_strain", "Plastic", "ratio", STRAIN.unit),
        Column("mean_stress", "Mean stress", "ratio", "MPa"),
        Column("reversals", "Reversals 2N", "count"),
        Column("use", "Used in", "text"),
    )
    note = "Strains and the stress are amplitudes. Every run counts in the design curve."
    if len(runs) > _MOST_ROWS:
        note += f" The first {_MOST_ROWS} runs are listed."
    return Table("loops", "Half-life loops", columns, rows, note)


def _in_strain(table: Table) -> Table:
    """A load here is a strain amplitude, whatever the series' own load is."""
    columns = (
        replace(one, title=STRAIN.title if one.key == "load" else one.title, unit=one.unit or STRAIN.unit)
        if one.kind == "load"
        else one
        for one in table.columns
    )
    return replace(table, columns=tuple(columns))


STRAIN_LIFE = StrainLife()
