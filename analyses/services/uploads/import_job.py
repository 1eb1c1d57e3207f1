"""Storing a confirmed upload in the background, and dropping those that were never confirmed."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from analyses.jobs import queues
from analyses.jobs.kinds import JobKind
from analyses.jobs.lease import Lease
from analyses.jobs.transactions import job_transaction
from analyses.services.uploads.imports import read_import, store_import
from specimens.models import Import, Status
from specimens.services import stored_files

DRAFT_LIFETIME = timedelta(days=1)
# A share of the progress bar.
_READING_SHARE = 0.15


def _import(upload: Import, lease: Lease) -> None:
    reading = read_import(upload).require_sound()
    lease.report(_READING_SHARE)
    with job_transaction(upload):
        summary = store_import(
            upload, reading, lambda share: lease.report(_READING_SHARE + (1 - _READING_SHARE) * share)
        )
        lease.report(1)
        lease.finish(Status.DONE, summary=summary)


def _drop_old_drafts() -> None:
    old = Import.objects.filter(status=Status.DRAFT, updated_at__lt=timezone.now() - DRAFT_LIFETIME)
    if files := list(old.values_list("original_id", flat=True)):
        with transaction.atomic():
            old.delete()
            stored_files.drop_unused(files)


IMPORT_JOB = JobKind(Import, queues.IMPORT, _import, tidy=_drop_old_drafts)
