import os
import subprocess
import sys
import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from analyses import services
from analyses.jobs import embedded, presence, runner
from analyses.jobs.control import cancel_job, lacks_worker
from analyses.jobs.lease import Lease, LeaseLost
from analyses.jobs.sweep import MAX_ATTEMPTS, sweep
from analyses.models import Analysis
from analyses.services.uploads import imports, storing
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


def test_the_sweep_leaves_a_job_that_this_process_is_running(queued):
    with Lease.claim(Analysis, queued.pk):
        end_lease(queued)
    assert queued.status == Status.RUNNING


def test_a_job_lacks_a_worker_unless_one_of_its_kind_is_alive(queued, settings):
    settings.REDIS_URL = "redis://never-called"
    presence.announce(["import"], 60)
    presence.announce(["analysis"], -1)
    assert lacks_worker(queued)
    presence.announce(["analysis"], 60)
    assert not lacks_worker(queued)
    assert presence.live_workers(host="another") == {"analysis": 0, "import": 0, "sweep": 0}


@pytest.mark.parametrize("step", ["python", "compiled"])
@pytest.mark.parametrize("ending", [Status.FAILED, Status.CANCELLED])
def test_a_thread_stuck_in_one_step_is_given_up(queued, manager, settings, monkeypatch, step, ending):
    gate, threads, went_on = threading.Event(), [], []

    def stuck(lease):
        threads.append(threading.current_thread())
        while not gate.wait(0.01 if step == "python" else 30):
            pass
        went_on.append(True)

    monkeypatch.setattr(embedded, "run_claimed", stuck)
    monkeypatch.setattr(embedded, "GRACE_SECONDS", 0.1)
    settings.JOB_TIME_LIMIT_SECONDS = 0.1 if ending == Status.FAILED else 600
    lease = Lease.claim(Analysis, queued.pk)
    if ending == Status.CANCELLED:
        with lease:
            cancel_job(actor=manager, job=queued)
    embedded.supervise(lease)
    queued.refresh_from_db()
    assert queued.status == ending
    if step == "compiled":
        assert threads[0].is_alive()
        gate.set()
    threads[0].join(10)
    assert (threads[0].is_alive(), went_on) == (False, [])


def test_a_worker_limits_blas_threads_before_numpy_loads():
    env = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    code = "import os, sys, config.celery; print(os.environ['OPENBLAS_NUM_THREADS'], 'numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], env=env, text=True).split() == ["1", "False"]
