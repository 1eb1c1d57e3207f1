"""Estimated against experimental life."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.results import charts, formatting
from analyses.results.charts import Chart

Floats = NDArray[np.float64]


def share_within(factor: float, estimated: Floats, experimental: Floats) -> float:
    return float(np.mean((estimated <= factor * experimental) & (experimental <= factor * estimated)))


def agreement_chart(
    estimated: Floats,
    experimental: Floats,
    runout: NDArray[np.bool_],
    labels: Sequence[str],
    origin: str,
    *,
    factors: Sequence[int] = (2, 3),
    key: str = "estimated",
    title: str = "Estimated against experimental life",
    groups: Sequence[str] | None = None,
) -> Chart:
    """`origin` is a sentence that says whether these points were used in the fit."""
    finite = np.isfinite(estimated) & (estimated > 0)
    limits = charts.decades(np.append(experimental, estimated[finite & ~runout]), 0.05)
    ends = np.array(limits)
    layers = [charts.line("1:1", ends, ends, width=1.5)]
    for factor, dash in zip(factors, ("dash", "dot", "dashdot"), strict=False):
        x, y = [*ends, np.nan, *ends], [*(ends * factor), np.nan, *(ends / factor)]
        layers.append(charts.line(f"×{factor}", x, y, colour="muted", dash=dash, width=1.2))
    member = np.array(groups if groups is not None and 1 < len(set(groups)) <= 8 else [""] * len(runout))
    for style, group in enumerate(dict.fromkeys(member.tolist())):
        for outcome, name, arrow in ((~runout, "Failure", None), (runout, "Run-out", "right")):
            kept = outcome & finite & (member == group)
            names = [labels[place] for place in np.flatnonzero(kept).tolist()]
            look: dict[str, Any] = {
                "colour": style,
                "marker": style,
                "arrow": arrow,
                "legend": not (group and arrow),
            }
            layers.append(charts.points(group or name, experimental[kept], estimated[kept], names, **look))
    caption = origin
    if failures := int((~runout).sum()):
        shares = [
            f"{share_within(factor, estimated[~runout], experimental[~runout]):.0%} within ×{factor}"
            for factor in factors
        ]
        caption = f"Of {formatting.count(failures, 'failure')}: {', '.join(shares)}. {origin}".replace(
            "%", " %"
        )
    if off_chart := int((~finite | (estimated > limits[1])).sum()):
        caption += f" Estimated off the chart: {formatting.count(off_chart, 'run')}."
    x_axis = charts.axis("Experimental life (cycles)", "log", limits)
    y_axis = charts.axis("Estimated life (cycles)", "log", limits)
    return charts.chart(key, title, x_axis, y_axis, layers, caption, square=True)
