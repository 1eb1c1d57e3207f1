import math

import numpy as np
import pytest

from models_engine import FitError, fit
from models_engine.presets import PRESETS
from tests.models_engine.cracks.simulated import C, M, small_cracks


@pytest.mark.parametrize(
    ("stress", "life", "cautions"), [(250, 21388.6, 0), (220, 47856.5, 0), (160, 355834.6, 2)]
)
def test_the_published_lives(stress, life, cautions):
    found = PRESETS["santos_castro"].evaluate(stress=stress)
    assert found.outputs == pytest.approx({"small_crack_life": life, "life": 2 * life}, abs=0.1)
    assert sum("0.6 of the yield" in text or "5 × 10⁵" in text for text in found.warnings) == cautions


@pytest.mark.parametrize("n", [0.7, 1, 1.5])
def test_constants_are_recovered_from_noisy_readings(n):
    law = fit("nisitani", **small_cracks(n=n, noise=0.005))
    assert law.parameters["m"] == pytest.approx(M, abs=0.15)
    assert law.parameters["n"] == pytest.approx(n, abs=0.04)
    assert law.parameters["C"] * 235 ** law.parameters["m"] == pytest.approx(C * 235**M, rel=0.02)
    grown = math.log(1.5 / 0.8) if n == 1 else (1.5 ** (1 - n) - 0.8 ** (1 - n)) / (1 - n)
    assert law.life(235, initial_length=0.8) == pytest.approx(grown / (C * 235**M), rel=0.02)
    assert law.life_share == pytest.approx(0.5, abs=0.005)


def test_held_exponents_and_an_entered_share():
    readings = small_cracks([250])
    with pytest.raises(FitError, match="two or more stress levels"):
        fit("nisitani", **readings)
    law = fit("nisitani", **readings, fix_n=True, fixed_m=M, life_share=0.25)
    assert law.parameters == pytest.approx({"C": C, "m": M, "n": 1}, rel=0.005, abs=0)
    assert law.total_life([250, 220]) == pytest.approx([4 * 21388.6, 4 * 47856.5], rel=0.005)
    assert law.intervals() == {}
    with pytest.raises(FitError, match="Only the median"):
        law.life(250, 0.9)
    with pytest.raises(FitError, match="no life is left"):
        law.life(250, initial_length=1.5)


def test_bounds_hold_as_often_as_they_claim():
    true_percentile, held = 21388.6 * 10 ** (-1.28155 * 0.1), []
    for seed in range(300):
        law = fit(
            "nisitani", **small_cracks((250, 220, 190) * 2, noise=0.003, scatter=0.1, seed=seed, count=12)
        )
        low, high = law.intervals()["m"]
        held.append((law.life(250, 0.9, 0.9) < true_percentile, low < M < high))
    bound, interval = np.mean(held, axis=0)
    assert 0.86 < bound < 0.96
    assert interval > 0.92
