"""The values in a record's history, worded for reading."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import Any
from uuid import UUID

from django.db.models import DateTimeField
from django.utils import timezone

from accounts.access import in_projects, visible
from accounts.models import Record, User
from accounts.templatetags.display import plain
from specimens.run_details import blocks_text, rates_text, readings_text
from specimens.services.history import FieldChange

_OUT_OF_SIGHT = {"project": "another project"}


def worded_fields(
    model: type[Record],
    changes: Sequence[Sequence[FieldChange]],
    *,
    user: User | None = None,
    project_id: UUID | None = None,
) -> list[list[dict[str, str]]]:
    """Other records are named if the user may see them, or with no user if they are in this project."""

    @cache
    def names(name: str) -> dict[str, str]:
        """The records that a field has pointed to, in one query."""
        changed = [one for fields in changes for one in fields if one["name"] == name]
        keys = {key for one in changed for key in (one["before"], one["after"]) if key}
        related: Any = model._meta.get_field(name).related_model
        own = [project_id] if project_id else []
        seen = visible(user, related) if user else in_projects(related, own, own)
        return {str(one.pk): str(one) for one in seen.filter(pk__in=keys)}

    def text(name: str, value: Any) -> str:
        field: Any = model._meta.get_field(name)
        if value in (None, "", [], {}):
            return "empty"
        if field.is_relation:
            return names(name).get(value, _OUT_OF_SIGHT.get(name, "in another project"))
        if isinstance(field, DateTimeField):
            return f"{timezone.localtime(datetime.fromisoformat(value)):%Y-%m-%d %H:%M %Z}"
        if field.choices:
            return str(dict(field.choices).get(value, value))
        if isinstance(value, list | dict):
            return _structure(name, value)
        # Rounded for reading, a small correction would look like none.
        return repr(value) if isinstance(value, float) and not value.is_integer() else plain(value)

    return [
        [
            {
                "name": one["name"],
                "title": one["title"],
                "before": text(one["name"], one["before"]),
                "after": text(one["name"], one["after"]),
            }
            for one in fields
            if not (one["name"] == "outcome" and _adds_rates_alone(fields))
        ]
        for fields in changes
    ]


def _adds_rates_alone(fields: Sequence[FieldChange]) -> bool:
    """Whether this creates a run with growth rates and no life. Its stored outcome means nothing."""
    new = {one["name"] for one in fields if one["after"] and not one["before"]}
    return {"outcome", "growth_rates"} <= new and "cycles" not in new


def _structure(name: str, value: Any) -> str:
    if name == "blocks":
        return blocks_text(value)
    if name == "crack_readings":
        return f"{value['measure'].replace('_', ' ')}: " + "; ".join(readings_text(value).splitlines())
    if name == "growth_rates":
        return "; ".join(rates_text(value).splitlines())
    return "; ".join(
        (f"{key}: {one}" for key, one in value.items()) if isinstance(value, dict) else map(str, value)
    )
