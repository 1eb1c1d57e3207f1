"""The curve that is handed on: at one survival and confidence, for one part, and in one measure."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from models_engine.conventions import WeldClassCurve
from models_engine.curve import Curve
from models_engine.curve.base import ENDLESS
from models_engine.entered import EnteredCurve
from models_engine.errors import FitError
from models_engine.handover.approximation import Target
from models_engine.handover.broken_line import trace
from models_engine.life.walker import WalkerCurve
from models_engine.life.walker.ratios import MEASURES
from models_engine.strain import StrainLifeCurve
from models_engine.values import Flags, Floats, shown

# A bound that has run away from the tested loads by this factor is no strength.
_FURTHEST = 1000


@dataclass(frozen=True)
class Subject:
    """Loads are in the curve's own measure."""

    curve: Curve
    covariates: Mapping[str, Any]
    survival: float = 0.5
    confidence: float | None = None

    def at(self, survival: float, confidence: float | None = None) -> "Subject":
        return replace(self, survival=survival, confidence=confidence)

    def strength(self, cycles: ArrayLike) -> Any:
        return self.curve.strength(cycles, self.survival, self.confidence, **self.covariates)

    def can_show(self, strengths: Floats) -> Flags:
        low, high = self.curve.load_range
        return (strengths > low / _FURTHEST) & (strengths < high * _FURTHEST)

    def target(self, lives: Floats, *, is_design: bool) -> Target:
        line = trace(self.strength, lives)
        beyond, endless = found = self.strength([10 * lives[-1], ENDLESS])
        shows_beyond, shows_endless = self.can_show(found)
        is_limit = shows_endless and math.isinf(
            self.curve.life(0.99 * endless, self.survival, self.confidence, **self.covariates)
        )
        return Target(
            line,
            is_design,
            log_limit=min(math.log10(endless), line.y[-1]) if is_limit else None,
            fall_beyond=line.y[-1] - math.log10(beyond) if shows_beyond else line.falls[-1],
        )


def amplitude_factor(measure: str, stress_ratio: float | None) -> float | None:
    """What a load in this measure is multiplied by to give its amplitude. None where that is not known."""
    if measure not in tuple(MEASURES):
        raise FitError(f"The measure must be amplitude, range or maximum, not {shown(measure)}.")
    if measure != "maximum":
        return 1.0 if measure == "amplitude" else 0.5
    return None if stress_ratio is None or stress_ratio >= 1 else (1 - stress_ratio) / 2


def require_own_measure(curve: Curve, measure: str) -> None:
    """Most curves do not know what their loads are. Those that do must not be told otherwise."""
    own = {WeldClassCurve: "range", StrainLifeCurve: "amplitude"}.get(type(curve), measure)
    if isinstance(curve, WalkerCurve):
        own = curve.measure
    elif isinstance(curve, EnteredCurve) and "weld_class" in curve.parameters:
        own = "range"
    if own != measure:
        raise FitError(f"The measure of this curve is “{own}”, not “{measure}”. To convert it, use give_as.")


def scatter_spans(subject: Subject, lives: ArrayLike) -> tuple[float, float] | None:
    """lg of the strength at 10 % survival over that at 90 %, at two lives. None if either is not known."""
    strong, weak = (subject.at(survival).strength(lives) for survival in (0.1, 0.9))
    if not subject.can_show(np.append(strong, weak)).all():
        return None
    first, second = np.log10(strong / weak)
    return float(first), float(second)
