import importlib
from datetime import timedelta
from pathlib import Path

import pytest
from django.apps import apps
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.services import archive_project, create_project, update_project
from analyses.services import change_run
from analyses.services.load_histories import store_history
from analyses.services.uploads.undoing import undo_import
from specimens.models import Material, Series, Step, TestRun
from specimens.services import archive_record, create_record, grid, update_record
from specimens.services.activity import activity

MORE = b"specimen,stress,cycles,outcome\nC,350,50000,failure\nD,350,60000,failure\n"


def run_of(label):
    return TestRun.objects.get(specimen__label=label)


def told(feed):
    return [(str(entry), entry.why) for entry in feed]


@pytest.fixture(autouse=True)
def _patient_with_a_busy_machine(monkeypatch):
    monkeypatch.setattr("specimens.services.activity.noting._PAUSE", timedelta(seconds=30))


@pytest.fixture
def story(series, project, store, manager, editor):
    update_record(actor=editor, record=run_of("A1"), changes={"cycles": 22000.0}, reason="Misread")
    change_run(actor=editor, record=run_of("A2"), changes={"excluded": True, "exclusion_reason": "Slipped"})
    change_run(actor=manager, record=run_of("A2"), changes={"excluded": False})
    undo_import(actor=editor, upload=store(MORE, "more.csv", target_series=series))
    archive_record(actor=manager, record=run_of("A3").specimen, reason="Bent")
    steel = create_record(actor=manager, model=Material, fields={"name": "C45"})
    update_record(actor=manager, record=series, changes={"material": steel})
    archive_record(actor=manager, record=series, reason="Wrong batch")
    archive_record(actor=editor, record=series, archived=False)
    store_history(actor=manager, project=project, file_name="road.csv", content=b"1\n2")
    update_project(actor=manager, record=project, changes={"name": "Axles"}, reason="Renamed")
    archive_project(actor=manager, record=project, reason="Done")


def test_a_project_tells_all_that_happened_below_it(story, project, series, viewer):
    feed = activity(viewer, project=project)
    assert told(feed) == [
        ("manager archived the project", "Done"),
        ("manager changed the project", "Renamed"),
        ("manager added 1 load history", "Uploaded as road.csv"),
        ("editor restored the series results", ""),
        ("manager archived the series results", "Wrong batch"),
        ("manager changed the series results", ""),
        ("manager archived 1 specimen in results", "Bent"),
        ("editor undid the import of more.csv and archived 2 runs in results", ""),
        ("manager imported more.csv and stored 2 runs in results (since undone)", ""),
        ("manager included 1 run in results", "Taken back into the fit"),
        ("editor excluded 1 run in results", "Slipped"),
        ("editor corrected 1 run in results", "Misread"),
        ("manager imported results.csv and stored 12 runs in results", ""),
        ("manager created the project", ""),
    ]
    items = [item for entry in feed for item in entry.items]
    assert [(one["title"], one["before"], one["after"]) for item in items for one in item.fields] == [
        ("Name", "Shafts", "Axles"),
        ("Material", "empty", "C45"),
        ("Cycles", "21\u202f000", "22\u202f000"),
    ]
    assert items[-3].text == "400 MPa, 34\u202f000 cycles, failure; had been excluded: Slipped"
    assert (items[-1].name, items[-1].url) == ("A1", run_of("A1").get_absolute_url())
    own = told(activity(viewer, series=series))
    assert (len(own), own[-1][0]) == (10, "manager imported results.csv and stored 12 runs")


def test_the_history_of_an_earlier_release_gives_the_same_feed(story, project, series, viewer):
    def feeds():
        both = (activity(viewer, project=project), activity(viewer, series=series))
        return [(str(entry), entry.why, entry.items, entry.more) for feed in both for entry in feed]

    noted = feeds()
    Step.objects.all().delete()
    (file,) = Path(apps.get_app_config("specimens").path).glob("migrations/000*_steps.py")
    importlib.import_module(f"specimens.migrations.{file.stem}").note_earlier_steps(apps, None)
    assert feeds() == noted


def test_an_import_of_several_series_is_one_entry(store, project, viewer):
    store(b"series,stress,cycles,outcome\nX,400,21000,failure\nX,300,90000,failure\nY,350,5e4,failure\n")
    assert str(activity(viewer).entries[0]) == "manager imported results.csv and stored 3 runs in 2 series"
    (own,) = activity(viewer, series=Series.objects.get(name="X"))
    assert str(own) == "manager imported results.csv and stored 2 runs"


