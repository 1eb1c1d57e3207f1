"""What the filters are built from: words, loads made comparable across series, ranges and sorting."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Case, F, FloatField, Model, Q, QuerySet, Value, When

from specimens.quantities import QUANTITIES, Quantity

DEFAULT_QUANTITY = "stress_amplitude"
_MOST_NAMED = 200


def among(field: str, records: QuerySet[Any], if_many: Q | None = None) -> Q:
    """Few records are named outright: beside an OR, a subquery keeps indexes from being used."""
    keys = records.order_by().values_list("pk", flat=True)
    if len(few := list(keys[: _MOST_NAMED + 1])) <= _MOST_NAMED:
        return Q(**{f"{field}__in": few})
    return if_many or Q(**{f"{field}__in": keys})


def containing(
    word: str, model: type[Model], paths: Sequence[str], searched: Callable[[Any], QuerySet[Any]]
) -> Q:
    """The word is in one of these fields. Each table is searched by itself, with its own index."""
    conditions = [Q(**{f"{path}__icontains": word}) for path in paths if "__" not in path]
    if 0 < len(conditions) < len(paths):
        own = reduce(or_, conditions)
        conditions = [among("pk", searched(model).filter(own), if_many=own)]
    further: dict[str, list[str]] = {}
    for relation, rest in (path.split("__", 1) for path in paths if "__" in path):
        further.setdefault(relation, []).append(rest)
    for relation, rests in further.items():
        related: Any = model._meta.get_field(relation).related_model
        conditions.append(
            among(relation, searched(related).filter(containing(word, related, rests, searched)))
        )
    return reduce(or_, conditions)


def comparable_series(target: Quantity) -> Q:
    """The series whose loads `load_as` can convert."""
    return reduce(or_, (Q(**condition) for _, condition in _sources_of(target)))


def _sources_of(target: Quantity) -> Iterator[tuple[Quantity, dict[str, Any]]]:
    for source in QUANTITIES.values():
        if source.kind == target.kind:
            needs_ratio = source != target and "maximum" in (source.measure, target.measure)
            yield source, {"load_quantity": source.name, **({"stress_ratio__lt": 1} if needs_ratio else {})}


def load_as(target: Quantity) -> Case:
    """A run's load in another quantity, or null where that cannot be known: `conversion_factor` in SQL."""
    ratio = "specimen__series__stress_ratio"
    amplitudes = {"amplitude": Value(1.0), "range": Value(0.5), "maximum": (1.0 - F(ratio)) / 2.0}
    cases = []
    for source, condition in _sources_of(target):
        converted = F("load") * amplitudes[source.measure] / amplitudes[target.measure]
        of_series = {f"specimen__series__{lookup}": value for lookup, value in condition.items()}
        cases.append(When(**of_series, then=F("load") if source == target else converted))
    return Case(*cases, output_field=FloatField())


class FloatFilter(filters.NumberFilter):
    field_class = forms.FloatField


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
