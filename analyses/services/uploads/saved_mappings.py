"""Keeping a mapping for the next file with the same headers."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from accounts.models import Project, User
from specimens import services
from specimens.models import SavedMapping
from specimens.models.saved_mapping import normalised

_REASON = "Saved from a preview"


def offered_mappings(project_id: UUID, fingerprint: str) -> QuerySet[SavedMapping]:
    return SavedMapping.objects.filter(project_id=project_id, fingerprint=fingerprint, archived_at=None)


@transaction.atomic
def save_mapping(
    *, actor: User, project: Project, name: str, fingerprint: str, mapping: dict[str, Any]
) -> SavedMapping:
    """Replaces the mapping of that name, if it is for the same headers."""
    if earlier := offered_mappings(project.pk, fingerprint).filter(name=name).first():
        return services.update_record(
            actor=actor, record=earlier, changes={"mapping": mapping}, reason=_REASON
        )
    fields = {"project": project, "name": name, "fingerprint": fingerprint, "mapping": mapping}
    return services.create_record(actor=actor, model=SavedMapping, fields=fields, reason=_REASON)


def laid_over(saved: SavedMapping, mapping: Any, project_id: UUID) -> dict[str, Any]:
    """The saved mapping, except where `mapping` says otherwise."""
    if saved.project_id != project_id or saved.archived_at:
        raise ValidationError({"saved_mapping": "This is not a current mapping of the chosen project."})
    merged = dict(saved.mapping)
    for key, value in normalised(mapping).items():
        merged[key] = {**merged.get(key, {}), **value} if isinstance(value, dict) else value
    return merged
