"""The curves, series and models that the form offers."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.services import create_project
from analyses.examples.catalog import paper_table
from analyses.models import Analysis
from analyses.services import request_analysis
from models_engine import MODELS
from specimens.models import Series, TestRun
from specimens.services import create_record, update_record
from tests.analyses.forms.new_analysis.page import Page

pytestmark = pytest.mark.one_database


def test_each_current_curve_is_offered_once(pages, manager, series, history, history_of, store, tidy, work):
    first = series.analyses.get()
    request_analysis(actor=manager, series=[series], options={"method": "mle"})
    page = Page(pages, load_history=history.pk)
    assert page.curves == ["results: Basquin line (being fitted)"]
    assert page.run().curve.is_active
    work()
    runs = list(TestRun.objects.values_list("pk", flat=True))
    for picked in (runs[1:], runs[1:], runs[2:]):
        request_analysis(actor=manager, runs=picked)
    update_record(actor=manager, record=TestRun.objects.first(), changes={"cycles": 5e4})
    labels = Page(pages, load_history=history.pk).curves
    assert labels[0] == "results: Basquin line (outdated)"
    assert len(set(labels)) == len(labels) == 3
    assert "results: Basquin line (outdated, superseded)" in Page(pages, curve=first.pk).curves
    force = history_of(b"force (kN)\n1\n-2\n3\n-1")
    assert Page(pages, load_history=force.pk).curves == []


def test_an_earlier_release_s_curve_does_not_promise_the_model_that_it_recommended(pages, series, history):
    curve = series.analyses.get()
    earlier = {"model": "compare_models", "result": {**curve.result, "recommended_model": "knee"}}
    Analysis.objects.filter(pk=curve.pk).update(**earlier)
    assert Page(pages, load_history=history.pk).curves == [f"results: {MODELS['knee'].title}, recommended"]
    Analysis.objects.filter(pk=curve.pk).update(software_version="1.0.0")
    assert Page(pages, load_history=history.pk).curves == [
        "results: the recommended model (from release 1.0.0, will be refitted)"
    ]


def test_a_result_that_cannot_predict_is_not_offered(pages, series, history):
    curve = series.analyses.get()
    Analysis.objects.filter(pk=curve.pk).update(result={**curve.result, "covariates": None})
    assert Page(pages, load_history=history.pk).curves == []


def test_other_projects_show_only_to_their_members(browser_of, manager, editor, series, history):
    other = create_project(actor=manager, fields={"name": "Gears"})
    Analysis.objects.filter(dashboard_of=series).update(project=other)
    assert Page(browser_of(editor), load_history=history.pk).curves == []
    page = Page(browser_of(manager), load_history=history.pk)
    assert (page.curves, page["curve"]) == (["Gears › results: Basquin line"], "")
    foreign = create_record(actor=manager, model=Series, fields={"project": other, "name": "Teeth"})
    both = [str(series.pk), str(foreign.pk)]
    assert Page(browser_of(manager), series=both).choose().values["series"] == both
    assert browser_of(editor).get("/analyses/new/", {"series": both}).status_code == 404


def test_the_model_suits_the_data(pages, project, series, cracks, store):
    blocks = store(paper_table("jabur-two-step.csv")).created_series.get()
    page = Page(pages, project=project.pk)
    for ticked, model, group in (
        ([cracks], "crack_rates", "Crack growth"),
        ([series], "basquin", "One series"),
        ([blocks], "block_life", "Variable loading"),
    ):
        page.choose(series=[one.pk for one in ticked])
        elsewhere = [] if cracks in ticked else ["A curve from elsewhere"]
        assert (page.context["procedure"].name, list(page.context["suiting"])) == (model, [group, *elsewhere])
    assert Page(pages, series=blocks.pk).run().curve.dashboard_of == series
    assert "needs crack-length readings" in Page(pages, series=series.pk, model="paris").text


def test_series_keep_the_order_in_which_they_were_chosen(pages, series, cracks):
    assert Page(pages, series=[series.pk, cracks.pk]).choose().context["series"] == [series, cracks]


def test_a_viewer_can_look_but_not_run(browser_of, viewer, series):
    page = Page(browser_of(viewer), series=series.pk).choose(model="knee")
    assert ('id="run"' in page.text, "needs the editor role" in page.text) == (False, True)
    assert page.client.post(page.action, page.values).status_code == 403


def test_queries_do_not_grow_with_the_rows(pages, project, series, history, store, tidy):
    def count():
        with CaptureQueriesContext(connection) as queries:
            ticked = list(project.series.values_list("pk", flat=True))
            Page(pages, load_history=history.pk, series=ticked)
        return len(queries)

    few = count()
    for name in (b"B", b"C"):
        store(tidy.replace(b"\nA", b"\n" + name))
    assert count() == few
