"""Naming what a request sent to no effect. Release 1.0.0 answered such requests, so they are not refused."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any
from urllib.parse import quote

from django.http import HttpResponseBase
from rest_framework.request import Request

KEY, HEADER = "ignored", "Striation-Ignored"
_MOST_NAMED = 20
_ADVICE = {
    "version": "To have a stale change refused, send the version as If-Match.",
    "archived_at": "To archive a record use DELETE, and to restore it restore/.",
}


def note(request: Request, name: str, message: str) -> None:
    vars(request).setdefault("_ignored", {}).setdefault(name[:100], message)


def note_read_only(request: Request, sent: Mapping[str, Any], current: Mapping[str, Any]) -> None:
    """A record that is sent back as it was read loses nothing, so only values that differ are named."""
    for name, value in sent.items():
        if name not in current or current[name] != value:
            note(request, name, f"This field is read-only. {_ADVICE.get(name, '')}".strip())


def note_query(request: Request, known: list[str]) -> None:
    for name, values in request.query_params.lists():
        if name not in known:
            close = get_close_matches(name[:100], known, 1)
            advice = f" Did you mean {close[0]}?" if close else ""
            if name.startswith(("updated", "modified", "changed", "since")):
                advice = " For what has changed since an earlier call, use changes/."
            note(request, name, f"This route has no such parameter.{advice}")
        elif not any(values) and name != "cursor":
            note(request, name, "It is empty, so it has no effect.")
        elif len(set(values)) > 1:
            note(request, name, "It is given several times, and only the last counts.")


def name_ignored(request: Request, response: HttpResponseBase) -> None:
    """In a header, and in the body too where that is a JSON object."""
    body = getattr(response, "data", None)
    noted = list(vars(request).get("_ignored", {}).items())[:_MOST_NAMED]
    entries = [{"field": name, "message": message} for name, message in noted]
    if isinstance(body, dict):
        entries = body.get(KEY) or entries  # A replayed answer has those of the first request.
    if not entries or response.status_code >= 400:
        return
    if isinstance(body, dict):
        response.data = {**body, KEY: entries}  # type: ignore[attr-defined]
    response[HEADER] = ", ".join(quote(one["field"]) for one in entries)
