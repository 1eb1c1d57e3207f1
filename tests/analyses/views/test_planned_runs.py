from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from analyses.services.planning.planned_runs import plan_run
from specimens.models import PlannedRun, Series, TestRun
from specimens.services import create_record
from tests.specimens.services.test_grid import errors, filled


@pytest.fixture
def shafts(project, manager):
    fields = {"project": project, "name": "Shafts", "frequency": 50, "runout_limit": 9e6}
    return create_record(actor=manager, model=Series, fields=fields)


@pytest.fixture
def running(shafts, manager):
    started = datetime(2024, 5, 1, 12, 0, 30, tzinfo=UTC)
    return plan_run(actor=manager, series=shafts, load=300, machine="<b>Rig</b>", started_at=started)


def test_a_time_is_in_the_labs_zone_unless_the_browser_gives_its_own(pages, shafts, settings):
    settings.TIME_ZONE, url = "Europe/Berlin", f"/planned-runs/new/?series={shafts.pk}&load=1.125"
    form = pages.get(url).text
    assert 'value="1.1250"' in form
    assert "Start (Europe/Berlin)" in form
    for typed in ("2024-05-01T14:00", "2024-05-01T08:00-04:00"):
        page = pages.post(url, {"load": "312,5", "started_at": typed, "machine": "Rig"}, follow=True)
    assert {(one.load, one.started_at.hour) for one in PlannedRun.objects.running()} == {(312.5, 12)}
    assert "14:00 CEST" in page.text
    assert "Rig is also running specimen “1”" in page.text


def test_a_count_and_a_key_finish_it_with_or_without_a_script(pages, running):
    url = running.get_absolute_url()
    for sent, result in (
        ({"cycles": "1 200 000", "outcome": "failure"}, (1.2e6, "failure")),
        ({"cycles": "1.2e6f"}, (1.2e6, "failure")),
        ({"cycles": "R"}, (9e6, "runout")),
    ):
        assert pages.post(url + "finish/", {**sent, "next": "/"})["Location"] == "/"
        assert TestRun.objects.values_list("cycles", "outcome").get(archived_at=None) == result
        assert url + "reopen/" in pages.get(running.specimen.get_absolute_url()).text
        assert pages.post(url + "reopen/", {"next": "//elsewhere.example"})["Location"].startswith("/series/")


def test_a_count_in_doubt_is_kept_and_nothing_is_stored(pages, running):
    for cycles, outcome, words in (
        ("250000", "", "Did it fail"),
        ("1.2", "failure", "whole cycles"),
        ("250,000", "failure", "two ways"),
        ("-5", "runout", "greater than zero"),
    ):
        page = pages.post(running.get_absolute_url() + "finish/", {"cycles": cycles, "outcome": outcome})
        assert words in page.text
        assert f'value="{cycles}"' in page.text
    assert not TestRun.objects.exists()


def test_an_edit_leaves_the_start_as_it_was(pages, running):
    sent = {"load": "310", "started_at": "2024-05-01T12:00", "read_version": 1}
    pages.post(running.get_absolute_url() + "edit/", sent)
    assert PlannedRun.objects.values_list("load", "started_at").get() == (310, running.started_at)


def test_the_boards_show_it_at_a_constant_cost_and_a_viewer_gets_no_button(
    browser_of, viewer, manager, running
):
    series, pages = running.specimen.series, browser_of(viewer)
    addresses = ("/", series.project.get_absolute_url(), series.get_absolute_url())

    def cost(address):
        with CaptureQueriesContext(connection) as queries:
            text = pages.get(address).text
        assert "&lt;b&gt;Rig" in text
        assert "overdue" in text
        assert "/finish/" not in text
        assert "/start/" not in text
        return sum("plannedrun" in one["sql"] or "specimens_specimen" in one["sql"] for one in queries)

    before = list(map(cost, addresses))
    for start in (True, True, False):
        plan_run(actor=manager, series=series, load=280, start=start)
    assert list(map(cost, addresses)) == before
    assert "<span>3 running</span><span>1 planned</span>" in pages.get(addresses[1]).text


def test_the_grid_finishes_a_test_and_takes_rows_that_are_not_over(pages, shafts, running):
    url = f"{shafts.get_absolute_url()}grid/"
    rows = {
        0: {"label": "1", "load": "300", "cycles": "2e5", "outcome": "r"},
        1: {"label": "2", "load": "280", "cycles": "5e5", "outcome": "läuft"},
    }
    assert set(errors(pages.post(url, filled(pages.get(url), rows)))) == {(1, "cycles")}
    rows[1]["cycles"] = ""
    pages.post(url, filled(pages.get(url), rows))
    assert PlannedRun.objects.get(pk=running.pk).result == TestRun.objects.get()
    assert PlannedRun.objects.running().get().load == 280
    pages.post(url, filled(pages.get(url), {0: {"outcome": "running"}}))
    assert PlannedRun.objects.running().count() == PlannedRun.objects.count() == 2
    assert TestRun.objects.get().archived_at


def test_a_file_with_no_result_yet_is_previewed_and_stored(pages, project, work):
    file = SimpleUploadedFile("plan.csv", b"specimen,stress,cycles,status\nA1,400,,running\nA2,340,,planned")
    preview = pages.post(reverse("upload"), {"project": project.pk, "file": file}, follow=True)
    assert "1 running" in preview.text
    pages.post(reverse("import-confirm", args=[project.imports.get().pk]), {"version": 1})
    work()
    assert "not known" in pages.get(Series.objects.get().get_absolute_url()).text
    assert (PlannedRun.objects.count(), TestRun.objects.count(), project.analyses.count()) == (2, 0, 0)
