import numpy as np
import pytest

from analyses.reports.figures import draw
from analyses.results import charts
from analyses.results.ticks import axis_ticks, colour_scale


def chart_with(limits, scale="log"):
    layer = charts.line("Line", [1, 2], limits)
    return charts.chart("key", "Title", charts.axis("x"), charts.axis("y", scale, limits), [layer])


@pytest.mark.parametrize(
    ("limits", "labels"),
    [
        ((230, 440), ["250", "300", "350", "400"]),
        ((40, 700), ["50", "100", "200", "300", "500"]),
        ((0.0021, 0.0034), ["0.0022", "0.0024", "0.0026", "0.0028", "0.003", "0.0032", "0.0034"]),
        ((1e4, 1e7), ["10⁴", "10⁵", "10⁶", "10⁷"]),
        ((1e-9, 1e6), ["10⁻⁸", "10⁻⁶", "10⁻⁴", "10⁻²", "10⁰", "10²", "10⁴", "10⁶"]),
    ],
)
def test_a_log_axis_reads_as_an_engineer_would_label_it(limits, labels):
    (axes,) = draw(chart_with(limits)).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == labels


def test_any_log_axis_has_a_few_ticks_inside_it_that_read_as_their_values():
    generator = np.random.default_rng(12)
    for low, span in zip(
        10 ** generator.uniform(-3, 2, 300), 10 ** generator.uniform(0.01, 2.9, 300), strict=True
    ):
        chart = chart_with((low, low * span))
        ticks, (start, end) = axis_ticks(chart, "y"), chart["y"]["range"]
        assert 3 <= len(ticks["values"]) <= 12
        assert start <= ticks["values"][0] < ticks["values"][-1] <= end
        assert [float(label.replace("\u202f", "")) for label in ticks["labels"]] == ticks["values"]


@pytest.mark.parametrize("lives", [(2e4, 9e6), (1e5, 1e5), (3.0, 1e40)])
def test_the_colours_of_a_map_cover_all_of_its_lives(lives):
    levels = colour_scale(charts.contour("Map", [1, 2], [1], [lives], scaled_to=lives))["levels"]
    assert 2 <= len(levels) <= 12
    assert levels[0] <= np.log10(lives[0]) <= np.log10(lives[1]) <= levels[-1]


def test_the_pdf_refuses_a_layer_that_it_does_not_know():
    chart = chart_with((1, 10))
    chart["layers"][0]["kind"] = "violin"
    with pytest.raises(ValueError, match="unknown kind “violin”"):
        draw(chart)
