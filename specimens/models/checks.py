"""Numeric rules, once as a message for the user and once as a database constraint."""

import math

from django.core.exceptions import ValidationError
from django.db import models

from specimens.quantities import MAX_VALUE, MIN_VALUE


def finite(value: float) -> None:
    if not math.isfinite(value) or abs(value) > MAX_VALUE:
        raise ValidationError(f"Enter a finite number no larger than {MAX_VALUE:g}.")


def not_negative(value: float) -> None:
    finite(value)
    if value < 0:
        raise ValidationError("Enter a number that is not negative.")


def positive(value: float) -> None:
    finite(value)
    if value < MIN_VALUE:
        raise ValidationError("Enter a number greater than zero.")


def within_bounds(table: str, lowest: float, *fields: str) -> list[models.BaseConstraint]:
    return [
        models.CheckConstraint(
            condition=models.Q(**{f"{field}__gte": lowest, f"{field}__lte": MAX_VALUE}),
            name=f"{table}_{field}_in_bounds",
        )
        for field in fields
    ]
