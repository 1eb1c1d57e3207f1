"""Where plans, planned tests and attached files meet imports, the grid and the activity feed."""

from datetime import datetime

import pytest
from django.core.exceptions import ValidationError

from analyses.services.planning import planned_runs, plans
from analyses.services.uploads.undoing import undo_import
from specimens.models import PlannedRun, Series, Specimen, TestRun
from specimens.services import create_record, grid
from specimens.services.attachments import attach

PLAN = {"kind": "limit", "specimens": 20, "guess_strength": 300}
FILE = b"specimen,stress,cycles,outcome,machine\nA1,400,21000,failure,Rig 1\nA2,340,98000,failure,Rig 1\n"


@pytest.fixture
def work():
    """No test here needs a fit."""
    return lambda: None


@pytest.fixture
def shafts(project, manager):
    fields = {"project": project, "name": "Shafts", "runout_limit": 5e6}
    return create_record(actor=manager, model=Series, fields=fields)


@pytest.fixture
def running(manager, shafts):
    return planned_runs.plan_run(actor=manager, series=shafts, load=300, start=True)


@pytest.mark.parametrize("gained", ["plan", "series' file", "specimen's file"])
def test_undoing_an_import_keeps_what_has_gained_a_plan_or_a_file(store, manager, gained):
    upload = store(FILE)
    series = upload.created_series.get()
    if gained == "plan":
        plans.create_plan(actor=manager, series=series, fields=PLAN, conditions={"runout_limit": 5e6})
    else:
        owner = series if gained == "series' file" else series.specimens.get(label="A2")
        attach(actor=manager, to=owner, file_name="notes.txt", content=b"Polished twice")
    undo_import(actor=manager, upload=upload)
    assert Series.objects.get().archived_at is None
    assert not TestRun.objects.filter(archived_at=None)
    kept = [one.label for one in Specimen.objects.filter(archived_at=None)]
    assert kept == (["A2"] if gained == "specimen's file" else [])


def test_a_grown_file_names_the_machine_of_a_test_that_has_begun(store, manager):
    series = store(FILE + b"A3,270,,planned,\n").created_series.get()
    upload = store(FILE + b"A3,270,,running,Rig 3\n", target_series=series)
    assert PlannedRun.objects.values_list("state", "machine").get() == ("running", "Rig 3")
    undo_import(actor=manager, upload=upload)
    assert PlannedRun.objects.values_list("state", "machine").get() == ("planned", "")


def test_a_failure_that_the_grid_sets_running_has_no_origin(manager, shafts, running):
    result = {"outcome": "failure", "cycles": 9e5, "failure_origin": "grip", "failure_location": "thread"}
    planned_runs.finish_run(actor=manager, planned=running, **result)
    row = grid.Row.of(TestRun.objects.get())
    row.cells |= {"outcome": "running", "cycles": ""}
    grid.save_rows(
        actor=manager, series=shafts, rows=[row], load_quantity=shafts.load_quantity, reason="Slip"
    )
    assert PlannedRun.objects.get().is_running
    assert Specimen.objects.values_list("failure_origin", "failure_location").get() == ("", "")


@pytest.mark.parametrize(("name", "moment"), [("started_at", "0026-05-01"), ("expected_end", "9999-12-31")])
def test_a_slip_in_the_year_is_refused(manager, running, name, moment):
    changes = {name: datetime.fromisoformat(f"{moment}T23:59Z")}
    with pytest.raises(ValidationError, match=f"{name}.*Check the year"):
        planned_runs.change_planned_run(actor=manager, record=running, changes=changes)


def test_a_count_far_from_the_runout_limit_is_pointed_out(pages, running):
    for typed, doubt in {
        "12000000f": "ran past the run-out limit",
        "120000r": "short of the run-out limit",
        "120000f": "",
        "5000312r": "",
    }.items():
        answer = pages.post(f"{running.get_absolute_url()}finish/", {"cycles": typed})
        said = str(list(answer.wsgi_request._messages)[-1])
        assert (doubt or "Finished") in said, typed
        pages.post(f"{running.get_absolute_url()}reopen/")


def test_the_activity_tells_of_a_plan(pages, manager, shafts):
    plan = plans.create_plan(actor=manager, series=shafts, fields=PLAN)
    plans.change_plan(actor=manager, record=plan, changes={"specimens": 27})
    plans.drop_plan(actor=manager, record=plan, reason="The order was cancelled")
    page = pages.get(f"{shafts.get_absolute_url()}history/").text
    for words in ("made the plan", "changed the plan", "Specimens", "dropped the plan", "was cancelled"):
        assert words in page
