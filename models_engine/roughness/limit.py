"""The reverse question: how rough may the surface be?"""

from typing import Any

import numpy as np

from models_engine.curve import Curve
from models_engine.errors import FitError
from models_engine.runs import positive
from models_engine.stats.inversion import invert_falling
from models_engine.values import Floats

# In µm. No real surface is smoother.
_SMOOTHEST = 1e-3


def roughness_limit(
    curve: Curve,
    stress: float,
    cycles: float,
    survival: float = 0.5,
    confidence: float | None = None,
    **covariates: Any,
) -> float:
    """The largest Ra, in µm, at which `curve.life` reaches `cycles`.

    It is 0 if no finish can be shown to. It is at most the roughest finish tested: a weak
    power of Ra, followed further, would allow surfaces that no one has tried.
    """
    if "ra" not in curve.covariate_names:
        raise FitError(f"The model {curve.model} does not depend on roughness.")
    target = np.log10(positive("cycles", cycles)).reshape(1)
    low, high = np.log10([curve.runs.ra.min(), curve.runs.ra.max()])
    if high - low < 1e-9:
        raise FitError("Only one finish was tested, so no limit of roughness can be had.")
    ends = np.log10(_SMOOTHEST), high

    def log_life(log_ra: Floats) -> Floats:
        lives = curve.life(stress, survival, confidence, ra=10 ** np.clip(log_ra, *ends), **covariates)
        return np.log10(np.maximum(lives, 1e-300))

    if log_life(np.array([high]))[0] >= target[0]:
        return float(curve.runs.ra.max())
    return float(10 ** invert_falling(log_life, target, low, high)[0])
