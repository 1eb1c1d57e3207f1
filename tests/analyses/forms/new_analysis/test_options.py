"""Which fields the form has, what it remembers, and what it stores."""

import pytest

from analyses.forms.new_analysis.page_options import page_options
from analyses.models import Analysis
from analyses.procedures import data_facts
from analyses.procedures.catalog import PROCEDURES
from analyses.procedures.covariates import CURVE_COVARIATES
from analyses.services import request_analysis
from models_engine import When
from tests.analyses.forms.new_analysis.page import Page

pytestmark = pytest.mark.one_database


def test_typing_outlives_ticks_models_and_errors(pages, series, cracks):
    page = Page(pages, series=series.pk, model="basquin")
    page.choose(survival="99.9", method="mle", leave_one_out="on", series=[series.pk, cracks.pk])
    assert page.run() is None
    assert "takes one series" in page.form.data_errors["series"]
    for model in (name for name, one in PROCEDURES.items() if not one.is_entered):
        page.choose(model=model)
        assert page.values.get("survival", ["99.9"]) == ["99.9"], model
    assert page.choose(model="staircase")["method"] == "auto"
    page.choose(model="basquin", series=[series.pk])
    assert page.form.fold_is_open
    stored = page.run().options
    assert (stored["survival"], stored["method"], stored["leave_one_out"]) == (0.999, "mle", True)


def test_a_default_or_a_namesake_is_no_choice_in_another_model(pages, cracks):
    page = Page(pages, series=cracks.pk, model="nisitani")
    assert page["points"] == "5"
    page.choose(model="paris", final_length="1.5", initial_length="10")
    assert (page["points"], page["final_length"], page["initial_length"]) == ("7", "", "10")


def test_paris_asks_for_what_its_geometry_needs_and_nothing_hidden_acts(pages, cracks):
    page = Page(pages, series=cracks.pk, model="paris")
    assert (page.front, page.form.fold_is_open) == (["geometry", "stress_range", "width"], False)
    assert page.run() is None
    assert page.form.errors == {
        "stress_range": ["“Stress range” is required."],
        "width": ["“Width W” is required."],
    }
    page.choose(geometry="compact_tension", stress_range="48")
    assert page.front == ["geometry", "force_range", "width", "thickness"]
    page.choose(geometry="centre_crack", force_range="5", thickness="3")
    assert page.run(width="20") is None
    assert "the specimen ends" in page.form.errors["width"][0]
    assert page.run(width="152.4", min_delta_k="9", max_delta_k="8") is None
    assert page.form.errors == {"min_delta_k": ["“Lowest ΔK to fit” must be below “Highest ΔK to fit”."]}
    stored = page.run(min_delta_k="", max_delta_k="").options
    assert (stored["stress_range"], stored["force_range"], stored["thickness"]) == (48, None, None)


def test_a_field_that_the_page_did_not_show_stops_the_run(pages, series, history):
    page = Page(pages, load_history=history.pk)
    assert page.run(design_curve="design") is None
    assert "has changed" in page.text
    assert page.run().options["confidence"] == 0.95


def test_the_damage_form_follows_its_choices(pages, series, history, history_of):
    page = Page(pages, load_history=history.pk)
    assert page.front == ["scale", "mean_stress", "design_curve"]
    assert {"residue", "ra", "walker_exponent", "survival"} & set(page.values) == {"residue"}
    page.choose(mean_stress="walker", design_curve="design", curve="fit")
    assert (page["survival"], page["confidence"], page["curve_model"]) == ("90", "95", "compare_models")
    assert "walker_exponent" in page.front
    assert "ra" in page.choose(curve_model="roughness_power_law", series=[series.pk], survival="99").front
    page.choose(curve=series.analyses.get().pk, ra="3", mean_stress="none", design_curve="median")
    analysis = page.run()
    assert [analysis.options[name] for name in ("ra", "survival", "confidence")] == [None, 0.5, None]
    assert analysis.chosen_series() == []
    spectrum = history_of(b"range (MPa),mean (MPa),count\n400,0,10\n300,0,200\n200,0,3000")
    assert "residue" not in page.choose(load_history=spectrum.pk).values


@pytest.mark.parametrize(
    ("posted", "levels"),
    [
        ({"survival": "0.5", "confidence": ""}, (0.5, None)),
        ({"survival": "0.9"}, (0.9, None)),
        ({"survival": "0.99", "confidence": "0.9"}, (0.99, 0.9)),
        ({"confidence": "0.95"}, (0.5, 0.95)),
        ({"design_curve": "design"}, (0.9, 0.95)),
        ({"design_curve": "median", "survival": "99"}, (0.5, None)),
    ],
)
def test_a_post_of_options_alone_keeps_its_meaning_and_so_does_its_copy(
    pages, series, history, posted, levels
):
    query = f"load_history={history.pk}&curve={series.analyses.get().pk}&model=history_damage"
    assert pages.post(f"/analyses/new/?{query}", posted).status_code == 302
    first = Analysis.objects.first()
    assert (first.options["survival"], first.options["confidence"]) == levels
    again = Page(pages, like=first.pk).run()
    assert (again != first, again.options, again.curve) == (True, first.options, first.curve)


def test_a_stored_sequence_keeps_its_line_breaks_as_semicolons(pages, manager, series):
    options = {"blocks": "300 x 1000\n250"}
    earlier = request_analysis(actor=manager, series=[series], model="block_life", options=options)
    page = Page(pages, like=earlier.pk)
    assert (page["blocks"], page["curve_model"]) == ("300 x 1000; 250", "basquin")


def test_a_damaged_form_is_refused(pages, series):
    for memory in ("", "[]", '{"typed": 1}'):
        assert pages.post("/analyses/new/", {"series": series.pk, "memory": memory}).status_code == 400


def test_every_condition_names_something_that_exists():
    facts = [one for one in vars(data_facts).values() if isinstance(one, When)]
    facts += map(data_facts.curve_has, CURVE_COVARIATES.values())
    options = [option for procedure in PROCEDURES.values() for option in page_options(procedure)]
    for option in options:
        assert option.percent == (option.name in ("survival", "confidence"))
        for when in (*option.only_when, option.required, option.up_front):
            if isinstance(when, When) and when not in facts:
                assert any(one.name == when.name and set(when.values) <= set(one.choices) for one in options)
