"""Finds the jobs that nobody is working on, and gets them going again or ends them."""

import logging
import time
from datetime import timedelta
from typing import NoReturn

from django.conf import settings
from django.db import Error, close_old_connections, connection, transaction
from django.db.models import F
from django.utils import timezone

from analyses.jobs.dispatch import KINDS, wake
from analyses.jobs.lease import time_limit_message
from specimens.models import Import, Job, OriginalFile, Status

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
DRAFT_LIFETIME = timedelta(days=1)


def sweep() -> None:
    for kind, model in KINDS.items():
        _end_or_requeue(model)
        _resend(kind, model)
    _drop_old_drafts()


def sweep_forever() -> NoReturn:
    while True:
        try:
            close_old_connections()
            sweep()
        except Error as error:
            log.warning("The job sweep could not use the database, and will try again: %s", error)
            connection.close()
        time.sleep(settings.JOB_SWEEP_SECONDS)


def _end_or_requeue(model: type[Job]) -> None:
    now = timezone.now()
    running = model._default_manager.filter(status=Status.RUNNING)
    if not running.exists():
        return
    failed = {
        "status": Status.FAILED,
        "finished_at": now,
        "updated_at": now,
        "due_at": None,
        "version": F("version") + 1,
    }
    # Its worker is alive, as the lease shows, but stuck in one long step.
    too_long = now - timedelta(seconds=settings.JOB_TIME_LIMIT_SECONDS)
    running.filter(started_at__lt=too_long, due_at__gte=now).update(**failed, error=time_limit_message())
    abandoned = running.filter(due_at__lt=now)
    abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(
        **failed, error=f"The worker died {MAX_ATTEMPTS} times on this job. It may have run out of memory."
    )
    abandoned.update(status=Status.QUEUED, progress=0)


def _resend(kind: str, model: type[Job]) -> None:
    now = timezone.now()
    waiting = model._default_manager.filter(status=Status.QUEUED)
    for key in list(waiting.exclude(due_at__gt=now).order_by("created_at").values_list("pk", flat=True)):
        if not wake(kind, key):
            return
        waiting.filter(pk=key).update(due_at=now + timedelta(seconds=settings.JOB_LEASE_SECONDS))


def _drop_old_drafts() -> None:
    old = Import.objects.filter(status=Status.DRAFT, updated_at__lt=timezone.now() - DRAFT_LIFETIME)
    if files := list(old.values_list("original_id", flat=True)):
        with transaction.atomic():
            old.delete()
            OriginalFile.objects.filter(pk__in=files, imports=None, load_histories=None).only("pk").delete()
