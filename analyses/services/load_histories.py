"""Storing a load history, and counting its cycles for the first time."""

from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from django.db import transaction

from accounts.access import require_role
from accounts.models import Project, Role, User
from analyses.services.requesting import request_analysis
from specimens import importing
from specimens.models import LoadHistory, OriginalFile
from specimens.models.load_history import pack_values
from specimens.services import create_record, stored_files


def store_history(
    *,
    actor: User | None,
    project: Project,
    file_name: str,
    content: bytes,
    mapping: dict[str, Any] | None = None,
    fields: Mapping[str, Any] | None = None,
) -> LoadHistory:
    require_role(actor, project.pk, Role.EDITOR)
    reading = importing.read_history(
        content, file_name, importing.Mapping.from_json({} if mapping is None else mapping)
    )
    return store_read_history(
        actor=actor, project=project, file_name=file_name, content=content, reading=reading, fields=fields
    )


def store_read_history(
    *,
    actor: User | None,
    project: Project,
    file_name: str,
    content: bytes,
    reading: importing.Reading,
    fields: Mapping[str, Any] | None = None,
) -> LoadHistory:
    signal = reading.history
    assert signal is not None
    path = PureWindowsPath(file_name)
    blobs = [OriginalFile.of(one) for one in (content, pack_values(signal.values))]
    given = {name: value for name, value in (fields or {}).items() if value not in (None, "")}
    with transaction.atomic():
        stored_files.keep(blobs)
        read = {
            "project": project,
            "name": path.stem[:200] or "History",
            "file_name": path.name[-255:],
            "original": blobs[0],
            "packed": blobs[1],
            "points": len(signal.values),
            "is_spectrum": signal.is_spectrum,
            "load_kind": signal.load_kind,
            "duration": signal.duration,
            "duration_assumed": signal.duration_assumed and "duration" not in given,
            "simulated": given.pop("simulated", False) or signal.simulated,
            "assumptions": reading.assumptions,
            "warnings": reading.warnings,
        }
        history = create_record(
            actor=actor, model=LoadHistory, fields=read | given, reason=f"Uploaded as {path.name}"
        )
        request_analysis(actor=actor, model="rainflow", load_history=history, check_first=False)
    return history
