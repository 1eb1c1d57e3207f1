"""An upload's way from draft to stored runs and their first fit."""

import hashlib
from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts import records
from accounts.access import require_role
from accounts.models import Project, Role, User
from analyses.jobs.dispatch import enqueue
from analyses.services import refit
from specimens.importing import Mapping, Reading, read_results
from specimens.models import Import, Material, OriginalFile, Series, Status
from specimens.storing import check_fit_with_target, store_reading


def prepare_import(
    *,
    actor: User | None,
    project: Project,
    file_name: str,
    content: bytes,
    mapping: dict[str, Any] | None = None,
    material: Material | None = None,
    target_series: Series | None = None,
    external_id: str = "",
) -> Import:
    """An import that is not saved yet, to be read and then saved or dropped."""
    require_role(actor, project.pk, Role.EDITOR)
    if project.archived_at:
        raise ValidationError({"project": "This project is archived. Restore it first."})
    if target_series is not None and target_series.project_id != project.pk:
        raise ValidationError({"target_series": "This series is not in the chosen project."})
    return Import(
        project=project,
        file_name=PureWindowsPath(file_name).name[-255:] or "upload",
        original=OriginalFile(hashlib.sha256(content).hexdigest(), content),
        mapping=mapping or {},
        material=material,
        target_series=target_series,
        external_id=external_id,
        created_by=actor,
        status=Status.DRAFT,
    )


def read_import(upload: Import) -> Reading:
    reading = read_results(
        bytes(upload.original.content), upload.file_name, Mapping.from_json(upload.mapping)
    )
    if upload.target_series is not None and not reading.problems:
        reading.problems += check_fit_with_target(reading, upload.target_series)
    return reading


@transaction.atomic
def save_draft(*, upload: Import) -> Import:
    OriginalFile.objects.bulk_create([upload.original], ignore_conflicts=True)
    return records.write(upload, actor=upload.created_by)


def confirm_import(*, actor: User | None, upload: Import) -> Import:
    """Queue a sound import, saved as a draft or not. Confirming it twice stores it once."""
    require_role(actor, upload.project_id, Role.EDITOR)
    read_import(upload).require_sound()
    with transaction.atomic():
        # Anything but the version that was just read could be another mapping.
        current = save_draft(upload=upload) if upload._state.adding else records.lock(upload)
        if current.status == Status.DRAFT:
            if current.version != upload.version:
                raise records.EditConflict(current)
            current.status, current.created_by = Status.QUEUED, actor
            records.write(current, actor=actor)
            enqueue(current)
    return current


def store_import(upload: Import, reading: Reading, report: Callable[[float], None]) -> dict[str, Any]:
    """Store the runs and start their fits. Returns the import's summary."""
    stored = store_reading(upload=upload, reading=reading, report=report)
    return {
        "assumptions": reading.assumptions,
        "series": [
            {
                "id": str(series.pk),
                "name": series.name,
                "failures": rows.failures,
                "runouts": rows.runouts,
                "analysis": str(refit(actor=upload.created_by, series=series).pk),
            }
            for series, rows in zip(stored, reading.series, strict=True)
        ],
    }
