"""Finds the jobs that nobody is working on, and gets them going again or ends them."""

import logging
import time
from datetime import timedelta
from typing import NoReturn

from django.conf import settings
from django.db import Error, close_old_connections, connection
from django.utils import timezone

from analyses.jobs.dispatch import wake
from analyses.jobs.kinds import KINDS, JobKind
from analyses.jobs.lease import HELD, ending
from analyses.jobs.presence import SWEEP, announce, forget_the_dead, live_workers
from analyses.jobs.transactions import end_orphaned_transactions
from specimens.models import Job, Status

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 3


def sweep() -> None:
    end_orphaned_transactions()  # First, as one may hold the row that is to be requeued.
    for kind in KINDS.values():
        _end_or_requeue(kind.model)
        # With nobody to take them, messages would only pile up in Redis.
        if live_workers()[kind.queue]:
            _resend(kind)
        if kind.tidy:
            kind.tidy()


def sweep_forever() -> NoReturn:
    while True:
        try:
            close_old_connections()
            if settings.REDIS_URL:
                announce([SWEEP], settings.JOB_SWEEP_SECONDS + settings.JOB_LEASE_SECONDS)
                forget_the_dead()
            sweep()
        except Error as error:
            log.warning("The job sweep could not use the database, and will try again: %s", error)
            connection.close()
        time.sleep(settings.JOB_SWEEP_SECONDS)


def _end_or_requeue(model: type[Job]) -> None:
    now = timezone.now()
    # On SQLite an import's write lock stops renewals, but this process knows what it is still running.
    held = [key for key, lease in HELD.copy().items() if not lease.lost]
    abandoned = model._default_manager.filter(status=Status.RUNNING, due_at__lt=now).exclude(pk__in=held)
    if not abandoned.exists():
        return
    abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(
        **ending(Status.FAILED),
        error=(
            f"The worker died or lost the database {MAX_ATTEMPTS} times on this job. "
            "It may have run out of memory."
        ),
    )
    abandoned.update(status=Status.QUEUED, progress=0)


def _resend(kind: JobKind) -> None:
    now = timezone.now()
    waiting = kind.model._default_manager.filter(status=Status.QUEUED)
    for key in list(waiting.exclude(due_at__gt=now).order_by("created_at").values_list("pk", flat=True)):
        if not wake(kind, key):
            return
        waiting.filter(pk=key).update(due_at=now + timedelta(seconds=settings.JOB_LEASE_SECONDS))
