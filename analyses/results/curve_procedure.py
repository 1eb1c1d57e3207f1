"""Fitting one of the engine's S-N models, and the dashboard that comes of it."""

from analyses.results import design, diagnostics, formatting, sn_charts
from analyses.results.agreement import agreement_chart
from analyses.results.charts import Chart, line, points
from analyses.results.inputs import Inputs
from analyses.results.procedure import CONFIDENCE, SURVIVAL, Findings, Options, Procedure, Report
from analyses.results.tables import parameter_table
from models_engine import DEFAULT_SEED, Curve, Model, fit

# Up to this size a fit takes moments, so a request can try it before anything is stored.
QUICK_RUNS = 1000


class CurveProcedure(Procedure):
    gives_curve = True

    def __init__(self, model: Model) -> None:
        self.model = model
        self.name, self.title, self.summary = model.name, model.title, model.summary
        self.reference, self.equation, self.columns = model.reference, model.equation, model.columns
        self.options = (*model.options, SURVIVAL, CONFIDENCE)
        self.parameters, self.pools_series = model.parameters, model.pools_series

    def check(self, inputs: Inputs, options: Options) -> None:
        super().check(inputs, options)
        if len(inputs) <= QUICK_RUNS:
            self.curve(inputs, options, DEFAULT_SEED)

    def curve(self, inputs: Inputs, options: Options, seed: int) -> Curve:
        used = inputs.included()
        own = {option.name: options.get(option.name, option.default) for option in self.model.options}
        return fit(self.name, stress=used.load, cycles=used.cycles, runout=used.runout, seed=seed, **own)

    def find(self, inputs: Inputs, options: Options, seed: int, report: Report) -> Findings:
        curve, used = self.curve(inputs, options, seed), inputs.included()
        survival, confidence = options["survival"], options["confidence"]
        report(0.2)
        intervals = curve.intervals()
        report(0.5)
        found = Findings(
            summary=design.headline(curve, inputs.quantity, survival, confidence),
            method_note=curve.method_note,
            parameters=curve.parameters,
            intervals=intervals,
            log_likelihood=curve.log_likelihood,
            statistics=curve.statistics,
            warnings=list(curve.warnings),
            charts=[sn_charts.sn_chart(curve, inputs)],
            tables=[parameter_table(self.parameters, curve.parameters, intervals, inputs.quantity)],
        )
        if curve.has_scatter:
            found.charts.append(sn_charts.psn_chart(curve, inputs, survival, confidence))
            found.tables += design.design_tables(curve, survival, confidence)
        report(0.8)
        origin = "These runs were used in the fit, so this is no independent check."
        found.charts.append(
            agreement_chart(curve.life(used.load), used.cycles, used.runout, used.runs["specimen"], origin)
        )
        if curve.has_scatter:
            found.charts += [diagnostics.residual_chart(curve, used), diagnostics.probability_chart(curve)]
            found.charts += _level_by_level_charts(curve, inputs)
        found.tables += curve.tables()
        return found


def _level_by_level_charts(curve: Curve, inputs: Inputs) -> list[Chart]:
    if not hasattr(curve, "level_by_level"):
        return []
    layers = []
    lines = [one for one in curve.level_by_level().lines if one.confidence == 0.95]
    for colour, one in zip((2, 1, 3, 4), lines, strict=False):
        name = formatting.design_label(one.survival, one.confidence)
        ends = [min(one.stress), max(one.stress)]
        layers.append(line(name, [10**one.a * load**one.b for load in ends], ends, colour=colour, width=1.5))
        layers.append(points(name, one.cycles, one.stress, colour=colour, marker=2, legend=False))
    caption = "Triangles are each level's lower limit. Lines are fitted through them, after Li et al. (2017)."
    title = "Level-by-level design lines"
    frame = sn_charts.sn_frame(
        "level_by_level", title, inputs, layers + sn_charts.run_layers(inputs), caption
    )
    return [frame] if layers else []
