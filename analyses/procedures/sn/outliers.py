"""Runs that deserve a second look. They are flagged with the reason, and only the user removes one."""

from typing import Any

import numpy as np

from analyses.procedures.validation import estimate
from analyses.results.inputs import Inputs
from models_engine import Curve

_MOST = 20
# In lg Ra. A slipped decimal point moves a value by a whole decade.
_STRAY_ROUGHNESS = 0.7


def flag_outliers(curve: Curve, used: Inputs) -> list[dict[str, Any]]:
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
    if "ra" in curve.covariate_names:
        reasons += _stray_roughness(used)
    labels = used.labels()
    return [
        {"run": used.runs["id"][place], "specimen": labels[place], "reason": reason}
        for place, reason in reasons[:_MOST]
    ]


def outlier_warnings(flagged: list[dict[str, Any]]) -> list[str]:
    return [
        f"Check specimen {one['specimen']}, a possible outlier that is still in the fit. {one['reason']}"
        for one in flagged[:5]
    ]


def _stray_roughness(used: Inputs) -> list[tuple[int, str]]:
    found = []
    for index in set(used.runs["series"]):
        measured = {p: ra for p, ra in enumerate(used.runs["ra"]) if ra and used.runs["series"][p] == index}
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
