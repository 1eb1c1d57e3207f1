"""Runs one job. The same function serves the embedded threads and Celery."""

import logging
from contextlib import suppress
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import InterfaceError, OperationalError

from accounts.records import Conflict
from analyses.jobs.kinds import KINDS, kind_of
from analyses.jobs.lease import Lease, LeaseLost
from models_engine import FitError
from specimens.importing import ReadError
from specimens.models import Job, Status

log = logging.getLogger(__name__)


def run_job(kind: str, key: UUID | str) -> None:
    if lease := Lease.claim(KINDS[kind].model, key):
        run_claimed(lease)


def run_claimed(lease: Lease) -> None:
    with lease, suppress(LeaseLost):
        try:
            kind_of(lease.job).work(lease.job, lease)
            if not lease.finished:
                # Left as it is, it would be run again and again, and then blamed on a dead worker.
                raise RuntimeError("The job's work returned without calling lease.finish.")
        except (LeaseLost, OperationalError, InterfaceError):
            raise  # No fault of the job. If the database went away, the lease ends and the sweep requeues it.
        except ValidationError as error:
            lease.finish(Status.FAILED, error=" ".join(error.messages))
        except (FitError, ReadError, Conflict, PermissionDenied, TimeoutError) as error:
            lease.finish(Status.FAILED, error=str(error))
        except Exception as error:
            log.exception("The %s %s failed unexpectedly", lease.job.route_name(), lease.job.pk)
            cause = f"Striation hit a fault of its own ({type(error).__name__})."
            lease.finish(
                Status.FAILED, error=f"{cause} Nothing was stored. The server's log has the details."
            )


def claim_next(queue: str) -> Lease | None:
    """Take the oldest job that waits in a queue, of whichever kind."""
    while oldest := _oldest_waiting(queue):
        if lease := Lease.claim(type(oldest), oldest.pk):
            return lease
    return None


def _oldest_waiting(queue: str) -> Job | None:
    firsts = [
        kind.model._default_manager.filter(status=Status.QUEUED)
        .only("created_at")
        .order_by("created_at")
        .first()
        for kind in KINDS.values()
        if kind.queue == queue
    ]
    return min(filter(None, firsts), key=lambda job: job.created_at, default=None)


def run_next(queue: str) -> bool:
    """Run the oldest job that waits in a queue. False if there was none."""
    if lease := claim_next(queue):
        run_claimed(lease)
    return lease is not None
