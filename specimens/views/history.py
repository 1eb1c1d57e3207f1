"""A record's history, worded for reading."""

from collections.abc import Sequence
from functools import cache
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.models import Record
from accounts.records.lists import PAGE_SIZE
from accounts.records.pages import find
from accounts.templatetags.display import plain
from specimens.run_details import blocks_text, readings_text
from specimens.services.history import Change, changes_of


def history_page(request: HttpRequest, pk: UUID, model: type[Record]) -> HttpResponse:
    record = find(request, model, pk)
    page = Paginator(changes_of(record), PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"title": f"History of {record}", "record": record, "page": page}
    return render(request, "records/history.html", {**context, "changes": worded(record, list(page))})


def worded(record: Record, changes: Sequence[Change]) -> list[dict[str, Any]]:
    @cache
    def names(name: str) -> dict[str, str]:
        """The records that a field has pointed to, in one query."""
        values = [
            (one["before"], one["after"])
            for change in changes
            for one in change.fields
            if one["name"] == name
        ]
        field: Any = record._meta.get_field(name)
        found = field.related_model.objects.filter(pk__in={key for pair in values for key in pair if key})
        return {str(one.pk): str(one) for one in found}

    def text(name: str, value: Any) -> str:
        field: Any = record._meta.get_field(name)
        if value in (None, "", [], {}):
            return "empty"
        if field.is_relation:
            return names(name)[value]
        if field.choices:
            return str(dict(field.choices).get(value, value))
        if isinstance(value, list | dict):
            return _structure(name, value)
        # Rounded for reading, a small correction would look like none.
        return repr(value) if isinstance(value, float) and not value.is_integer() else plain(value)

    return [
        {
            **vars(change),
            "fields": [
                {
                    "title": one["title"],
                    "before": text(one["name"], one["before"]),
                    "after": text(one["name"], one["after"]),
                }
                for one in change.fields
            ],
        }
        for change in changes
    ]


def _structure(name: str, value: Any) -> str:
    if name == "blocks":
        return blocks_text(value)
    if name == "crack_readings":
        return f"{value['measure'].replace('_', ' ')}: " + "; ".join(readings_text(value).splitlines())
    return "; ".join(
        (f"{key}: {one}" for key, one in value.items()) if isinstance(value, dict) else map(str, value)
    )
