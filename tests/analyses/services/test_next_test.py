"""The next test of a stored series, on its page and over REST. All runs are simulated."""

import html

import numpy as np
import pytest
from scipy import stats

from analyses.examples.catalog import paper_table
from analyses.models import Analysis
from analyses.results import formatting
from analyses.services import request_analysis
from analyses.services.planning.planned_runs import finish_run, plan_run
from analyses.services.planning.plans import change_plan, create_plan
from models_engine.planning import next_load
from specimens.models import Series, TestRun
from specimens.services import archive_record, create_record, update_record

STRENGTH = {"kind": "strength", "life": 3e5, "specimens": 14, "guess_strength": 300, "guess_life": 3e5}


@pytest.fixture
def asked(api):
    def ask(series, **query):
        answer = api.get(f"/api/v1/series/{series.pk}/next-test/", query)
        assert answer.status_code == 200, answer.text
        return answer.json()

    return ask


def card(client, series):
    return html.unescape(client.get(f"/series/{series.pk}/next-test/").text)


def new_series(project, **fields):
    fields = {"project": project, "name": "Pins", "simulated": True, "runout_limit": 1e7, **fields}
    return create_record(actor=None, model=Series, fields=fields)


def finish(series, load, cycles, outcome):
    finish_run(
        actor=None, planned=plan_run(actor=None, series=series, load=load), outcome=outcome, cycles=cycles
    )


def test_any_series_has_a_next_load_from_the_runs_that_count(series, asked, manager, browser_of, viewer):
    left_out = {"excluded": True, "exclusion_reason": "Bent"}
    update_record(actor=manager, record=TestRun.objects.get(specimen__label="A1"), changes=left_out)
    plan_run(actor=manager, series=series, load=400)
    runs = TestRun.objects.filter(excluded=False).order_by("sequence")
    expected = next_load(
        stress=[run.load for run in runs],
        cycles=[run.cycles for run in runs],
        runout=[run.outcome == "runout" for run in runs],
        pending=[400],
        unit="MPa",
    )
    found = asked(series)
    assert (found["load"], found["reason"], found["goal"]["met"]) == (expected.load, expected.reason, None)
    assert 301 <= asked(series, lowest=301, highest=305)["load"] <= 305
    shown = card(browser_of(viewer), series)
    assert expected.reason in shown
    assert "<a " not in shown
    assert f"load={expected.load}" in card(browser_of(manager), series)


def test_the_goal_is_judged_by_the_bound_on_the_page_and_never_by_a_stale_one(
    project, store, asked, manager, work, api
):
    loads = np.repeat([380.0, 330.0, 290.0, 250.0], 3)
    lives = np.round(10 ** (25.3 - 8 * np.log10(loads) + np.random.default_rng(1).normal(0, 0.12, 12)))
    rows = "".join(f"{load},{life:.0f},failure\n" for load, life in zip(loads, lives, strict=True))
    series = store(f"stress,cycles,outcome\n{rows}".encode()).created_series.get()
    plan = create_plan(
        actor=manager, series=series, fields={**STRENGTH, "margin": 0.1}, conditions={"runout_limit": 1e7}
    )
    Analysis.objects.filter(model="compare_models").delete()  # The closed form below is Basquin's.
    work()
    # The strength at which the one-sided tolerance bound of least squares gives the goal's life.
    x, y = np.log10(loads), np.log10(lives)
    line, grid = stats.linregress(x, y), np.linspace(2.3, 2.6, 601)
    scatter = np.std(y - line.intercept - line.slope * x, ddof=2)
    root = np.sqrt(1 / 12 + (grid - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2))
    low = line.intercept + line.slope * grid - scatter * root * stats.nct.ppf(0.95, 10, 1.28155 / root)
    bound = 10 ** np.interp(-np.log10(3e5), -low, grid)

    goal = asked(series)["goal"]
    assert goal["met"] is True
    assert f"is {formatting.load(bound)} MPa" in goal["sentence"]
    change_plan(actor=manager, record=plan, changes={"margin": 0.01, "specimens": 12})
    assert asked(series)["goal"]["met"] is False
    assert "12 of 12 are tested" in asked(series)["warnings"][-1]

    change_plan(actor=manager, record=plan, changes={"margin": 0.1})
    update_record(actor=manager, record=TestRun.objects.first(), changes={"cycles": 900})
    assert asked(series)["goal"]["met"] is None
    request_analysis(actor=manager, series=[series])
    assert "as soon as the fit is done" in asked(series)["goal"]["sentence"]
    work()
    assert asked(series)["goal"]["met"] is False


def test_with_no_plan_the_aim_is_that_of_the_result_shown(series, asked, manager):
    assert "the whole S-N curve" in asked(series)["reason"]
    request_analysis(actor=manager, series=[series], model="staircase", check_first=False)
    assert "the strength at the run-out limit" in asked(series)["reason"]


