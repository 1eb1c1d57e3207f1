"""A third kind of job, made as a developer would make it."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured
from django.db import connection, models
from django.test.utils import isolate_apps
from django.utils import timezone

from analyses.jobs import presence, queues, runner
from analyses.jobs.control import lacks_worker
from analyses.jobs.dispatch import WAKE_EVENTS, enqueue
from analyses.jobs.kinds import KINDS, JobKind, register
from analyses.jobs.lease import Lease
from analyses.jobs.sweep import sweep
from specimens.models import Job, Status

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def letter():
    with isolate_apps("analyses"):

        class Letter(Job):
            created_by = None
            project_id = models.UUIDField(null=True)
            text = models.TextField(blank=True)

            class Meta:
                app_label = "analyses"

    with connection.schema_editor() as editor:
        editor.create_model(Letter)
    yield JobKind(Letter, queues.ANALYSIS, lambda job, lease: lease.finish(Status.DONE, text="Written"))
    KINDS.pop("letter", None)
    with connection.schema_editor() as editor:
        editor.delete_model(Letter)


def test_every_model_of_a_job_is_registered():
    assert {kind.model for kind in KINDS.values()} == {
        one for one in apps.get_models() if issubclass(one, Job)
    }


@pytest.mark.parametrize("way", ["thread", "celery"])
def test_a_registered_kind_is_woken_for_and_finishes(letter, way):
    register(letter)
    job = letter.model.objects.create()
    WAKE_EVENTS[queues.ANALYSIS].clear()
    enqueue(job)
    assert WAKE_EVENTS[queues.ANALYSIS].is_set()
    assert not runner.run_next(queues.IMPORT)
    if way == "thread":
        runner.run_next(queues.ANALYSIS)
    else:
        runner.run_job("letter", str(job.pk))
    job.refresh_from_db()
    assert (job.status, job.text) == (Status.DONE, "Written")


def test_the_sweep_requeues_it_and_the_queues_worker_counts_as_its_own(letter, settings):
    register(letter)
    job = letter.model.objects.create()
    Lease.claim(letter.model, job.pk)
    letter.model.objects.update(due_at=timezone.now() - timedelta(seconds=1))
    sweep()
    job.refresh_from_db()
    assert job.status == Status.QUEUED
    settings.REDIS_URL = "redis://never-called"
    assert lacks_worker(job)
    presence.announce([queues.ANALYSIS], 60)
    assert not lacks_worker(job)


def test_work_that_never_finishes_its_job_fails_at_once(letter):
    register(replace(letter, work=lambda job, lease: None))
    job = letter.model.objects.create()
    runner.run_next(queues.ANALYSIS)
    job.refresh_from_db()
    assert (job.status, job.attempts) == (Status.FAILED, 1)


def test_a_kind_that_nothing_would_run_is_refused(letter):
    with pytest.raises(ImproperlyConfigured, match="no registered kind"):
        enqueue(letter.model.objects.create())
    with pytest.raises(ImproperlyConfigured, match="No worker serves"):
        register(replace(letter, queue="letters"))
