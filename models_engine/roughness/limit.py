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
    """The largest Ra, in µm, at which a part still reaches a life.

    Args:
        curve: A fit of a roughness model.
        stress: The load, in the measure and unit of the fit.
        cycles: The life that must be reached.
        survival: The share of parts that must reach it.
        confidence: With one, such as 0.95, the design life must reach it.
        **covariates: The `treatment`, if the fit has several.

    Returns:
        0 if no finish can be shown to do. At most the roughest finish tested: a weak power of Ra, followed
        further, would allow surfaces that no one has tried.

    Raises:
        FitError: The curve does not depend on roughness, or only one finish was tested.

    Example:
        Made-up lives that halve when Ra goes from 1 to 4 µm, and so fall as the root of Ra:

        >>> from models_engine import fit, roughness_limit
        >>> lives = [0.8e4, 1.25e4, 0.8e6, 1.25e6]
        >>> curve = fit(
        ...     "roughness_power_law",
        ...     stress=[400, 400, 200, 200] * 2,
        ...     cycles=lives + [life / 2 for life in lives],
        ...     ra=[1] * 4 + [4] * 4,
        ... )
        >>> round(roughness_limit(curve, 200, 1e6 / 1.5), 2)
        2.25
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
