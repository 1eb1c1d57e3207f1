"""How far the deviance may rise at a confidence bound, in small samples.

Each cut-off is the one at which a likelihood-ratio bound equals the exact bound of a normal linear
model with as many failures and coefficients. All tend to the usual χ² values as the sample grows.
"""

import math
from functools import lru_cache

from scipy import stats

# Beyond this the cut-offs hardly change, and the non-central t gets slow.
LARGE_SAMPLE = 5000


@lru_cache(maxsize=1024)
def percentile_cutoff(failures: int, coefficients: int, quantile: float, level: float) -> float:
    """The cut-off for the bound that location + quantile·σ exceeds with confidence `level`.

    The exact cut-off depends a little on the leverage of the load. This is the larger of those at the
    least and the greatest leverage, so one region serves every load.
    """
    if level < 0.5:
        quantile, level = -quantile, 1 - level
    count = min(failures, LARGE_SAMPLE)
    freedom = count - coefficients
    far_away = count * math.log1p(stats.t.ppf(level, freedom) ** 2 / freedom)
    if quantile >= 0:
        return far_away
    bound = -stats.nct.ppf(level, freedom, -quantile * math.sqrt(count)) / math.sqrt(count)
    square, linear = freedom + count * bound**2, count * bound * quantile
    precision = (linear + math.sqrt(linear**2 + 4 * square * count)) / (2 * square)
    squares = freedom * precision**2
    central = squares + count * ((bound * precision - quantile) ** 2 - math.log(squares / count) - 1)
    return max(far_away, central)


def band_cutoff(failures: int, coefficients: int, confidence: float) -> float:
    """The cut-off for a region that holds all the coefficients at once, as a band needs (Beale, 1960)."""
    freedom = failures - coefficients
    return failures * math.log1p(coefficients * stats.f.ppf(confidence, coefficients, freedom) / freedom)


def sigma_cutoff(failures: int, coefficients: int, level: float) -> float:
    """The cut-off for the bound that σ exceeds with confidence `level`.

    It is zero if that bound would lie on the wrong side of the estimate.
    """
    ratio = stats.chi2.ppf(level, failures - coefficients) / failures
    return failures * (ratio - 1 - math.log(ratio)) if (ratio > 1) == (level > 0.5) else 0.0
