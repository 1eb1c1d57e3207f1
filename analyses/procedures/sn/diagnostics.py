"""Charts that show whether a model's assumptions hold."""

import numpy as np

from analyses.procedures.sn.sn_charts import outcome_layers
from analyses.results import charts
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs
from models_engine import Curve


def residual_chart(curve: Curve, used: Inputs) -> Chart:
    residuals, loads = curve.residuals(), used.load
    layers = [charts.line("Zero", [loads.min(), loads.max()], [0, 0], colour="muted", width=1, legend=False)]
    layers += outcome_layers(loads, residuals, used, "up")
    return charts.chart(
        "residuals",
        "Residuals",
        charts.axis(used.quantity.label, "log" if loads.max() > 4 * loads.min() else "linear"),
        charts.axis("Standardised residual of lg N"),
        layers,
        "A bend means that the curve has the wrong shape; a fan, that scatter changes with load.",
    )


def probability_chart(curve: Curve) -> Chart:
    residuals, quantiles = curve.probability_plot()
    ends = [np.min(quantiles), np.max(quantiles)]
    name = curve.distribution.capitalize()
    return charts.chart(
        "probability",
        f"{name} probability plot",
        charts.axis("Standardised residual of lg N"),
        charts.axis("Quantile of the fitted distribution"),
        [charts.line(name, ends, ends, width=1.5), charts.points("Failure", residuals, quantiles)],
        "Failures follow the line if the distribution suits. Their positions allow for the run-outs.",
    )
