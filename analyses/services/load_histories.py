"""Storing a load history, and counting its cycles for the first time."""

import hashlib
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from django.db import transaction

from accounts.access import require_role
from accounts.models import Project, Role, User
from analyses.services.requesting import request_analysis
from specimens import importing
from specimens.importing.kinds.signals import read_signal
from specimens.models import LoadHistory, OriginalFile
from specimens.models.load_history import pack_values
from specimens.services import create_record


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
    signal = read_signal(content, importing.Mapping.from_json({} if mapping is None else mapping))
    path = PureWindowsPath(file_name)
    blobs = [
        OriginalFile(hashlib.sha256(one).hexdigest(), one) for one in (content, pack_values(signal.values))
    ]
    given = {name: value for name, value in (fields or {}).items() if value not in (None, "")}
    with transaction.atomic():
        OriginalFile.objects.bulk_create(blobs, ignore_conflicts=True)
        read = {
            "project": project,
            "name": path.stem[:200] or "History",
            "file_name": path.name[-255:],
            "original": blobs[0],
            "packed": blobs[1],
            "points": len(signal.values),
            "load_kind": signal.load_kind,
            "assumptions": signal.assumptions,
            "warnings": signal.warnings,
        }
        history = create_record(
            actor=actor, model=LoadHistory, fields=read | given, reason=f"Uploaded as {path.name}"
        )
        request_analysis(actor=actor, model="rainflow", load_history=history, check_first=False)
    return history
