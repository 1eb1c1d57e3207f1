from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.utils import timezone

from accounts.records import Conflict
from accounts.services import create_project
from analyses.models import Analysis
from analyses.services.moving import move_series
from analyses.services.planning.planned_runs import (
    change_planned_run,
    finish_run,
    plan_run,
    reopen_run,
    start_run,
    withdraw_run,
)
from specimens.models import PlannedRun, Series, Specimen, TestRun
from specimens.services import archive_record, create_record, update_record
from specimens.services.activity import activity
from specimens.services.planned_runs import label_after, machine_warning


@pytest.fixture
def shafts(project, manager):
    fields = {"project": project, "name": "Shafts", "frequency": 50, "runout_limit": 9e6}
    return create_record(actor=manager, model=Series, fields=fields)


@pytest.fixture
def plan(shafts, manager):
    return lambda load=300, **more: plan_run(actor=manager, series=shafts, load=load, **more)


def test_a_test_is_no_result_until_it_is_finished(shafts, manager, plan):
    planned = plan(label="B-09", machine="Rig 2", external_id="T-1")
    start_run(actor=manager, planned=planned)
    assert Series.objects.get().data_version == shafts.data_version
    assert not TestRun.objects.exists()
    assert not Analysis.objects.exists()
    run = finish_run(actor=manager, planned=planned, outcome="failure", cycles=123456, failure_origin="pore")
    assert (run.load, run.cycles, run.machine, run.external_id) == (300, 123456, "Rig 2", "T-1")
    assert (run.date, run.operator, run.specimen.failure_origin) == (timezone.localdate(), "manager", "pore")
    assert not PlannedRun.objects.unfinished().exists()
    assert Analysis.objects.first().read_inputs().runs["cycles"] == [123456]
    assert plan().specimen.label == "B-10"
    told = [str(entry) for entry in activity(manager, series=shafts).entries]
    assert any("planned 1 test" in one for one in told)
    assert any("started 1 test" in one for one in told)


def test_finishing_twice_makes_one_run_and_another_result_is_refused(manager, plan):
    planned = plan(start=True)
    first, again = (finish_run(actor=manager, planned=planned, outcome="runout") for _ in range(2))
    assert (first.pk, first.cycles, Analysis.objects.count()) == (again.pk, 9e6, 1)
    with pytest.raises(Conflict, match="run-out at 9"):
        finish_run(actor=manager, planned=planned, outcome="failure", cycles=5e5)
    assert TestRun.objects.count() == 1


def test_the_order_of_testing_is_that_of_the_starts(manager, plan):
    long, short = plan(250, start=True), plan(400, start=True)
    finish_run(actor=manager, planned=short, outcome="failure", cycles=2e4)
    finish_run(actor=manager, planned=long, outcome="runout")
    assert list(TestRun.objects.order_by("sequence").values_list("load", flat=True)) == [250, 400]


def test_the_expected_end_follows_the_series_across_a_change_of_the_clocks(shafts, manager, plan):
    start = datetime(2024, 3, 30, 14, tzinfo=ZoneInfo("Europe/Berlin"))
    planned = plan(started_at=start)
    # 9e6 cycles at 50 Hz are 50 hours.
    assert planned.due_at == datetime(2024, 4, 1, 15, tzinfo=UTC)
    assert planned.overdue
    planned = change_planned_run(actor=manager, record=planned, changes={"expected_cycles": 180_000})
    assert planned.due_at == start + timedelta(hours=1)
    update_record(actor=manager, record=shafts, changes={"frequency": 1e-9})
    assert PlannedRun.objects.get().due_at is None
    typed = timezone.now() + timedelta(days=1)
    planned = change_planned_run(actor=manager, record=planned, changes={"expected_end": typed})
    assert planned.due_at == typed
    assert not planned.overdue


def test_it_rejects_what_cannot_be(shafts, manager, viewer, plan):
    failed, running = plan(label="F"), plan(label="R", start=True)
    finish_run(actor=manager, planned=failed, outcome="failure", cycles=1e5)
    now = timezone.now()
    for words, given in {
        "failed already": {"label": "F"},
        "running test already": {"label": "R"},
        "Enter the load": {"load": None},
        "finite": {"load": float("nan")},
        "future": {"started_at": now + timedelta(hours=2)},
        "after the start": {"started_at": now, "expected_end": now - timedelta(hours=1)},
    }.items():
        with pytest.raises(ValidationError, match=words):
            plan(**given)
    with pytest.raises(Conflict, match="now Stress amplitude"):
        plan(load_quantity="stress_range")
    with pytest.raises(ValidationError, match="at which it failed"):
        finish_run(actor=manager, planned=running, outcome="failure")
    archive_record(actor=manager, record=TestRun.objects.get())
    with pytest.raises(ValidationError, match="Withdraw them"):
        update_record(actor=manager, record=shafts, changes={"without_load": True})
    with pytest.raises(PermissionDenied):
        finish_run(actor=viewer, planned=running, outcome="runout")
    assert Specimen.objects.count() == PlannedRun.objects.count() == 2


