"""Simulated campaigns with a known truth."""

import numpy as np

INTERCEPT, SLOPE, SIGMA = 26.0, 8.0, 0.25
LOADS = (280.0, 320.0, 360.0, 400.0)


def campaign(seed, size=12, stop=np.inf, distribution="lognormal"):
    generator = np.random.default_rng(seed)
    stress = np.resize(LOADS, size)
    errors = (
        generator.normal(size=size) if distribution == "lognormal" else np.log(generator.weibull(1, size))
    )
    lives = 10 ** (INTERCEPT - SLOPE * np.log10(stress) + SIGMA * errors)
    return {"stress": stress, "cycles": np.minimum(lives, stop), "runout": lives > stop}


def true_life(stress, quantile):
    return 10 ** (INTERCEPT - SLOPE * np.log10(stress) + SIGMA * quantile)