def test_a_plan_gives_the_first_load_and_its_hours(project, asked, api):
    series = new_series(project, frequency=20)
    assert asked(series)["load"] is None
    plan = create_plan(actor=None, series=series, fields=STRENGTH)
    found, listed = asked(series), api.get(f"/api/v1/plans/{plan.pk}/outlook/").json()["tests"]
    assert found["load"] == listed[0]["load"]
    assert asked(series, highest=305)["load"] <= 305 < found["load"]
    assert found["expected_hours"] == pytest.approx(found["expected_cycles"] / 20 / 3600)
    assert (found["goal"]["met"], found["simulated"]) == (False, True)
    plan_run(actor=None, series=series, load=found["load"])
    assert asked(series)["load"] == listed[1]["load"]


@pytest.mark.parametrize(
    ("load", "cycles", "outcome", "met", "words"),
    [
        (200, 4e5, "runout", True, "2 parts reached 3.78 × 10⁵ cycles, which shows R90/C95 at 10⁵ cycles"),
        (200, 4e5, "failure", True, "Weibull shape is 2 or more"),
        (200, 3e5, "runout", False, "1 of 2 parts"),
        (180, 4e5, "runout", False, "1 of 2 parts"),
        (200, 3e5, "failure", False, "not passed"),
        (210, 4e5, "runout", True, "2 parts reached"),
    ],
)
def test_a_test_with_no_failures_counts_only_parts_that_bore_enough(
    project, asked, load, cycles, outcome, met, words
):
    # Two parts of shape 2 must run √(ln 0.05 / ln 0.9 / 2) = 3.771 times the life.
    series = new_series(project)
    create_plan(
        actor=None, series=series, fields={"kind": "no_failures", "life": 1e5, "load": 200, "specimens": 2}
    )
    finish(series, 200, 3.78e5, "runout")
    finish(series, load, cycles, outcome)
    found = asked(series)
    assert found["goal"]["met"] is met
    assert words in found["goal"]["sentence"].replace("\u202f", " ")
    assert found["load"] == (200 if "1 of 2" in words else None)


def test_a_test_with_no_failures_is_not_passed_by_picking_its_parts(project, asked):
    series = new_series(project)
    create_plan(
        actor=None, series=series, fields={"kind": "no_failures", "life": 1e5, "load": 200, "specimens": 2}
    )
    for run in [(205, 2e4, "failure"), (205, 4e5, "runout"), (205, 4e5, "runout"), (200, 4e5, "runout")]:
        finish(series, *run)
    goal = asked(series)["goal"]
    assert (goal["met"], "1 of 2" in goal["sentence"], "failed sooner" in goal["sentence"]) == (
        False,
        True,
        True,
    )

    run_on = plan_run(actor=None, series=series, load=200, specimen=TestRun.objects.get(load=200).specimen)
    finish_run(actor=None, planned=run_on, outcome="failure", cycles=5e4)
    assert asked(series)["load"] == 200
    finish(series, 200, 1e3, "failure")
    TestRun.objects.filter(cycles=1e3).update(excluded=True, exclusion_reason="Bent")
    last = plan_run(actor=None, series=series, load=200)
    assert asked(series)["load"] is None
    finish_run(actor=None, planned=last, outcome="runout")
    goal = asked(series)["goal"]
    assert (goal["met"], "1 excluded run that failed" in goal["sentence"].replace("\u00a0", " ")) == (
        True,
        True,
    )


@pytest.mark.parametrize("limit", [None, 2e5])
def test_a_plan_that_no_longer_suits_the_runout_limit_still_gets_a_load(project, asked, limit):
    series = new_series(project)
    create_plan(actor=None, series=series, fields=STRENGTH)
    update_record(actor=None, record=series, changes={"runout_limit": limit})
    found = asked(series)
    assert 280 < found["load"] < 340
    assert "no longer suit" in found["warnings"][-1]


def test_it_says_why_there_is_no_load(project, store, asked, api, pages, manager):
    blocks = store(paper_table("jabur-two-step.csv")).created_series.get()
    assert (asked(blocks)["load"], "block or crack" in asked(blocks)["reason"]) == (None, True)
    assert "states no loads" in asked(new_series(project, without_load=True))["reason"]
    for query in ({"lowest": 5, "highest": 4}, {"lowest": "nan"}, {"lowset": 1}):
        assert api.get(f"/api/v1/series/{blocks.pk}/next-test/", query).status_code in (400, 422)
    archive_record(actor=manager, record=blocks)
    assert api.get(f"/api/v1/series/{blocks.pk}/next-test/").status_code == 409
    assert "next-test" not in pages.get(blocks.get_absolute_url()).text


def test_the_feed_brings_plans_and_planned_runs_only_when_asked(project, api):
    series = new_series(project)
    create_plan(actor=None, series=series, fields=STRENGTH)
    plan_run(actor=None, series=series, load=300)

    def kinds(**query):
        return [one["kind"] for one in api.get("/api/v1/changes/", query).json()["results"]]

    assert kinds(kind=["plan", "planned-run", "report", "attachment"]) == ["plan", "planned-run"]
    assert kinds() == ["project", "series", "specimen"]
    assert api.get("/api/v1/changes/", {"kind": "run"}).status_code == 400
