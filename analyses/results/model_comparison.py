"""Every S-N model ranked, and the dashboard of the recommended one."""

from dataclasses import replace

from analyses.results import sn_charts, validation
from analyses.results.charts import Chart, Layer
from analyses.results.curve_procedure import CurveProcedure
from analyses.results.inputs import Inputs
from analyses.results.procedure import CONFIDENCE, SURVIVAL, Findings, Options, Procedure, Report
from models_engine import MODELS, Column, Curve, Table
from models_engine.selection import AS_GOOD, Comparison, compare_models


class ModelComparison(Procedure):
    name = "compare_models"
    title = "Compare models"
    summary = "Fits every S-N model that applies, ranks them by AICc, and shows the recommended one."
    options = (SURVIVAL, CONFIDENCE, validation.LEAVE_ONE_OUT)
    gives_curve = True

    def check(self, inputs: Inputs, options: Options) -> None:
        # What no straight line can be fitted to, nothing else can.
        CurveProcedure(MODELS["basquin"]).check(inputs, {})

    def curve(self, inputs: Inputs, options: Options, seed: int) -> Curve:
        return _compare(inputs, seed, lambda share: None).curve

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        comparison = _compare(inputs, seed, lambda share: report(0.4 * share))
        chosen = comparison.recommended
        found = CurveProcedure(MODELS[chosen.model]).describe(
            comparison.curve,
            inputs,
            {**options, **chosen.options},
            seed,
            lambda share: report(0.4 + 0.6 * share),
        )
        return replace(
            found,
            summary=f"{found.summary} {comparison.sentence}",
            recommended=chosen.model,
            tables=[found.tables[0], _ranking(comparison), *found.tables[1:]],
            charts=[*found.charts[:3], _overlay(comparison, inputs), *found.charts[3:]],
        )


def _compare(inputs: Inputs, seed: int, report: Report) -> Comparison:
    used = inputs.included()
    return compare_models(
        stress=used.load, cycles=used.cycles, runout=used.runout, seed=seed, progress=report
    )


def _ranking(comparison: Comparison) -> Table:
    best = comparison.candidates[0].aicc or 0
    rows = tuple(
        (
            one.model,
            one.title,
            len(one.curve.parameters) if one.curve else None,
            one.curve.log_likelihood if one.curve else None,
            one.aicc,
            None if one.aicc is None else round(one.aicc - best, 1),
            "Recommended" if one is comparison.recommended else "",
            one.remark,
        )
        for one in comparison.candidates
    )
    columns = (
        Column("model", "Name", "text"),
        Column("title", "Model", "text"),
        Column("parameters", "Parameters", "count"),
        Column("log_likelihood", "Log-likelihood", "number"),
        Column("aicc", "AICc", "number"),
        Column("behind", "Behind the best", "count"),
        Column("verdict", "", "text"),
        Column("remark", "Remark", "text"),
    )
    note = f"Lower AICc is better. Within {AS_GOOD:g} of the best, the plainer model is recommended."
    return Table("models", "Models compared", columns, rows, note)


def _overlay(comparison: Comparison, inputs: Inputs) -> Chart:
    layers: list[Layer] = []
    for colour, one in enumerate([one for one in comparison.candidates if one.curve][:7], 1):
        assert one.curve is not None
        width = 3 if one is comparison.recommended else 1.3
        layers += sn_charts.curve_layers(one.curve, inputs, one.title, colour=colour, width=width)
    caption = "Where the curves part, the runs do not decide between them. The recommended one is bold."
    return sn_charts.sn_frame(
        "models", "Each model's median", inputs, layers + sn_charts.run_layers(inputs), caption
    )