def test_a_slip_is_taken_back_and_the_true_result_has_the_external_id(manager, plan):
    planned = plan(start=True, external_id="T-1")
    finish_run(actor=manager, planned=planned, outcome="failure", cycles=12, failure_origin="pore")
    assert reopen_run(actor=manager, planned=planned).is_running
    assert Specimen.objects.get().failure_origin == ""
    finish_run(actor=manager, planned=planned, outcome="runout")
    assert list(TestRun.objects.filter(archived_at=None).values_list("cycles", "external_id")) == [
        (9e6, "T-1")
    ]


def test_a_runout_is_retested_and_restoring_it_does_not_end_the_retest(manager, plan):
    run = finish_run(actor=manager, planned=plan(250, label="A"), outcome="runout")
    retest = plan(350, label="A", start=True)
    for archived in (True, False):
        archive_record(actor=manager, record=run, archived=archived)
    assert PlannedRun.objects.running().get() == retest
    update_record(actor=manager, record=run, changes={"outcome": "failure"})
    assert not PlannedRun.objects.unfinished().exists()
    assert TestRun.objects.count() == 1


def test_tests_are_archived_restored_and_moved_with_their_series(shafts, manager, plan):
    kept, withdrawn = plan(start=True), plan()
    withdraw_run(actor=manager, planned=withdrawn)
    archive_record(actor=manager, record=shafts)
    assert not PlannedRun.objects.unfinished().exists()
    archive_record(actor=manager, record=shafts, archived=False)
    assert list(PlannedRun.objects.unfinished()) == [kept]
    assert plan().specimen == withdrawn.specimen
    with pytest.raises(ValidationError, match="planned test already"):
        withdraw_run(actor=manager, planned=withdrawn, withdrawn=False)
    other = create_project(actor=manager, fields={"name": "Other"})
    move_series(actor=manager, series=shafts, project=other)
    assert finish_run(actor=manager, planned=kept, outcome="runout").project == other


def test_a_series_with_no_load_has_tests_with_none(shafts, manager, plan):
    update_record(actor=manager, record=shafts, changes={"without_load": True})
    with pytest.raises(ValidationError, match="states no load"):
        plan(300)
    assert finish_run(actor=manager, planned=plan(None), outcome="failure", cycles=5e4).load is None


def test_a_busy_machine_is_named_only_to_those_who_may_see_its_test(manager, outsider, plan):
    plan(label="A", machine="Rig 1", start=True)
    second = plan(machine="rig 1", start=True)
    assert "specimen “A”" in machine_warning(manager, second)
    assert machine_warning(outsider, second) == ""


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ([], "1"),
        (["B-09"], "B-10"),
        (["A12", "A3"], "A13"),
        (["7a"], "8a"),
        (["2", "left"], "3"),
        (["x"], "2"),
    ],
)
def test_the_next_label(labels, expected):
    assert label_after(labels[-1] if labels else "", set(labels)) == expected


@pytest.mark.django_db(transaction=True)
def test_two_who_finish_at_once_make_one_run(manager, plan):
    planned = plan(start=True)

    def finish(_):
        own = PlannedRun.objects.get(pk=planned.pk)
        try:
            return finish_run(actor=manager, planned=own, outcome="runout").pk
        finally:
            connection.close()

    # SQLite's database in memory refuses a second writer, where one in a file has it wait.
    with ThreadPoolExecutor(2 if connection.vendor == "postgresql" else 1) as pool:
        assert set(pool.map(finish, range(2))) == {TestRun.objects.get().pk}


def test_a_break_in_the_grip_is_a_runout_at_its_own_count_and_is_not_retested(manager, plan):
    ending = {"actor": manager, "planned": plan(label="A"), "outcome": "runout", "failure_origin": "grip"}
    with pytest.raises(ValidationError, match="at which it broke"):
        finish_run(**ending)
    finish_run(**ending, cycles=4e5)
    with pytest.raises(ValidationError, match="in the grip"):
        plan(label="A")
