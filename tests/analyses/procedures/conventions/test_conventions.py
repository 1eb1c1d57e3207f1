import json

import pytest

from analyses.procedures.catalog import PROCEDURES
from analyses.results import formatting
from analyses.results.inputs import combine
from analyses.services import request_analysis
from analyses.services.load_histories import store_history
from models_engine import FitError, compare_models
from striation.cli import main
from tests.analyses.procedures.damage.test_damage import run, series
from tests.models_engine.conventions.constructed import pairs

RUNS = pairs()
# By the prediction bound: t(0.95; 9) is 1.8331, and s is 0.1·√(10/9).
STRENGTH = 120 * 10 ** (-1.8331 * 1.1**0.5 * (0.1 / 9) ** 0.5 / 3)


def selected(model, share=1.0, quantity="stress_range", runs=RUNS, **fields):
    """The runs, with each load as this share of its range."""
    part = series((share * runs["stress"]).tolist(), runs["cycles"].tolist(), quantity=quantity, **fields)
    return PROCEDURES[model].select(combine([part]))


def by_key(items):
    return {one["key"]: one for one in items}


@pytest.mark.parametrize(
    ("quantity", "share", "ratio", "factor"),
    [("stress_amplitude", 0.5, -1, "2"), ("stress_maximum", 2, 0.5, "0.5")],
)
def test_a_weld_is_classed_in_ranges_and_says_so(quantity, share, ratio, factor):
    result = run("weld_class", selected("weld_class", share, quantity, stress_ratio=ratio))
    said = " ".join(result["warnings"])
    assert result["parameters"]["characteristic_strength"] == pytest.approx(STRENGTH, rel=1e-5)
    assert result["load_quantity"] == "stress_range"
    assert f"multiplied by {factor}," in said
    assert ("into compression" in said) == (ratio < 0)


@pytest.mark.parametrize(
    ("quantity", "ratio", "remedy"),
    [
        ("force_range", 0.1, "nominal stress"),
        ("stress_maximum", None, "stress ratio"),
        ("stress_maximum", 10, "below 1"),
    ],
)
def test_loads_that_give_no_stress_range_are_refused(quantity, ratio, remedy):
    inputs = selected("weld_class", quantity=quantity, stress_ratio=ratio)
    with pytest.raises(FitError, match=remedy):
        run("weld_class", inputs)


def test_the_chart_draws_the_three_lines_through_their_strengths():
    result = run("weld_class", selected("weld_class"), rule="prediction")
    strengths = {"Mean line": 120, "Characteristic line": STRENGTH, "Class 100": 100}
    lines = [one for one in result["charts"][0]["layers"] if one["name"] in strengths]
    assert {one["name"] for one in lines} == set(strengths)
    for one in lines:
        at_the_class = [load * (life / 2e6) ** (1 / 3) for life, load in zip(one["x"], one["y"], strict=True)]
        assert at_the_class == pytest.approx([strengths[one["name"]]] * 2, rel=1e-5)
    assert f"{STRENGTH:.4g} MPa, which gives class 100" in result["summary"]


def test_a_weak_weld_on_one_level_has_no_class_and_no_default_beside_it():
    result = run("weld_class", selected("weld_class", runs=pairs(30, loads=[50.0] * 2)))
    assert (result["key_figures"][0]["text"], result["key_figures"][0]["value"]) == ("none", None)
    assert "gives no class" in result["summary"]
    assert "can show no" in result["headline"]
    assert "one load level" in by_key(result["tables"])["beside_default"]["note"]


def test_the_pearl_string_stands_beside_the_recommended_curve():
    result = run("pearl_string", selected("pearl_string"), survival=0.95)
    default = compare_models(**RUNS, seed=1).curve.strength(1e6, 0.95, 0.95)
    figures = by_key(result["key_figures"])
    assert list(figures) == ["design_strength", "median_strength", "slope", "T_N"]
    assert f"gives {formatting.load(default)} MPa at R95/C95 for 10⁶ cycles" in result["headline"]
    assert by_key(result["tables"])["beside_default"]["rows"][1] == pytest.approx(
        ["R95/C95", figures["design_strength"]["value"], default]
    )


@pytest.mark.one_database
def test_a_weld_in_amplitudes_predicts_and_sums_damage_in_ranges(store, manager, project, api, work):
    lines = [f"{load / 2},{life:.0f}" for load, life in zip(RUNS["stress"], RUNS["cycles"], strict=True)]
    made = store("\n".join(["stress,cycles", *lines]).encode()).created_series.get()
    weld = request_analysis(actor=manager, series=[made], model="weld_class")
    signal = b"stress (MPa)\n-120\n120\n-120\n120\n-120"
    history = store_history(actor=manager, project=project, file_name="simulated.csv", content=signal)
    damage = request_analysis(actor=manager, model="history_damage", load_history=history, curve=weld)
    work()
    answer = api.post(f"/api/v1/analyses/{weld.pk}/predict/", {"load": 240}).json()
    assert (answer["load_quantity"], answer["cycles"]) == ("stress_range", pytest.approx(250_000, rel=1e-5))
    damage.refresh_from_db()
    assert damage.result["statistics"]["repeats_to_failure"] == pytest.approx(250_000 / 2, rel=1e-5)
    assert any("not the class's" in one for one in damage.result["warnings"])


def test_the_limit_after_iso_12107_is_at_the_levels_that_were_asked_for(reference_data, capsys):
    options = ["--option", "survival=0.99", "--option", "confidence=0.9"]
    main(
        ["fit", str(reference_data / "public/gear-staircase.csv"), "--model", "staircase", "--json", *options]
    )
    (result,) = json.loads(capsys.readouterr().out)["results"]
    limit, figures = 36.786 - 3.972 * 1.7662, by_key(result["key_figures"])
    assert result["statistics"]["iso_12107_lower_limit"] == pytest.approx(limit, abs=2e-3)
    assert figures["iso_12107_lower_limit"]["value"] == pytest.approx(limit, abs=2e-3)
    assert f"R99/C90 lower limit after ISO 12107 is {limit:.4g} kN" in result["summary"]
    assert result["key_figures"][0]["key"] == "design_strength"
    assert figures["design_strength"]["value"] < limit


def test_the_reason_stands_in_place_of_that_limit(reference_data, capsys):
    main(["fit", str(reference_data / "public/woehler-30.csv"), "--model", "staircase", "--json"])
    (result,) = json.loads(capsys.readouterr().out)["results"]
    assert "iso_12107_lower_limit" not in result["statistics"]
    limit, scatter = result["parameters"].values()
    shown = by_key(result["key_figures"])["estimate"]["value"]
    assert shown == pytest.approx(limit * 10 ** (-1.28155 * scatter))
    assert "up-and-down rule" in by_key(result["tables"])["lower_limits"]["note"]
