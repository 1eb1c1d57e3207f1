"""Generated sentences, each held to the numbers that stand beside it."""

import re

import pytest

from analyses.examples.catalog import simulated_nitriding
from analyses.procedures.catalog import PROCEDURES
from analyses.results import formatting
from analyses.results.inputs import SeriesInputs, combine
from analyses.services import request_analysis
from tests.specimens.importing.samples import read

ANSWERS = {"lab-files/brass-german.xlsx": {"rows.Charge 2!19": "runout"}}


def results(content, model, answers=None):
    procedure, series = PROCEDURES[model], read(content, answers or {}).require_sound().series
    groups = [series] if procedure.pools_series else [[one] for one in series]
    inputs = (combine([SeriesInputs.from_rows(rows) for rows in group]) for group in groups)
    return [procedure.run(one, procedure.parse_options({}), 1) for one in inputs]


@pytest.fixture
def of_file(reference_data):
    return lambda name, model: results((reference_data / name).read_bytes(), model, ANSWERS.get(name))


def rows(result, key):
    table = next(one for one in result["tables"] if one["key"] == key)
    return [
        dict(zip((column["key"] for column in table["columns"]), row, strict=True)) for row in table["rows"]
    ]


@pytest.mark.parametrize(
    "name",
    [
        *(
            f"public/{one}.csv"
            for one in ("bending-30", "laminate", "strain-inconel718", "superalloy", "woehler-30")
        ),
        *(f"public/{one}.csv" for one in ("al2618-roughness", "three-ratios", "weld-s355-butt")),
        *(
            f"lab-files/{one}"
            for one in ("brass-german.xlsx", "steel-wire-censor.csv", "four-stress-ratios.csv")
        ),
    ],
)
def test_a_recommended_curves_headline_is_a_row_of_its_table(of_file, name):
    for result in of_file(name, "compare_models"):
        summary = result["summary"]
        (row,) = (
            one
            for one in rows(result, "design_strength")
            if f"last {formatting.cycles(one['cycles'])}" in summary
        )
        median, low, high, design = (formatting.load(row[key]) for key in ("median", "low", "high", "design"))
        assert f"of {median} {result['load_unit']} (95 % interval {low} to {high})" in summary
        assert f"for that life is {design} " in summary
        assert row["design"] <= row["percentile"] <= row["median"]
        assert all(0 < one["design"] < 1e12 for one in rows(result, "design_life"))
        assert "suits this data better" not in " ".join(result["warnings"])
        (chosen,) = (one for one in rows(result, "models") if one["verdict"])
        assert f"Recommended: {chosen['title']}" in summary


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("lab-files/four-stress-ratios.csv", "series_strength"),
        ("public/three-ratios.csv", "series_strength"),
        ("lab-files/brass-german.xlsx", "series"),
    ],
)
def test_a_comparison_ranks_as_its_table_does_with_each_series_own_curve(of_file, name, key):
    (result,) = of_file(name, "compare_series")
    ranked = sorted(rows(result, key), key=lambda row: row["median"])
    assert re.findall(r"“(.*?)”", result["summary"]) == [ranked[-1]["series"], ranked[0]["series"]]
    assert ("may be chance" in result["summary"]) == (ranked[-1]["low"] <= ranked[0]["high"])
    assert all(row["median"] is None or row["median"] > 100 for row in rows(result, "series"))
    own = [PROCEDURES[one["recommended_model"]].title for one in of_file(name, "compare_models")]
    assert [row["model"] for row in rows(result, "series_strength")] == own


def test_a_life_ratio_between_series_without_a_common_load_is_called_an_extrapolation(of_file):
    (result,) = of_file("lab-files/four-stress-ratios.csv", "series_difference")
    assert any(text.endswith("so that life ratio is an extrapolation.") for text in result["warnings"])


def test_a_treatments_effect_is_stated_once_and_its_maps_share_a_scale():
    (result,) = results(simulated_nitriding(), "compare_series")
    (gain,) = rows(result, "treatment_gain")
    assert re.findall(r"“nitrided” multiplies life by ([\d.]+)", result["summary"]) == [f"{gain['life']:.2f}"]
    maps = [chart["layers"][0] for chart in result["charts"] if chart["key"] == "life_map"]
    every = [value for layer in maps for row in layer["exponents"] for value in row]
    assert [layer["exponent_range"] for layer in maps] == [[min(every), max(every)]] * 2


def test_what_holds_for_the_median_does_not_stand_under_the_design_value(
    reference_data, store, manager, work, pages
):
    series = store((reference_data / "public/al2618-roughness.csv").read_bytes()).created_series.all()
    analysis = request_analysis(actor=manager, series=list(series), model="roughness_power_law")
    work()
    asked = {"find": "ra", "load": 80, "cycles": 1e6, "survival": 90, "confidence": 95}
    shown = pages.get(f"{analysis.get_absolute_url()}calculate/", asked)
    median, _, design = shown.context["rows"]
    assert (median["text"], median["detail"]) == ("6.30 µm", "the roughest tested")
    assert design["text"] == "1.22 µm"
    assert "will do" not in shown.text
