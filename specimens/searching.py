"""What the filters are built from: loads made comparable across series, ranges and sorting."""

from collections.abc import Mapping, Sequence
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Case, F, FloatField, QuerySet, Value, When

from specimens.quantities import QUANTITIES, Quantity

DEFAULT_QUANTITY = "stress_amplitude"
RANGES = (("ra_min", "ra_max"), ("load_min", "load_max"), ("date_from", "date_to"))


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
            (F(path).desc if key.startswith("-") else F(path).asc)(nulls_last=True)
            for key in dict.fromkeys(value or ())
            for path in self.sorts.get(key.removeprefix("-"), ())
        ]
        return qs.order_by(*order, "-created_at", "id") if order else qs
