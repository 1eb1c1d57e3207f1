import numpy as np
import pytest

from analyses.procedures.agreement import agreement_chart
from analyses.results import formatting
from analyses.results.inputs import SeriesInputs, combine
from models_engine import FitError
from specimens.importing import RunRow, SeriesRows


@pytest.mark.parametrize(
    ("cycles", "text"),
    [(455.14, "455"), (12.34, "12.3"), (47856.5, "47 900"), (99960, "1.00 × 10⁵"), (1.404e6, "1.40 × 10⁶")],
)
def test_a_life_has_three_significant_figures(cycles, text):
    assert formatting.life(cycles) == text.replace(" ", "\u202f")


def test_the_shares_count_failures_only():
    estimated, runout = np.array([100, 190, 290, 30, 1.0]), np.array([0, 0, 0, 0, 1], dtype=bool)
    chart = agreement_chart(estimated, np.full(5, 100.0), runout, "abcde", "")
    assert "Of 4 failures: 50 % within ×2, 75 % within ×3" in chart["caption"]


def part(quantity, **fields):
    return SeriesInputs.from_rows(SeriesRows(quantity, quantity, [RunRow(2, "a", 200, 1e5, False)], fields))


def test_series_are_converted_where_the_stress_ratio_allows():
    parts = [part("stress_amplitude"), part("stress_range"), part("stress_maximum", stress_ratio=0.1)]
    assert combine(parts).runs["load"] == pytest.approx([200, 100, 90])


@pytest.mark.parametrize("other", ["stress_maximum", "force_amplitude"])
def test_series_that_cannot_be_converted_are_not_mixed(other):
    with pytest.raises(FitError, match="cannot be converted"):
        combine([part("stress_amplitude"), part(other)])


def test_curves_are_solid_only_inside_the_tested_range(series):
    layers = [
        layer
        for layer in series.analyses.get(model="basquin").result["charts"][0]["layers"]
        if layer["name"] == "Median"
    ]
    solid, dashed = ([y for y in layer["y"] if y is not None] for layer in layers)
    assert 250 <= min(solid) < max(solid) == 400
    assert min(dashed) < 250 < 400 < max(dashed)


def test_a_huge_number_in_a_result_is_read_back_as_a_float(series):
    series.analyses.update(result={"statistics": {"A": 3.5e215, "runs": 21}})
    stored = series.analyses.first().result["statistics"]
    assert [(type(value), value) for value in stored.values()] == [(float, 3.5e215), (int, 21)]
