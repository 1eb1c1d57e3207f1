"""Database columns and constraints from the declarations in `specimens.fields`."""

from collections.abc import Sequence
from typing import Any

from django.core.validators import MinValueValidator
from django.db import models

from specimens.fields import Field
from specimens.models.checks import finite, not_negative, positive, within_bounds
from specimens.quantities import MAX_VALUE, MIN_VALUE

_CHECK_OF_LOWEST = {0: not_negative, MIN_VALUE: positive, -MAX_VALUE: finite}
_LONGEST_CHOICE = 20


class DeclaredColumns:
    """Stands in a model's body for a column of each field, at that place among the others."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._columns = {one.name: _column(one) for one in fields}

    def contribute_to_class(self, model: type[models.Model], name: str) -> None:
        for own_name, column in self._columns.items():
            column.contribute_to_class(model, own_name)


def declared_bounds(table: str, fields: Sequence[Field]) -> list[models.BaseConstraint]:
    """A lowest value of a field's own, such as absolute zero, is left to its validator."""
    return [
        constraint
        for one in fields
        if one.kind == "number"
        for constraint in within_bounds(
            table, one.lowest if one.lowest in _CHECK_OF_LOWEST else -MAX_VALUE, one.name
        )
    ]


def _column(declared: Field) -> "models.Field[Any, Any]":
    title = declared.with_unit(declared.title)
    # Spelling out the title that Django would choose anyway would call for a migration.
    common: dict[str, Any] = {
        "verbose_name": None if title == declared.name.replace("_", " ") else title,
        "help_text": declared.help,
    }
    match declared.kind:
        case "number":
            check = _CHECK_OF_LOWEST.get(declared.lowest)
            validators: list[Any] = [check] if check else [finite, MinValueValidator(declared.lowest)]
            return models.FloatField(null=True, blank=True, validators=validators, **common)
        case "text":
            return models.CharField(max_length=declared.most_characters, blank=True, **common)
        case "long_text":
            return models.TextField(max_length=declared.most_characters, blank=True, **common)
        case "choice":
            longest = max(_LONGEST_CHOICE, *map(len, declared.choices))
            return models.CharField(max_length=longest, choices=dict(declared.choices), blank=True, **common)
        case "date":
            return models.DateField(null=True, blank=True, **common)
        case "flag":
            return models.BooleanField(default=False, **common)
