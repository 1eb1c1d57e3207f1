"""What the filters are built from: words, loads made comparable across series, ranges and sorting."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Case, F, FloatField, Model, Q, QuerySet, Value, When

from specimens.quantities import QUANTITIES, Quantity

DEFAULT_QUANTITY = "stress_amplitude"
_MOST_NAMED = 200
RANGES = (("ra_min", "ra_max"), ("load_min", "load_max"), ("date_from", "date_to"))


def among(field: str, records: QuerySet[Any]) -> Q:
    """Few records are named outright: a subquery beside an OR keeps the database from using its indexes."""
    keys = records.order_by().values_list("pk", flat=True)
    few = list(keys[: _MOST_NAMED + 1])
    return Q(**{f"{field}__in": few if len(few) <= _MOST_NAMED else keys})


def containing(word: str, model: type[Model], paths: Sequence[str]) -> Q:
    """The word is in one of these fields. Each table is searched by itself, with its own index."""
    conditions = [Q(**{f"{path}__icontains": word}) for path in paths if "__" not in path]
    further: dict[str, list[str]] = {}
    for relation, rest in (path.split("__", 1) for path in paths if "__" in path):
        further.setdefault(relation, []).append(rest)
    for relation, rests in further.items():
        related: Any = model._meta.get_field(relation).related_model
        conditions.append(among(relation, related.objects.filter(containing(word, related, rests))))
    return reduce(or_, conditions)


def load_as(target: Quantity) -> Case:
    """A run's load in another quantity, or null where that cannot be known: `conversion_factor` in SQL."""
    ratio = "specimen__series__stress_ratio"
    amplitudes = {"amplitude": Value(1.0), "range": Value(0.5), "maximum": (1.0 - F(ratio)) / 2.0}
    cases = [When(specimen__series__load_quantity=target.name, then=F("load"))]
    for source in QUANTITIES.values():
        if source.kind == target.kind and source != target:
            needs = {f"{ratio}__lt": 1} if "maximum" in (source.measure, target.measure) else {}
            converted = F("load") * amplitudes[source.measure] / amplitudes[target.measure]
            cases.append(When(specimen__series__load_quantity=source.name, **needs, then=converted))
    return Case(*cases, output_field=FloatField())


class FloatFilter(filters.NumberFilter):
    field_class = forms.FloatField


class RangesForm(forms.Form):
    def clean(self) -> None:
        for low, high in RANGES:
            ends: list[Any] = [self.cleaned_data.get(low), self.cleaned_data.get(high)]
            if None not in ends and ends[0] > ends[1]:
                self.add_error(high, "This end of the range comes before its start.")


class SortFilter(filters.OrderingFilter):
    """Empty values come last on either database, and ties keep one order, so that pages never overlap."""

    def __init__(self, sorts: Mapping[str, Sequence[str]]) -> None:
        help_text = "What to sort by, separated by commas. A leading minus reverses the order."
        super().__init__(fields=list(sorts), help_text=help_text)
        self.sorts = sorts

    def filter(self, qs: QuerySet[Any], value: Sequence[str] | None) -> QuerySet[Any]:
        order = [
            (F(path).desc if key.startswith("-") else F(path).asc)(
                nulls_last=_may_be_empty(qs.model, path) or None
            )
            for key in dict.fromkeys(value or ())
            for path in self.sorts.get(key.removeprefix("-"), ())
        ]
        return qs.order_by(*order, "-created_at", "id") if order else qs


def _may_be_empty(model: Any, path: str) -> bool:
    """Placing empty values where there can be none would keep an index from being read backwards."""
    for name in path.split("__"):
        field = next((field for field in model._meta.fields if field.name == name), None)
        if field is None or field.null:
            return True
        model = field.related_model
    return False
