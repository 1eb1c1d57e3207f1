import re

import numpy as np
import pytest

from models_engine import compare_models, fit
from models_engine.curve.run_checks import late_failures, unequal_scatter
from models_engine.runs import read_runs
from tests.models_engine.simulated import campaign

# Made up: a line of slope 6, and two failures that come twenty times later than it says.
LATE = {
    "stress": np.array([400] * 3 + [350] * 3 + [300] * 3 + [260] * 3 + [250] * 3 + [240] * 2),
    "cycles": 1e3
    * np.array([31, 24.5, 39, 71, 52, 88, 190, 151, 240, 410, 7900, 1e4, 6100, 1e4, 1e4, 1e4, 1e4]),
}
LATE["runout"] = LATE["cycles"] == 1e7


def fanning(seed, size):
    """Simulated: a scatter of 0.1 at the two high loads, and 0.4 at the two low ones."""
    stress = np.resize([450.0, 400, 300, 260], size)
    errors = np.random.default_rng(seed).normal(size=size) * np.where(stress > 350, 0.1, 0.4)
    return {"stress": stress, "cycles": 10 ** (6 - 8 * np.log10(stress / 300) + errors), "runout": None}


def said(check, runs):
    return " ".join(check(read_runs(**runs, columns={})))


def test_late_failures_are_named_with_the_slopes_that_they_make():
    early = LATE["cycles"] < 1e6
    without = -np.polyfit(np.log10(LATE["stress"][early]), np.log10(LATE["cycles"][early]), 1)[0]
    curve = fit("knee", **LATE)
    (warning,) = (text for text in curve.warnings if "late failures" in text)
    assert warning.startswith(
        "Two late failures, at 6\u202f100\u202f000 and 7\u202f900\u202f000 cycles, raise"
    )
    assert f"from {without:.1f} to {curve.parameters['slope']:.1f}." in warning
    assert round(curve.parameters["slope"], 1) == 9.9
    assert any("Two late failures" in text for text in compare_models(**LATE).curve.warnings)


def test_unequal_scatter_is_stated_with_its_true_sizes():
    upper, divide, lower = map(float, re.findall(r"\d+(?:\.\d+)?", said(unequal_scatter, fanning(0, 400))))
    assert (upper, lower) == pytest.approx((0.1, 0.4), rel=0.12)
    assert 300 < divide < 400
    assert np.mean([bool(said(unequal_scatter, fanning(seed, 24))) for seed in range(50)]) > 0.85


def test_each_curve_says_what_unequal_scatter_means_for_it():
    def warning(curve):
        return "".join(text for text in curve.warnings if text.startswith("The scatter is unequal"))

    runs = fanning(1, 40)
    assert warning(fit("basquin", **runs)).endswith("bounds are unsafe where the scatter is wider.")
    assert warning(compare_models(**runs).curve).endswith("The design curve allows for that.")
    assert not warning(fit("box_cox", **runs))


@pytest.mark.parametrize(("check", "most"), [(unequal_scatter, 0.075), (late_failures, 0.02)])
def test_a_plain_line_rarely_sets_them_off(check, most):
    assert np.mean([bool(said(check, campaign(seed, size=16, stop=4e6))) for seed in range(300)]) <= most
