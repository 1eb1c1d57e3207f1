from datetime import timedelta

import pytest
from django.utils import timezone

from analyses import imports, services
from analyses.jobs import runner
from analyses.jobs.control import cancel_job
from analyses.jobs.lease import Lease, LeaseLost
from analyses.jobs.sweep import MAX_ATTEMPTS, sweep
from analyses.models import Analysis
from specimens import storing
from specimens.models import Import, OriginalFile, Series, Status, TestRun


@pytest.fixture
def queued(manager, series):
    return services.request_analysis(actor=manager, series=[series])


@pytest.fixture
def draft(manager, project, tidy):
    upload = imports.prepare_import(actor=manager, project=project, file_name="a.csv", content=tidy)
    return imports.save_draft(upload=upload)


def end_lease(job):
    type(job).objects.filter(pk=job.pk).update(due_at=timezone.now() - timedelta(seconds=1))
    sweep()
    job.refresh_from_db()


def test_only_one_worker_gets_a_job(queued):
    assert Lease.claim(Analysis, queued.pk) is not None
    assert Lease.claim(Analysis, queued.pk) is None


def test_a_worker_whose_lease_ran_out_cannot_finish(queued, work):
    slow = Lease.claim(Analysis, queued.pk)
    end_lease(queued)
    assert queued.status == Status.QUEUED
    Lease.claim(Analysis, queued.pk)
    with pytest.raises(LeaseLost):
        slow.finish(Status.FAILED)


def test_a_job_that_keeps_killing_its_worker_ends_as_failed(queued):
    for _ in range(MAX_ATTEMPTS):
        assert Lease.claim(Analysis, queued.pk)
        end_lease(queued)
    assert queued.status == Status.FAILED
    assert "worker died" in queued.error


def test_a_job_past_its_time_limit_fails(queued, settings, work):
    settings.JOB_TIME_LIMIT_SECONDS = 0
    work()
    queued.refresh_from_db()
    assert (queued.status, "time limit" in queued.error) == (Status.FAILED, True)


def test_a_cancelled_job_is_not_run(queued, manager, work):
    cancel_job(actor=manager, job=queued)
    work()
    queued.refresh_from_db()
    assert (queued.status, queued.result) == (Status.CANCELLED, None)


def test_an_import_confirmed_and_delivered_twice_is_stored_once(draft, manager):
    for _ in range(2):
        imports.confirm_import(actor=manager, upload=draft)
        runner.run_job("import", draft.pk)
    assert TestRun.objects.count() == 12


def test_an_import_that_breaks_midway_stores_nothing(draft, manager, work, monkeypatch):
    monkeypatch.setattr(storing.services, "mark_changed", lambda series: 1 / 0)
    imports.confirm_import(actor=manager, upload=draft)
    work()
    draft.refresh_from_db()
    assert (draft.status, "ZeroDivisionError" in draft.error) == (Status.FAILED, True)
    assert not Series.objects.exists()
    assert not TestRun.history.exists()


def test_a_forgotten_draft_is_dropped_with_its_file(draft):
    sweep()
    assert Import.objects.exists()
    Import.objects.update(updated_at=timezone.now() - timedelta(days=2))
    sweep()
    assert not OriginalFile.objects.exists()
