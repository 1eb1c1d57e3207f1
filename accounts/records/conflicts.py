"""What an edit form shows when the record was changed after the form was opened."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict

from accounts.records.forms import RecordForm
from accounts.templatetags.display import plain


@dataclass(frozen=True)
class Merge:
    """`form` holds both edits and today's version, so saving it is a knowing choice."""

    form: RecordForm
    rows: list[dict[str, Any]]
    later: list[Any]
    start_known: bool


def read_version(form: RecordForm) -> int | None:
    text = str(form.data.get("read_version", ""))
    return int(text) if text.isdecimal() and len(text) < 10 else None


def merge(typed: RecordForm, posted: QueryDict, current: Any) -> Merge:
    kind, user = type(typed), typed.user
    copy = current.history.filter(version=read_version(typed) or 0).first()
    stored = kind(None, user=user, instance=current)
    start = kind(None, user=user, instance=copy.instance) if copy else None
    data, rows = posted.copy(), []
    data["read_version"] = str(current.version)
    for name in (name for name in typed.fields if name not in ("reason", "read_version")):
        mine, theirs = _meaning(typed[name]), _meaning(stored[name])
        # With no start to compare with, any difference may be the other's change.
        they_changed = theirs != (_meaning(start[name]) if start else mine)
        i_changed = start is None or mine != _meaning(start[name])
        if not they_changed:
            continue
        if not i_changed:
            value = stored[name].value()
            data[name] = "" if value is None else str(value)
        rows.append(
            {
                "title": typed[name].label,
                "id": typed[name].auto_id,
                "before": _text(start[name]) if start else None,
                "theirs": _text(stored[name]),
                "mine": _text(typed[name]) if i_changed else None,
                "clash": i_changed and mine != theirs,
            }
        )
    later = current.history.filter(version__gt=copy.version if copy else current.version - 1)
    later = list(later.select_related("history_user").order_by("-version")[:10])
    return Merge(kind(data, user=user, instance=current), rows, later, start is not None)


def _meaning(field: forms.BoundField) -> Any:
    """A typed entry as the value that it stands for, so that 300 and 3e2 compare as equal."""
    value = field.value()
    try:
        return field.field.to_python(value.replace("\r\n", "\n") if isinstance(value, str) else value)
    except ValidationError:
        return value


def _text(field: forms.BoundField) -> str:
    value = _meaning(field)
    if isinstance(field.field, forms.TypedChoiceField) and value:
        value = dict(field.field.widget.choices).get(value, value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return plain(field.value() if isinstance(value, list) else value)
