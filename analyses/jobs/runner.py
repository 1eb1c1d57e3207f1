"""Runs one job. The same function serves the embedded threads and Celery."""

import logging
from contextlib import suppress
from dataclasses import replace
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import InterfaceError, OperationalError, transaction

from analyses.jobs.dispatch import KINDS
from analyses.jobs.lease import Lease, LeaseLost
from analyses.jobs.transactions import name_transaction
from analyses.models import Analysis
from analyses.results.inputs import Inputs
from analyses.services.uploads.imports import read_import, store_import
from config import __version__
from models_engine import FitError
from specimens.importing import ReadError
from specimens.models import Import, Status

log = logging.getLogger(__name__)


def run_job(kind: str, key: UUID | str) -> None:
    if lease := Lease.claim(KINDS[kind], key):
        run_claimed(lease)


def run_claimed(lease: Lease) -> None:
    with lease, suppress(LeaseLost):
        try:
            if isinstance(lease.job, Analysis):
                _analyse(lease.job, lease)
            elif isinstance(lease.job, Import):
                _import(lease.job, lease)
        except (LeaseLost, OperationalError, InterfaceError):
            raise  # No fault of the job. If the database went away, the lease ends and the sweep requeues it.
        except ValidationError as error:
            lease.finish(Status.FAILED, error=" ".join(error.messages))
        except (FitError, ReadError, PermissionDenied, TimeoutError) as error:
            lease.finish(Status.FAILED, error=str(error))
        except Exception as error:
            log.exception("The %s %s failed unexpectedly", lease.job.route_name(), lease.job.pk)
            cause = f"Striation hit a fault of its own ({type(error).__name__})."
            lease.finish(
                Status.FAILED, error=f"{cause} Nothing was stored. The server's log has the details."
            )


def claim_next(kind: str) -> Lease | None:
    """Take the oldest queued job of a kind."""
    queued = KINDS[kind]._default_manager.filter(status=Status.QUEUED).order_by("created_at")
    while key := queued.values_list("pk", flat=True).first():
        if lease := Lease.claim(KINDS[kind], key):
            return lease
    return None


def run_next(kind: str) -> bool:
    """Run the oldest queued job of a kind. False if there was none."""
    if lease := claim_next(kind):
        run_claimed(lease)
    return lease is not None


def _analyse(analysis: Analysis, lease: Lease) -> None:
    inputs = Inputs.from_json(analysis.inputs)
    if analysis.load_history is not None:
        inputs = replace(inputs, signal=analysis.load_history.values())
    result = analysis.procedure.run(inputs, analysis.options, analysis.seed, lease.report)
    lease.report(1)
    lease.finish(Status.DONE, result=result, software_version=__version__)


def _import(upload: Import, lease: Lease) -> None:
    reading = read_import(upload).require_sound()
    lease.report(0.15)
    with transaction.atomic():
        name_transaction(upload)
        summary = store_import(upload, reading, lambda share: lease.report(0.15 + 0.85 * share))
        lease.report(1)
        lease.finish(Status.DONE, summary=summary)
