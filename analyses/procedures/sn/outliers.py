"""Runs that deserve a second look. They are flagged with the reason, and only the user removes one."""

import numpy as np

from analyses.procedures.validation import estimate
from analyses.results.inputs import Inputs
from analyses.results.result_types import FlaggedRun
from models_engine import Curve

_MOST = 20


def flag_outliers(curve: Curve, used: Inputs, further: list[tuple[int, str]]) -> list[FlaggedRun]:
    reasons: list[tuple[int, str]] = []
    with np.errstate(divide="ignore"):
        ratios = used.cycles / estimate(curve, used)
    for outlier in curve.outliers():
        ratio = ratios[outlier.index]
        how = "longer" if outlier.studentised_residual > 0 else "shorter"
        size = f"{max(ratio, 1 / ratio):.3g} times {how} than" if 0 < ratio < np.inf else f"far {how} than"
        chance = (
            f"{outlier.probability:.1%}".replace("%", " %") if outlier.probability > 0.001 else "under 0.1 %"
        )
        reason = (
            f"Its life is {size} the curve's (studentised residual {outlier.studentised_residual:.1f}). "
            f"The chance of that among {len(used)} runs is {chance}."
        )
        reasons.append((outlier.index, reason))
    reasons += further
    labels = used.labels()
    return [
        {"run": used.runs["id"][place], "specimen": labels[place], "reason": reason}
        for place, reason in reasons[:_MOST]
    ]


def outlier_warnings(flagged: list[FlaggedRun]) -> list[str]:
    return [
        f"Check specimen {one['specimen']}, a possible outlier that is still in the fit. {one['reason']}"
        for one in flagged[:5]
    ]
