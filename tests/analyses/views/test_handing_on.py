"""Handing a curve on, from the page and over REST."""

import csv
import io

import pytest
from django.urls import reverse
from django.utils import timezone

from analyses import services
from analyses.models import Analysis
from analyses.procedures.prediction import Question
from specimens.models import Series

ENTERED = {"slope": 5, "knee_load": 200, "knee_cycles": 1e6, "survival": 0.975, "name": '=A1;=B1,"x"\t<b>'}


def page_of(analysis):
    return reverse("analysis-hand-on", args=[analysis.pk])


def rows_of(response):
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))


@pytest.fixture
def analysis(series):
    return series.project.analyses.get(model="basquin")


@pytest.fixture
def enter(api, project, work):
    def made(**options):
        order = {"model": "entered_curve", "project": project.pk, "options": ENTERED | options}
        answer = api.post("/api/v1/analyses/", order, format="json")
        work()
        return Analysis.objects.get(pk=answer.json()["id"])

    return made


def test_a_viewer_downloads_the_calculators_points(analysis, viewer, browser_of):
    pages = browser_of(viewer)
    assert page_of(analysis) in pages.get(analysis.get_absolute_url(), follow=True).text
    asked = {
        "lives": "1e9, 50000",
        "survival": 99,
        "confidence": 90,
        "measure": "range",
        "order": "load_first",
    }
    answer = pages.get(page_of(analysis), {**asked, "file": "design"})
    (heading, life), *rows = rows_of(answer)
    found = [services.predict(analysis=analysis, question=Question(None, n, 0.99, 0.9)) for n in (5e4, 1e9)]
    assert [float(load) for load, _ in rows] == pytest.approx([2 * one.value for one in found], rel=1e-8)
    assert (life, [row[1] for row in rows]) == ("Life (cycles)", ["50000", "1000000000"])
    assert heading == (
        "Stress range (MPa) | design | 99 % survival with 90 % confidence | R not stated | "
        f"{sum(one.extrapolated for one in found)} of 2 points extrapolated"
    )
    assert answer.content.isascii()
    assert "design stress range MPa R not stated survival 99 confidence 90" in answer["Content-Disposition"]


def test_rest_gives_the_same_for_a_result_with_no_stored_fit(analysis, api):
    Analysis.objects.update(fit=None)
    address = f"/api/v1/analyses/{analysis.pk}/"
    found = api.get(f"{address}curve/", {"first": 1e5, "last": 1e9, "per_decade": 1}).json()
    assert found["cycles"] == [1e5, 1e6, 1e7, 1e8, 1e9]
    for name, levels in (("median", {}), ("design", {"survival": 0.9, "confidence": 0.95})):
        each = [api.get(f"{address}predict/", {"cycles": one, **levels}).json() for one in found["cycles"]]
        assert found[name]["loads"] == pytest.approx([one["load"] for one in each], rel=1e-10)
        assert found[name]["extrapolated"] == [one["extrapolated"] for one in each]
    for query in (
        "first=1",
        "cycles=1&last=9",
        "cycles=5",
        "stress_ratio=0",
        "ra=1",
        "lives=1",
        "survival=90",
    ):
        assert api.get(f"{address}curve/?{query}").status_code == 400, query
    assert api.get(f"{address}curve/pdf/").status_code == 404


@pytest.mark.one_database
def test_every_file_says_simulated_outdated_and_archived(series, manager, work, api):
    Series.objects.update(simulated=True)
    made = services.request_analysis(actor=manager, series=[Series.objects.get()], model="weld_class")
    work()
    Series.objects.update(data_version=99)
    Analysis.objects.update(archived_at=timezone.now())
    for file in ("table", "median", "design", "pylife", "py-fatigue"):
        answer = api.get(f"/api/v1/analyses/{made.pk}/curve/{file}/")
        assert "(simulated outdated archived)" in answer["Content-Disposition"]
        assert all(mark in answer.text.lower() for mark in ("simulated", "outdated", "archived")), file


def test_a_maximum_with_no_ratio_is_named_and_never_converted(enter, pages, api):
    entered = enter(load_quantity="stress_maximum")
    page = pages.get(page_of(entered))
    assert [value for value, _ in page.context["form"].fields["measure"].choices] == ["maximum"]
    assert ("Maximum stress (MPa), R not stated" in page.text, "<b>" in page.text) == (True, False)
    assert page.context["libraries"] == []
    for ending, words in (
        ("?measure=range", "stress ratio"),
        ("pylife/", "no constants"),
        ("median/", "no median"),
    ):
        answer = api.get(f"/api/v1/analyses/{entered.pk}/curve/{ending}")
        assert (answer.status_code, words in answer.text) == (400, True)


def test_the_full_table_converts_a_maximum_and_keeps_a_name_as_text(enter, pages):
    entered = enter(load_quantity="force_maximum", stress_ratio=0.2)
    answer = pages.get(page_of(entered), {"lives": "31250 1e6 1e7", "file": "table"})
    heading, *rows = rows_of(answer)
    assert heading[1] == "Force amplitude (kN) | design | 97.5 % survival with no confidence bound | R = 0.2"
    assert [float(row[1]) for row in rows] == pytest.approx([160, 80, 80])
    assert (rows[0][-1].startswith("From “"), ";" in answer.text, "\t" in answer.text) == (True, False, False)


def test_the_page_keeps_what_was_typed_and_names_the_fault(enter, pages):
    address = page_of(enter(load_quantity="stress_range"))
    for asked, words in (
        ({"lives": "10,000 20,000"}, "one life or two"),
        ({"lives": "10.000; 20.000"}, "is not a life"),
        ({"lives": "1e4, 1e400"}, "A life"),
        ({"first": "1e6", "last": "1e4"}, "longer than the first"),
        ({"first": "1e6"}, "Enter a life"),
        ({"survival": "99"}, "entered for a survival of 97.5"),
    ):
        page = pages.get(address, {**asked, "file": "design"})
        assert words in page.text
        assert all(f'value="{typed}"' in page.text for typed in asked.values())


def test_a_result_without_a_curve_is_refused(analysis, pages, api):
    Analysis.objects.update(model="staircase")
    assert "no curve to hand on" in api.get(f"/api/v1/analyses/{analysis.pk}/curve/").text
    page = pages.get(page_of(analysis), follow=True)
    assert ("no curve to hand on" in page.text, page_of(analysis) in page.text) == (True, False)
