"""Taking an import back. What others have added since stays."""

from datetime import datetime

from django.db import transaction
from django.db.models import Count, Exists, OuterRef
from django.utils import timezone

from accounts import records
from accounts.access import has_role, require_role
from accounts.models import Role, User
from analyses.models import Plan
from analyses.services.refitting import refit
from analyses.services.uploads.correcting import take_back
from analyses.services.uploads.storing_tests import take_tests_back
from specimens.models import (
    Attachment,
    Import,
    LoadHistory,
    Material,
    PlannedRun,
    Series,
    Specimen,
    Status,
    TestRun,
)
from specimens.services import archive_record, bulk, mark_changed
from specimens.services.activity import note_undo


@transaction.atomic
def undo_import(*, actor: User, upload: Import) -> Import:
    """Archive what the import created, take back what it corrected, and refit the series that remain.

    Undoing twice undoes once.
    """
    require_role(actor, upload.project_id, Role.EDITOR)
    upload = records.lock(upload)
    if upload.undone_at:
        return upload
    if upload.status != Status.DONE:
        raise records.Conflict(f"This import is {upload.status}, so it has stored nothing to undo.")
    touched = Series.objects.filter(pk__in=[one["id"] for one in upload.summary["series"]])
    locked = list(touched.select_for_update(no_key=True).order_by("pk"))
    moved = {one.project_id for one in locked} - {upload.project_id}
    if not all(has_role(actor, key, Role.EDITOR) for key in moved):
        raise records.Conflict(
            "A series of this import has moved to another project. Undoing it takes an editor of both."
        )
    if archived := [one for one in locked if one.archived_at and one.source_import_id != upload.pk]:
        # Restoring it later would bring this import's runs back with it.
        raise records.Conflict(f"The series “{archived[0]}” is archived. Restore it first.")
    upload.undone_at = timezone.now()
    live = upload.created_runs.filter(archived_at=None).order_by()
    runs = dict(live.values_list("specimen__series").annotate(Count("pk")))
    # The reason goes into the history of the moved series, where the file's name has no place.
    reason = "Undid an import from before a move" if moved else f"Undid the import of {upload.file_name}"
    take_tests_back(upload, actor, reason)
    _archive_created(upload, actor, upload.undone_at, reason)
    take_back(upload.summary.get("corrections", []), actor, reason)
    if key := upload.summary.get("load_history"):
        archive_record(actor=actor, record=LoadHistory.objects.get(pk=key), reason=reason)
    note_undo(upload, {series: runs.get(series.pk, 0) for series in locked}, actor=actor)
    mark_changed(touched)
    for series in touched.filter(archived_at=None):
        if TestRun.objects.filter(specimen__series=series, archived_at=None).exists():
            refit(actor=actor, series=series)
    return records.write(upload, actor=actor)


def _archive_created(upload: Import, actor: User, now: datetime, reason: str) -> None:
    live_runs = TestRun.objects.filter(specimen=OuterRef("pk"), archived_at=None)
    live_tests = PlannedRun.objects.unfinished().filter(specimen=OuterRef("pk"))
    live_specimens = Specimen.objects.filter(series=OuterRef("pk"), archived_at=None)
    files = Attachment.objects.filter(archived_at=None)
    # A material that somebody has edited or used since is no longer the import's alone.
    materials = Material.objects.filter(pk__in=upload.summary["created_materials"], version=1).exclude(
        Exists(Series.objects.filter(material=OuterRef("pk"), archived_at=None))
    )
    # In this order: each step sees what the one before it has left.
    for created in (
        upload.created_runs.all(),
        upload.created_specimens.exclude(
            Exists(live_runs) | Exists(live_tests) | Exists(files.filter(specimen=OuterRef("pk")))
        ),
        upload.created_series.exclude(
            Exists(live_specimens)
            | Exists(files.filter(series=OuterRef("pk"), specimen=None))
            | Exists(Plan.objects.filter(series=OuterRef("pk"), archived_at=None))
        ),
        materials,
    ):
        bulk.update_rows(created.filter(archived_at=None), {"archived_at": now}, actor=actor, reason=reason)