def test_a_saved_grid_is_one_entry_with_a_count_and_the_first_few(series, editor):
    blank = dict.fromkeys(grid.COLUMNS, "")
    rows = [
        grid.Row({**blank, "label": f"N{n}", "load": "300", "cycles": "9", "outcome": "f"}) for n in range(7)
    ]
    rows.append(grid.Row.of(run_of("A1")))
    rows[-1].cells["load"] = "410"
    grid.save_rows(actor=editor, series=series, rows=rows, load_quantity=series.load_quantity, reason="Log")
    entry, _ = activity(editor, series=series)
    assert str(entry) == "editor added 7 specimens, entered 7 runs and corrected 1 run"
    assert ([item.name for item in entry.items], entry.more) == (["N0", "N1", "N2", "N3", "N4"], 3)


def test_a_submission_over_rest_is_one_entry_and_a_refused_one_is_none(api, project, manager):
    def submit(cycles):
        run = {"external_id": "r", "load": 300, "cycles": cycles, "outcome": "failure"}
        specimens = [{"external_id": "s", "label": "S", "runs": [run]}]
        body = {"project": project.pk, "external_id": "s", "name": "Bolts", "specimens": specimens}
        return api.post("/api/v1/series/submit/", body).status_code

    assert (submit(None), submit(1e5)) == (400, 201)
    entry, _ = activity(manager, project=project)
    assert str(entry) == "manager created the series, added 1 specimen and entered 1 run in Bolts"


def test_another_person_reason_or_time_is_another_entry(series, manager, editor):
    def correct(label, actor, reason):
        update_record(actor=actor, record=run_of(label), changes={"cycles": 5.0}, reason=reason)

    for one in (("A1", editor, "x"), ("A2", editor, "x"), ("A3", editor, "y"), ("A4", manager, "y")):
        correct(*one)
    Step.objects.update(at=F("at") - timedelta(minutes=1))
    correct("A5", manager, "y")
    assert [len(entry.items) for entry in activity(editor, series=series)] == [1, 1, 1, 2, 0]


def test_pages_neither_overlap_nor_skip_even_at_one_instant(story, viewer):
    Step.objects.update(at=timezone.now())
    paged, feed = [], None
    while feed is None or feed.older:
        feed = activity(viewer, limit=3, before=feed and feed.older)
        paged += told(feed)
    assert paged == told(activity(viewer))
    assert not activity(viewer, since=timezone.now())


def test_nothing_of_other_projects_is_shown(story, project, series, outsider):
    own = create_project(actor=outsider, fields={"name": "Mine"})
    assert [(str(one), one.project) for one in activity(outsider)] == [("outsider created the project", own)]
    assert not activity(outsider, project=project)
    assert not activity(outsider, series=series)


def test_queries_do_not_grow_with_the_entries(story, viewer, editor, store):
    def count():
        with CaptureQueriesContext(connection) as queries:
            activity(viewer, limit=50)
        return len(queries)

    few = count()
    for run in TestRun.objects.filter(archived_at=None):
        update_record(actor=editor, record=run, changes={"cycles": 7.0}, reason=str(run.pk))
    assert count() == few


def test_the_pages_show_the_feed_and_the_versions(series, project, manager, pages):
    for number in range(21):
        update_record(actor=manager, record=series, changes={"notes": f"<b>{number}"}, reason="<i>why")
    for record in (project, series):
        address = f"{record.get_absolute_url()}history/"
        page = pages.get(address)
        assert ("&lt;b&gt;20" in page.text, "<i>" in page.text, "results.csv" in page.text) == (
            True,
            False,
            False,
        )
        assert f'href="?before={page.context["activity"].older}">Older' in page.text
        assert "results.csv" in pages.get(address, {"before": page.context["activity"].older}).text
        assert pages.get(address, {"page": 1}).context["changes"][-1]["action"] == "created"
    for bad in ("x", "1-", "9" * 30 + "-1", "\0", "٣-٣"):
        assert "is damaged" in pages.get(address, {"before": bad}).text
    assert pages.get(address, {"before": "9" * 17 + "-" + "9" * 18}).status_code == 200
