import numpy as np
import pytest

from analyses.procedures.catalog import PROCEDURES
from analyses.reports import figures
from analyses.results.inputs import SeriesInputs, combine
from analyses.results.origins import mechanisms_warning
from analyses.showing.charts import as_drawn
from analyses.showing.digest import digest_of
from benchmarks.failure_origins import campaign
from specimens.importing import RunRow, SeriesRows


def inputs_of(runs, **conditions):
    """Each run is its label, load, cycles, whether it ran out, and its specimen's origin."""
    rows = [RunRow(place, *run, {"failure_origin": origin}) for place, (*run, origin) in enumerate(runs)]
    return combine([SeriesInputs.from_rows(SeriesRows("Bars", "stress_amplitude", rows, conditions))])


def result_of(model, inputs):
    procedure = PROCEDURES[model]
    return procedure.run(inputs, procedure.parse_options({}), 1)


RUNS = [
    ("A", 250, 1e7, True, "inclusion"),
    ("B", 400, 21000, False, "surface"),
    ("C", 340, 98000, False, ""),
    ("D", 340, 30000, True, "grip"),
    ("E", 290, 420000, False, "pore"),
    ("A", 300, 350000, False, "inclusion"),
]


def test_charts_mark_each_origin_once_and_a_retest_at_its_failure_only():
    inputs = inputs_of(RUNS)
    assert inputs.runs["failure_origin"] == ["", "surface", "", "grip", "pore", "inclusion"]
    result = result_of("basquin", inputs)
    charts = {chart["key"]: chart for chart in result["charts"]}
    expected = {("B", "surface"), ("D", "grip"), ("E", "pore"), ("A", "inclusion")}
    for layers in (
        *(charts[key]["layers"] for key in ("sn", "psn", "estimated")),
        digest_of(result)["layers"],
    ):
        marked = [
            pair
            for one in layers
            if "origins" in one
            for pair in zip(one["labels"], one["origins"], strict=True)
        ]
        assert sorted(pair for pair in marked if pair[1]) == sorted(expected)
    keys = [f"Origin: {name}" for name in ("surface", "inclusion", "pore", "grip")]
    assert [one["name"] for one in as_drawn(charts["sn"])["layers"] if "key_to" in one] == keys
    axes = figures.draw(charts["sn"]).axes[0]
    assert [text.get_text() for text in axes.get_legend().get_texts()][-4:] == keys
    crosses = [line.get_xydata().tolist() for line in axes.lines if line.get_marker() == "x"]
    assert crosses[0] == [[30000, 340]]


def test_without_origins_a_chart_has_nothing_of_them():
    result = result_of("basquin", inputs_of([(*run[:4], "") for run in RUNS]))
    assert "origin" not in str([as_drawn(chart)["layers"] for chart in result["charts"]]).lower()


def test_outcomes_that_do_not_go_with_their_origins_are_warned_of():
    assert not [one for one in inputs_of(RUNS).cautions() if "grip" in one or "origin" in one]
    doubtful = inputs_of([("G", 300, 9000, False, "grip"), ("H", 200, 1e7, True, "pore")])
    gripped, broken = doubtful.cautions()
    assert "1 failure in the grip" in gripped
    assert ": G." in gripped
    assert "1 run-out: H." in broken
    assert not doubtful.with_columns(excluded=[True, True]).cautions()


@pytest.mark.parametrize("conditions", [{}, {"runout_limit": 1e7}])
@pytest.mark.parametrize("gripped_at", [2e5, 6e6])
def test_a_staircase_takes_a_grip_failure_neither_for_a_survival_nor_for_its_count(conditions, gripped_at):
    loads = [120, 110, 120, 110, 100, 110, 120, 130, 120, 110, 100]
    runs = [
        (f"S{place}", load, 1e7 if mark == "o" else 7e6, mark == "o", "")
        for place, (load, mark) in enumerate(zip(loads, "xoxxoooxxxo", strict=True))
    ]
    runs.insert(3, ("G", 110, gripped_at, True, "grip"))
    result = result_of("staircase", inputs_of(runs, **conditions))
    # Dixon and Mood: the five run-outs have a mean of 108, and half a step is added.
    assert result["parameters"]["endurance_limit"] == pytest.approx(113)
    assert result["statistics"]["runout_cycles"] == 1e7
    assert sum(one.startswith("Left out: 1 test") for one in result["warnings"]) == 1


def test_two_mechanisms_are_pointed_out_and_one_seldom_is():
    generator = np.random.default_rng(5)
    alarms = [
        sum(bool(mechanisms_warning("Bars", campaign(generator, 20, factor))) for _ in range(tries))
        for factor, tries in ((1, 150), (5, 20))
    ]
    assert alarms[0] <= 5
    assert alarms[1] >= 18


@pytest.mark.parametrize(("model", "loads"), [("basquin", (300, 400)), ("life_distribution", (None, None))])
def test_a_result_warns_of_two_mechanisms(model, loads):
    runs = [
        (f"{origin}{place}", load, life * spread * (300 / (load or 300)) ** 5, False, origin)
        for origin, life in (("surface", 1e5), ("inclusion", 1e6))
        for place, (load, spread) in enumerate(zip(loads * 2, (0.8, 0.9, 1.2, 1.1), strict=True))
    ]
    (warning,) = (one for one in result_of(model, inputs_of(runs))["warnings"] if "mechanisms" in one)
    assert "“Bars”, failures from the surface (4) and inclusions (4)" in warning
