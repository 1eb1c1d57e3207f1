"""Fitting every S-N model that applies, and recommending one."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from models_engine.curve import Curve
from models_engine.errors import FitError
from models_engine.registry import DEFAULT_SEED, MODELS, fit

log = logging.getLogger(__name__)

# AICc differences up to this are no evidence, so the plainer model is kept.
AS_GOOD = 2.0
_NO_LIFE_SCATTER = 0.0101
# The Weibull line has as few parameters as the lognormal one, and goes right after it.
_VARIANTS: dict[str, list[tuple[str, dict[str, Any]]]] = {
    "basquin": [("", {"method": "mle"}), (" (Weibull)", {"method": "mle", "distribution": "weibull"})]
}


@dataclass(frozen=True)
class Candidate:
    """`remark` says why it has no `curve`, no `aicc`, or was passed over."""

    model: str
    title: str
    options: Mapping[str, Any]
    curve: Curve | None = field(default=None, repr=False)
    aicc: float | None = None
    remark: str = ""


@dataclass(frozen=True)
class Comparison:
    """`candidates` are ranked by AICc, best first. `curve` is the recommended model's."""

    candidates: tuple[Candidate, ...]
    recommended: Candidate
    curve: Curve
    sentence: str


def compare_models(
    *,
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    seed: int = DEFAULT_SEED,
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    """Raises FitError only if no model fits. One model's failure never stops the others."""
    columns: dict[str, Any] = {"stress": stress, "cycles": cycles, "runout": runout, "seed": seed}
    wanted = [
        Candidate(model.name, model.title + suffix, options)
        for model in MODELS.values()
        if set(model.columns) == {"stress", "cycles"}
        for suffix, options in _VARIANTS.get(model.name, [("", {})])
    ]
    plainest_first = []
    for place, candidate in enumerate(wanted):
        progress(place / len(wanted))
        plainest_first.append(_try(candidate, columns))
    if all(candidate.curve is None for candidate in plainest_first):
        raise FitError(plainest_first[0].remark)

    chosen = _recommend(plainest_first)
    ranked = tuple(
        sorted(plainest_first, key=lambda one: (one.aicc is None, one.curve is None, one.aicc or 0))
    )
    # Without run-outs, the default line is the same one by least squares, whose σ is not biased low.
    plain_line = chosen.options == {"method": "mle"}
    curve = fit(chosen.model, **columns) if plain_line else chosen.curve
    assert curve is not None
    return Comparison(ranked, chosen, curve, _sentence(chosen, ranked))


def _try(candidate: Candidate, columns: dict[str, Any]) -> Candidate:
    try:
        curve = fit(candidate.model, **columns, **candidate.options)
    except FitError as error:
        return replace(candidate, remark=str(error))
    except (ArithmeticError, ValueError, RuntimeError):
        log.exception("The model %s broke down", candidate.model)
        return replace(candidate, remark="Its calculation broke down on these runs.")
    size, runs = len(curve.parameters), len(curve.runs)
    if curve.log_likelihood is None or runs <= size + 1 or curve.failures <= size:
        return replace(
            candidate, curve=curve, remark=f"Too few failures, or no scatter, to rank its {size} parameters."
        )
    return replace(
        candidate, curve=curve, aicc=-2 * curve.log_likelihood + 2 * size * runs / (runs - size - 1)
    )


def _recommend(candidates: list[Candidate]) -> Candidate:
    """The plainest of the best. One that cannot give a design value is marked, and passed over."""
    while ranked := [one for one in candidates if one.aicc is not None and not one.remark]:
        best = min(one.aicc or 0 for one in ranked)
        close = [one for one in ranked if (one.aicc or 0) <= best + AS_GOOD]
        chosen = min(close, key=lambda one: len(one.curve.parameters) if one.curve else 0)
        assert chosen.curve is not None
        if not (flaw := _flaw(chosen.curve)):
            return chosen
        candidates[candidates.index(chosen)] = replace(chosen, remark=flaw)
    return next(one for one in candidates if one.curve is not None)


def _flaw(curve: Curve) -> str:
    runs = curve.runs
    if len(curve.parameters) > 3 and curve.parameters.get("sigma", 1) <= _NO_LIFE_SCATTER:
        return "Its scatter of life has collapsed, which flatters its likelihood."
    loads = np.sort(runs.stress[runs.failed])
    upper = loads[[len(loads) // 2, -1]]
    try:
        median, design = curve.life(upper), curve.life(upper, 0.9, 0.95)
    except FitError as error:
        return f"It gives no design curve. {error}"
    if not np.all((median > 0) & (design > 0)) or np.isinf(median[-1]):
        return "It gives no design life at loads where specimens failed."
    return ""


def _sentence(chosen: Candidate, ranked: tuple[Candidate, ...]) -> str:
    rivals = [one for one in ranked if one is not chosen and one.aicc is not None]
    start = f"Recommended: {chosen.title}"
    if chosen.aicc is None or not rivals:
        return f"{start}, as there are too few failures to rank the models."
    if chosen.remark:
        return f"{start}, as the plainest, although no model gives a sound design curve here."
    rival = rivals[0]
    lead = (rival.aicc or 0) - chosen.aicc
    if lead >= 0:
        near = "about as well as" if lead < AS_GOOD else "better than"
        return (
            f"{start}, which has the lowest AICc and fits {near} the next, {rival.title} ({lead:.1f} behind)."
        )
    if rival.remark:
        return f"{start}, as the better-fitting {rival.title} is not sound here."
    return f"{start}, as the plainest model that fits about as well as the best ({-lead:.1f} behind in AICc)."
