"""A filter and a sort order for each searchable field, for lists of specimens and of runs."""

from collections.abc import Iterator

import django_filters as filters
from django import forms

from specimens.fields import RUN_FIELDS, SERIES_FIELDS, SPECIMEN_FIELDS, Field, series_field
from specimens.search.filter_parts import FloatFilter

OF_SERIES, OF_SPECIMEN, OF_RUN = (
    [one for one in fields if one.searchable] for fields in (SERIES_FIELDS, SPECIMEN_FIELDS, RUN_FIELDS)
)
SEARCHABLE = (*OF_SERIES, *OF_SPECIMEN, *OF_RUN)
LOAD_RANGE = ("load_min", "load_max")


def lookups(field: Field) -> dict[str, str]:
    """The names of a field's filters, each with its comparison. A range has its start first."""
    match field.kind:
        case "number":
            return {f"{field.name}_min": "gte", f"{field.name}_max": "lte"}
        case "date":
            return {f"{field.name}_from": "gte", f"{field.name}_to": "lte"}
        case "text" | "long_text":
            return {field.name: "icontains"}
    return {field.name: "exact"}


def declared_filters() -> Iterator[tuple[str, filters.Filter]]:
    """They only check what is asked. `TestsFilter` applies it, as that depends on what is listed."""
    for field in SEARCHABLE:
        for name, lookup in lookups(field).items():
            yield name, _filter(field, lookup)


def _filter(field: Field, lookup: str) -> filters.Filter:
    end = {"gte": " from", "lte": " up to"}.get(lookup, "")
    # A method without a type on its value leaves the REST schema to take the type from the filter's class.
    common = {"method": lambda records, name, value: records, "label": field.with_unit(field.heading + end)}
    match field.kind:
        case "number" if field.fallback:
            stand_in = series_field(field.fallback).title
            return FloatFilter(
                help_text=f"The specimen's {field.title}, or else its series' {stand_in}.", **common
            )
        case "number":
            return FloatFilter(**common)
        case "date":
            return filters.DateFilter(widget=forms.DateInput({"type": "date"}), **common)
        case "choice":
            return filters.ChoiceFilter(choices=list(field.choices.items()), empty_label="Any", **common)
        case "flag":
            return filters.BooleanFilter(**common)
    return filters.CharFilter(max_length=200, help_text=f"Text that the {field.title} contains.", **common)


class RangesForm(forms.Form):
    def clean(self) -> None:
        ranges = [LOAD_RANGE, *(lookups(one) for one in SEARCHABLE if len(lookups(one)) == 2)]
        for low, high in ranges:
            start, end = self.cleaned_data.get(low), self.cleaned_data.get(high)
            if start is not None and end is not None and start > end:
                self.add_error(high, "This end of the range comes before its start.")
