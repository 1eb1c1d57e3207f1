"""How any record is checked and written, with its history. Callers hold a transaction."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone

from accounts.models import Record, User

R = TypeVar("R", bound=Record)


class Conflict(Exception):
    """The request was sound, but the record's present state rules it out."""


class EditConflict(Conflict):
    """Somebody else changed the record since this edit began."""

    def __init__(self, current: Record) -> None:
        super().__init__(f"This {current._meta.verbose_name} was changed after you read it.")
        self.current = current


def lock(record: R, expected_version: int | None = None) -> R:
    """A fresh copy that nobody else can change until the transaction ends."""
    current = type(record)._default_manager.select_for_update(no_key=True).get(pk=record.pk)
    if expected_version is not None and current.version != expected_version:
        raise EditConflict(current)
    return current


def assign(record: Record, changes: Mapping[str, Any]) -> set[str]:
    """Set the values, and return the names of those that differ."""
    changed = {name for name, value in changes.items() if getattr(record, name) != value}
    for name in changed:
        setattr(record, name, changes[name])
    return changed


def write(record: R, *, actor: User | None, reason: str = "") -> R:
    record.clean_fields()
    record.clean()
    if not record._state.adding:
        record.version += 1
        record.updated_at = timezone.now()
    vars(record).update(_history_user=actor, _change_reason=reason)
    try:
        with transaction.atomic():
            record.save(force_insert=record._state.adding)
    except IntegrityError as error:
        # Asked afterwards, this also catches a twin written at the same moment, and costs nothing on success.
        record.validate_constraints()
        raise ValidationError("Another record already has these values.") from error
    return record
