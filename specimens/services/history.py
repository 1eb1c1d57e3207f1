"""A record's changes, worked out from the copy that is kept of each of its versions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal, TypedDict, cast, overload
from uuid import UUID

from django.utils.text import capfirst

from accounts.models import Record

_BOOKKEEPING = {
    *("id", "version", "created_at", "updated_at", "archived_at", "change_number", "numbered_version"),
    *("original", "packed"),
}


class FieldChange(TypedDict):
    """The values are JSON. Another record is given by its id, and a day as year-month-day."""

    name: str
    title: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Change:
    version: int
    when: datetime
    who: str | None
    action: Literal["created", "changed", "archived", "restored"]
    why: str
    fields: list[FieldChange]


class Changes(Sequence[Change]):
    """Newest first. A slice costs one query, whatever its length."""

    def __init__(self, record: Record) -> None:
        history = cast(Any, type(record)).history.model
        copies = history.objects.filter(id=record.pk).select_related("history_user")
        self._copies = copies.order_by("-version", "-history_id")
        self._fields = [field for field in history.tracked_fields if field.name not in _BOOKKEEPING]

    def __len__(self) -> int:
        return int(self._copies.count())

    def __iter__(self) -> Iterator[Change]:
        return iter(self[:])

    @overload
    def __getitem__(self, index: int) -> Change: ...
    @overload
    def __getitem__(self, index: slice) -> list[Change]: ...
    def __getitem__(self, index: int | slice) -> Change | list[Change]:
        if isinstance(index, int):
            place = index if index >= 0 else range(len(self))[index]
            return self[place : place + 1][0]
        start, stop = index.start or 0, index.stop
        if index.step is not None or start < 0 or (stop or 0) < 0:
            return self[:][index]
        # One copy more, since the last change of the slice is its difference from that one.
        copies = list(self._copies[start : None if stop is None else stop + 1])
        pairs = list(zip(copies, [*copies[1:], None], strict=False))
        return [self._change(*pair) for pair in pairs[: None if stop is None else max(stop - start, 0)]]

    def _change(self, copy: Any, earlier: Any) -> Change:
        fields = []
        for field in self._fields:
            before, after = (_as_json(getattr(one, field.attname, None)) for one in (earlier, copy))
            if before != after and (earlier or not (after is False or after in ("", [], {}))):
                title = str(capfirst(field.verbose_name))
                fields.append(FieldChange(name=field.name, title=title, before=before, after=after))
        return Change(
            version=copy.version,
            when=copy.history_date,
            who=copy.history_user and copy.history_user.username,
            action=_action(copy, earlier),
            why=copy.history_change_reason or "",
            fields=fields,
        )


def changes_of(record: Record) -> Changes:
    return Changes(record)


def _action(copy: Any, earlier: Any) -> Literal["created", "changed", "archived", "restored"]:
    if earlier is None:
        return "created"
    if bool(copy.archived_at) == bool(earlier.archived_at):
        return "changed"
    return "archived" if copy.archived_at else "restored"


def _as_json(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else str(value) if isinstance(value, UUID) else value
