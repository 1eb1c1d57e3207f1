"""Estimated against experimental life."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.results import charts, formatting
from analyses.results.chart_types import Chart, Dash
from models_engine.values import Floats

_DASHES: tuple[Dash, ...] = ("dash", "dot", "dashdot")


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
    noun: str = "failure",
    marks: Sequence[tuple[str, str]] = (),
) -> Chart:
    """`origin` is a sentence that says whether these points were used in the fit.

    `noun` names a point that is no run-out. `marks` has each point's failure origin and location.
    """
    finite = np.isfinite(estimated) & (estimated > 0)
    limits = charts.decades(np.append(experimental, estimated[finite & ~runout]), 0.05)
    ends = np.array(limits)
    layers = [charts.line("1:1", ends, ends, width=1.5)]
    for factor, dash in zip(factors, _DASHES, strict=False):
        x, y = [*ends, np.nan, *ends], [*(ends * factor), np.nan, *(ends / factor)]
        layers.append(charts.line(f"×{factor}", x, y, colour="muted", dash=dash, width=1.2))
    member = np.array(groups if groups is not None and 1 < len(set(groups)) <= 8 else [""] * len(runout))
    for style, group in enumerate(dict.fromkeys(member.tolist())):
        for outcome, name, arrow in ((~runout, noun.capitalize(), None), (runout, "Run-out", "right")):
            kept = outcome & finite & (member == group)
            names = [labels[place] for place in np.flatnonzero(kept).tolist()]
            look: dict[str, Any] = {
                "colour": style,
                "marker": style,
                "arrow": arrow,
                "legend": not (group and arrow),
                "marks": list(compress(marks, kept)),
            }
            layers.append(charts.points(group or name, experimental[kept], estimated[kept], names, **look))
    caption = origin
    if failures := int((~runout).sum()):
        shares = [
            f"{share_within(factor, estimated[~runout], experimental[~runout]):.0%} within ×{factor}"
            for factor in factors
        ]
        caption = f"Of {formatting.count(failures, noun)}: {', '.join(shares)}. {origin}".replace("%", " %")
    if off_chart := int((~finite | (estimated > limits[1])).sum()):
        caption += f" Estimated off the chart: {formatting.count(off_chart, 'run')}."
    x_axis = charts.axis("Experimental life (cycles)", "log", limits)
    y_axis = charts.axis("Estimated life (cycles)", "log", limits)
    return charts.chart(key, title, x_axis, y_axis, layers, caption, square=True)
