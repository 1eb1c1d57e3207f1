import json

from django.core.paginator import Paginator

from analyses.services.load_histories import store_history
from analyses.services.uploads.undoing import undo_import
from specimens.models import Material, Series, Specimen, TestRun
from specimens.run_details import CRACK_MEASURES, parse_blocks, parse_readings
from specimens.services import archive_record, update_record
from specimens.services.history import changes_of


def test_a_run_tells_its_whole_story(series, manager, editor, django_assert_num_queries):
    run = TestRun.objects.get(specimen__label="A1")
    update_record(actor=editor, record=run, changes={"cycles": 22000.0}, reason="Misread")
    archive_record(actor=manager, record=series, reason="Wrong batch")
    archive_record(actor=editor, record=series, archived=False, reason="Right after all")

    changes = list(changes_of(run))
    assert [(one.version, one.action, one.who, one.why) for one in changes[:3]] == [
        (4, "restored", "editor", "Right after all"),
        (3, "archived", "manager", "Wrong batch"),
        (2, "changed", "editor", "Misread"),
    ]
    assert changes[2].fields == [{"name": "cycles", "title": "Cycles", "before": 21000, "after": 22000}]
    assert changes[0].fields == changes[1].fields == []
    created = {field["name"]: field["after"] for field in json.loads(json.dumps(changes[3].fields))}
    assert (changes[3].action, created["load"], created["specimen"]) == ("created", 400, str(run.specimen_id))
    assert [change for page in Paginator(changes_of(run), 3) for change in page] == changes
    assert changes_of(run)[-1] == changes[-1]
    with django_assert_num_queries(1):
        assert changes_of(run)[1:3] == changes[1:3]


def test_imports_and_their_undoing_leave_who_and_why_for_every_version(store, manager):
    upload = store(
        b"specimen,material,stress,cycles,outcome\nA,C45,400,21000,failure\nB,C45,300,90000,failure\n"
    )
    more = store(b"specimen,stress,cycles,outcome\nC,350,50000,failure\n", target_series=Series.objects.get())
    for one in (more, upload):
        undo_import(actor=manager, upload=one)
    records = [record for model in (Material, Series, Specimen, TestRun) for record in model.objects.all()]
    assert len(records) == 8
    for record in records:
        changes = list(changes_of(record))
        assert [(one.version, one.action) for one in changes] == [(2, "archived"), (1, "created")]
        assert all(one.who == "manager" and "results.csv" in one.why for one in changes)


def test_load_histories_blocks_and_readings_are_worded(pages, series, project, manager):
    signal = store_history(
        actor=manager, project=project, file_name="road.csv", content=b"stress (MPa)\n0\n90\n-40\n60\n0\n"
    )
    assert "road.csv" in pages.get(f"{signal.get_absolute_url()}history/").text
    run = TestRun.objects.get(specimen__label="A1")
    details = {
        "blocks": parse_blocks("300 x 1000; 250"),
        "crack_readings": parse_readings("100 0.5\n200 0.7", next(iter(CRACK_MEASURES))),
    }
    update_record(actor=manager, record=run, changes={"load": None, **details})
    page = pages.get(f"{run.get_absolute_url()}history/")
    after = {field["title"]: field["after"] for field in page.context["changes"][0]["fields"]}
    assert (after["Load"], parse_blocks(after["Blocks"])) == ("empty", details["blocks"])
    assert after["Crack readings"].endswith("100 0.5; 200 0.7")
