"""Imports, load histories, attachments and analyses under an `external_id`.

Their content never changes, so the same request gets the stored record back and another one is refused.
Each function returns the record, and whether it is new.
"""

import hashlib
from typing import Any

from django.db import transaction

from accounts.access import require_role
from accounts.models import Project, Record, Role, User
from accounts.records import Conflict
from analyses.models import Analysis
from analyses.results.upgrades import holds_the_same_data
from analyses.services.load_histories import store_history
from analyses.services.requesting import home_project, request_analysis, require_place, series_of_runs
from analyses.services.uploads.imports import confirm_import
from analyses.services.upserting import existing, hold_external_ids
from specimens.models import Attachment, Import, LoadHistory
from specimens.services import attachments, update_record


def import_once(*, actor: User, upload: Import, allow_duplicate: bool) -> tuple[Import, bool]:
    if not upload.external_id:
        return confirm_import(actor=actor, upload=upload, allow_duplicate=allow_duplicate), True
    with transaction.atomic():
        found = _earlier(actor, Import, upload.project_id, upload.external_id)
        if found is None:
            return confirm_import(actor=actor, upload=upload, allow_duplicate=allow_duplicate), True
        compared = ("original_id", "mapping", "material_id", "target_series_id")
        _require_same(found, all(getattr(found, name) == getattr(upload, name) for name in compared))
        return found, False


def store_history_once(
    *, actor: User, project: Project, content: bytes, fields: dict[str, Any], **more: Any
) -> tuple[LoadHistory, bool]:
    order = {"actor": actor, "project": project, "content": content, **more}
    if not fields.get("external_id"):
        return store_history(fields=fields, **order), True
    with transaction.atomic():
        found = _earlier(actor, LoadHistory, project.pk, fields["external_id"])
        if found is None:
            return store_history(fields=fields, **order), True
        _require_same(found, found.original_id == hashlib.sha256(content).hexdigest())
        with transaction.atomic():
            trial = store_history(**order)
            transaction.set_rollback(True)
        _require_same(found, (found.packed_id, found.load_kind) == (trial.packed_id, trial.load_kind))
        # As it was first stored, since it may have been corrected. Release 1.0.0 stored none.
        first = found.history.earliest().duration
        _require_same(found, "duration" in fields or first in (None, trial.duration))
        return update_record(actor=actor, record=found, changes=fields), False


def attach_once(
    *, actor: User, to: attachments.Owner, file_name: str, content: bytes, **fields: str
) -> tuple[Attachment, bool]:
    """`fields` are the caption and the external id. The same file can be sent again with a new caption."""
    new = attachments.prepare(actor=actor, to=to, files=[attachments.NewFile(file_name, content, **fields)])
    with transaction.atomic():
        found = _earlier(actor, Attachment, attachments.project_id_of(to), new[0].external_id)
        if found is None:
            return attachments.store(actor=actor, to=to, attachments=new)[0], True
        _require_same(found, (found.original_id, found.owner) == (new[0].original_id, to))
        return attachments.update_attachment(actor=actor, record=found, changes=fields), False


def request_analysis_once(*, actor: User, external_id: str = "", **order: Any) -> tuple[Analysis, bool]:
    """The same request on the same data. Once the data has changed, the id no longer fits."""
    series = order["series"]
    if external_id and "runs" in order:
        series = series_of_runs(actor, order["runs"], series)
    if not external_id:
        return request_analysis(actor=actor, external_id=external_id, **order), True
    with transaction.atomic():
        require_place(order.get("model", ""), order.get("project"), has_runs=bool(series))
        project_id = home_project(actor, series, *map(order.get, ("curve", "load_history", "project")))
        found = _earlier(actor, Analysis, project_id, external_id)
        if found is None and _is_taken(project_id, external_id):
            raise Conflict(
                "An analysis that uses a project which you cannot see has this external id. "
                "Send this one under a new external id."
            )
        if found is None:
            return request_analysis(actor=actor, external_id=external_id, **order), True
        # Making it and taking it back gives its options and inputs exactly as they would be stored.
        with transaction.atomic():
            trial = request_analysis(actor=actor, check_first=False, **order)
            transaction.set_rollback(True)
        compared = ("model", "seed", "curve_id", "load_history_id")
        _require_same(found, all(getattr(found, name) == getattr(trial, name) for name in compared))
        # An option that a later release added has its default in the earlier request.
        _require_same(found, found.procedure.parse_options(found.options) == trial.options)
        _require_same(found, holds_the_same_data(found.inputs, found.format_version, trial.inputs))
        return found, False


def _earlier(actor: User, model: type[Record], project_id: Any, external_id: str) -> Any:
    require_role(actor, project_id, Role.EDITOR)
    hold_external_ids(project_id)
    return existing(actor, model, project_id, external_id)


def _is_taken(project_id: Any, external_id: str) -> bool:
    named = Analysis.objects.exclude(external_id="")  # As its index has it.
    return named.filter(project_id=project_id, external_id=external_id).exists()


def _require_same(found: Record, same: bool) -> None:
    if not same:
        raise Conflict(
            f"The {found._meta.verbose_name} {found.pk} has this external id, and was made from other data "
            "or settings. It cannot be replaced: send this one under a new external id."
        )
