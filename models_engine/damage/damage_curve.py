"""A fitted curve as Palmgren–Miner reads it: with a knee, and three ways to go on below the knee."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from models_engine.curve import Curve
from models_engine.damage.interpolation import Life, lives_at
from models_engine.errors import FitError
from models_engine.runs import positive
from models_engine.values import Floats, ReadOnlyDict, shown

MINER_VARIANTS = ReadOnlyDict(
    original="Miner original", elementary="Miner elementary", haibach="Miner–Haibach"
)
# A life so long that the load which reaches it is the endurance limit.
_ENDLESS = 1e30


@dataclass(frozen=True)
class Knee:
    """It is "fitted" by the model, "entered" on a straight line, or on a "bend" towards a limit."""

    load: float
    cycles: float
    slope: float
    origin: Literal["fitted", "entered", "bend"]

    def line(self, loads: Floats, slope: float) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            return self.cycles * (loads / self.load) ** -slope


@dataclass(frozen=True)
class DamageCurve:
    """Without a knee the variants coincide."""

    life: Life
    knee: Knee | None = None

    def lives(self, loads: ArrayLike) -> dict[str, Floats]:
        """By variant. A load of zero does no damage, and no life is taken as shorter than one cycle."""
        given = np.atleast_1d(np.asarray(loads, dtype=float))
        if not np.all(given >= 0):
            raise FitError(f"Loads must be zero or more, not {shown(given[~(given >= 0)][0])}.")
        own, asked = np.where(given > 0, 0, np.inf), (given > 0) & np.isfinite(given)
        own[asked] = lives_at(self.life, given[asked])
        variants = [own] * 3 if self.knee is None else _variants(self.knee, given, own)
        return {name: np.maximum(lives, 1) for name, lives in zip(MINER_VARIANTS, variants, strict=True)}


def _variants(knee: Knee, loads: Floats, own: Floats) -> list[Floats]:
    below = loads < knee.load
    straight, flatter = (knee.line(loads, k) for k in (knee.slope, max(2 * knee.slope - 1, knee.slope)))
    if knee.origin == "bend":
        return [own, *(np.where(below, np.minimum(own, line), own) for line in (straight, flatter))]
    if knee.origin == "fitted":
        own = np.where(below, straight, np.minimum(own, straight))
    return [np.where(below, np.inf, own), own, np.where(below, np.maximum(own, flatter), own)]


def damage_curve(
    curve: Curve,
    *,
    survival: float = 0.5,
    confidence: float | None = None,
    knee_cycles: float | None = None,
    **covariates: Any,
) -> DamageCurve:
    """The percentile or design curve, at one Ra and treatment. A fitted knee overrules `knee_cycles`."""
    asked = {"survival": survival, "confidence": confidence, **covariates}
    lowest = curve.load_range[0]

    def life(loads: Floats) -> Floats:
        found = curve.life(np.append(loads, lowest), **asked)
        if np.any((loads < lowest) & (found[:-1] < 0.99 * found[-1])):
            raise FitError(
                "Below the tested loads this curve gives shorter lives at lower loads, so it cannot sum "
                "damage there. Test over a wider range of loads, or ask for less confidence."
            )
        return found[:-1]

    if "knee_cycles" in curve.parameters:
        return DamageCurve(life, _fitted_knee(curve, asked))
    bends = any(name.startswith("endurance_limit") for name in (*curve.parameters, *curve.statistics))
    if knee_cycles is None and not bends:
        return DamageCurve(life)
    failed = curve.runs.cycles[curve.runs.failed]
    cycles = float(failed.max() if knee_cycles is None else positive("knee_cycles", knee_cycles))
    short = min(failed.min(), cycles / 10)
    load, high = curve.strength([cycles, short], **asked)
    if not 0 < load < high < np.inf:
        raise FitError(
            f"This curve has no falling part that reaches {cycles:.3g} cycles, so no knee can be put there. "
            "Enter another life for knee_cycles, or ask for less confidence."
        )
    slope = None if bends else curve.parameters.get("slope")
    slope = slope or np.log(cycles / short) / np.log(high / load)
    return DamageCurve(life, Knee(float(load), cycles, float(slope), "bend" if bends else "entered"))


def _fitted_knee(curve: Curve, asked: dict[str, Any]) -> Knee | None:
    """Off the median: that curve's own limit, and the parallel line that touches it from the safe side."""
    limit, cycles, slope = (curve.parameters[name] for name in ("endurance_limit", "knee_cycles", "slope"))
    if asked["survival"] == 0.5 and asked["confidence"] is None:
        return Knee(limit, cycles, slope, "fitted")
    limit = curve.strength(_ENDLESS, **asked)
    if limit < 0.1 * curve.load_range[0]:
        return None  # The tests show no limit with this confidence.
    loads = np.geomspace(limit, max(curve.load_range[1], 1.1 * limit), 60)
    return Knee(limit, float(np.min(curve.life(loads, **asked) * (loads / limit) ** slope)), slope, "fitted")
