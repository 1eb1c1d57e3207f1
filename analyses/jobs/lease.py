"""A worker's hold on one job: claimed atomically, renewed while it works, and checked when it finishes."""

import threading
import time
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, Self
from uuid import UUID

from django.conf import settings
from django.db import Error, connection
from django.db.models import F, QuerySet
from django.utils import timezone

from specimens.models import Job, Status

# The leases of this process. On SQLite a running import holds the only write lock,
# so its progress and a cancellation have to pass through memory.
HELD: dict[UUID, "Lease"] = {}


class LeaseLost(Exception):
    """The job was cancelled, timed out or given to another worker. What this one did must be undone."""


def time_limit_message() -> str:
    return f"The job passed its time limit of {settings.JOB_TIME_LIMIT_SECONDS:g} seconds and was stopped."


def ending(status: Status) -> dict[str, Any]:
    """What changes in a job's row when it ends, whoever ends it."""
    now = timezone.now()
    return {
        "status": status,
        "finished_at": now,
        "updated_at": now,
        "due_at": None,
        "version": F("version") + 1,
    }


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


class Lease:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.progress = 0.0
        self.lost = False
        self.finished = False
        self._deadline = time.monotonic() + settings.JOB_TIME_LIMIT_SECONDS
        self._ended = threading.Event()

    @classmethod
    def claim(cls, model: type[Job], key: UUID | str) -> Self | None:
        """None unless this caller is the one that took the job from the queue."""
        jobs = model._default_manager.filter(pk=key)
        taken = jobs.filter(status=Status.QUEUED).update(
            status=Status.RUNNING,
            attempts=F("attempts") + 1,
            progress=0,
            started_at=timezone.now(),
            due_at=_lease_end(),
        )
        return cls(jobs.get()) if taken else None

    def __enter__(self) -> Self:
        HELD[self.job.pk] = self
        threading.Thread(target=self._keep_alive, name="job-lease", daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self._ended.set()
        if HELD.get(self.job.pk) is self:
            del HELD[self.job.pk]

    @property
    def overdue(self) -> bool:
        return time.monotonic() > self._deadline

    def report(self, progress: float) -> None:
        """Work calls this between steps, and is stopped here if it should not go on."""
        self.progress = progress
        if self.lost:
            raise LeaseLost
        if self.overdue:
            raise TimeoutError(time_limit_message())

    def finish(self, status: Status, **fields: Any) -> None:
        """Call inside the transaction that stores the work, so that both happen or neither does."""
        progress = 1 if status == Status.DONE else self.progress
        if not self._own_row().update(progress=progress, **ending(status), **fields):
            raise LeaseLost
        self.finished = True

    def time_out(self) -> None:
        """End the job from outside its work, which may be stuck in one long step."""
        with suppress(LeaseLost):
            self.finish(Status.FAILED, error=time_limit_message())
        self.lost = True

    def _own_row(self) -> QuerySet[Job]:
        jobs = type(self.job)._default_manager
        # An edited draft is queued anew and counts its attempts from one, so they alone do not tell.
        own_claim = {"attempts": self.job.attempts, "started_at": self.job.started_at}
        return jobs.filter(pk=self.job.pk, status=Status.RUNNING, **own_claim)

    def _keep_alive(self) -> None:
        try:
            while not self._ended.wait(min(1, settings.JOB_LEASE_SECONDS / 10)) and not self.lost:
                try:
                    if self.overdue:
                        self.time_out()
                    elif not self._own_row().update(progress=self.progress, due_at=_lease_end()):
                        self.lost = self._taken_away() or self.lost
                except Error:
                    connection.close()  # The database may be back before the lease ends.
        finally:
            connection.close()

    def _taken_away(self) -> bool:
        # A row that this thread cannot see at all is still inside the caller's own transaction.
        return type(self.job)._default_manager.filter(pk=self.job.pk).exists()
