"""Searching specimens and runs, across projects and load quantities."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

import django_filters as filters
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Coalesce

from accounts.records.paging import AtLeast, count_up_to
from specimens.fields import Field, names
from specimens.models import Outcome, Series, Specimen, TestRun
from specimens.quantities import QUANTITIES, Quantity
from specimens.search.field_filters import (
    LOAD_RANGE,
    OF_RUN,
    OF_SERIES,
    OF_SPECIMEN,
    RangesForm,
    declared_filters,
    lookups,
)
from specimens.search.filter_parts import DEFAULT_QUANTITY, FloatFilter, among, comparable_series, load_as
from specimens.search.filters import ProjectRecordFilter

_ROUNDING = 1e-12  # A converted load that lies on a bound stays inside it.


class TestsFilter(ProjectRecordFilter):
    """What specimens and runs are both searched by. `to_specimen` leads from either to the specimen."""

    to_specimen = ""

    series = filters.UUIDFilter("pk", method="of_series", label="Series")
    material = filters.UUIDFilter("material", method="of_series", label="Material")
    load_quantity = filters.ChoiceFilter(
        choices=[(name, quantity.label) for name, quantity in QUANTITIES.items()],
        method="unchanged",
        empty_label=None,
        label="Compare loads as",
        help_text="What load_min, load_max and sorting convert loads to: by default stress amplitude. "
        "A load that cannot be converted is outside every range.",
    )
    load_min = FloatFilter(method="unchanged", label="Load from")
    load_max = FloatFilter(method="unchanged", label="Load up to")
    outcome = filters.ChoiceFilter(
        choices=Outcome.choices, method="unchanged", label="Outcome", empty_label="Any"
    )

    @classmethod
    def get_filters(cls) -> dict[str, Any]:
        return {**super().get_filters(), **dict(declared_filters())}

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        for lookup, value in self.conditions_on(OF_SERIES).items():
            queryset = self.of_series(queryset, lookup, value)
        for field in OF_SPECIMEN:
            if self.uses(field.name, lookups(field)):
                queryset = queryset.alias(**{f"known_{field.name}": self._known_value(field)})
        of_specimen = {f"known_{lookup}": value for lookup, value in self.conditions_on(OF_SPECIMEN).items()}
        return super().filter_queryset(queryset.filter(**of_specimen))

    def _known_value(self, field: Field) -> Any:
        """The specimen's own, or else its series' stand-in."""
        own = F(self.to_specimen + field.name)
        return Coalesce(own, f"{self.to_specimen}series__{field.fallback}") if field.fallback else own

    def conditions_on(self, fields: Sequence[Field]) -> dict[str, Any]:
        """What is asked of these fields, as lookups on the record that has them."""
        return {
            f"{field.name}__{lookup}": value
            for field in fields
            for name, lookup in lookups(field).items()
            if (value := self.form.cleaned_data.get(name)) not in (None, "")
        }

    def uses(self, name: str, filter_names: Iterable[str]) -> bool:
        """Whether this is bounded or sorted by. Working it out joins tables, even if nothing reads it."""
        asked = self.form.cleaned_data
        sorts = {key.removeprefix("-") for key in asked.get("ordering") or ()}
        return name in sorts or any(asked.get(one) not in (None, "") for one in filter_names)

    def of_series(self, queryset: QuerySet[Any], name: str, value: Any) -> QuerySet[Any]:
        return queryset.filter(
            among(f"{self.to_specimen}series", self.searched(Series).filter(**{name: value}))
        )

    def quantity(self) -> Quantity:
        return QUANTITIES[self.form.cleaned_data.get("load_quantity") or DEFAULT_QUANTITY]

    def matching(self, runs: QuerySet[Any]) -> QuerySet[Any]:
        if self.uses("load", LOAD_RANGE):
            runs = runs.annotate(compared_load=load_as(self.quantity()))
        return runs.filter(**self.run_conditions())

    def run_conditions(self) -> dict[str, Any]:
        asked = self.form.cleaned_data
        low, high = map(asked.get, LOAD_RANGE)
        conditions = {
            "compared_load__gte": low and low * (1 - _ROUNDING),
            "compared_load__lte": high and high * (1 + _ROUNDING),
            "outcome": asked.get("outcome") or None,
            # A table of growth rates has no outcome, whatever is stored as one.
            "growth_rates__isnull": True if asked.get("outcome") else None,
            **self.conditions_on(OF_RUN),
        }
        return {lookup: value for lookup, value in conditions.items() if value is not None}

    def count_incomparable(self) -> int:
        """The runs that match but for the load range, and whose load cannot be held against it."""
        data = {name: self.data.get(name) for name in self.filters if name not in LOAD_RANGE}
        runs = type(self)(data, self.queryset, request=self.request).found_runs()
        others = self.searched(Series).exclude(comparable_series(self.quantity()))
        unconverted = count_up_to(runs.filter(among("specimen__series", others), load__isnull=False))
        if isinstance(unconverted, AtLeast):
            return unconverted
        without_load = count_up_to(runs.filter(load=None))
        return type(without_load)(without_load + unconverted)

    def found_runs(self) -> QuerySet[Any]:
        return cast(QuerySet[Any], self.qs)


class SpecimenFilter(TestsFilter):
    """A specimen matches when one of its runs meets the load, outcome and date together."""

    search_fields = (
        *("label", "failure_origin", "failure_location", "notes"),
        *("series__name", "series__material__name", "series__treatment", "series__finish"),
    )
    sorts = {
        "label": ["label"],
        "series": ["series__name"],
        "project": ["project__name"],
        "material": ["series__material__name"],
        **{one.name: [f"series__{one.name}"] for one in OF_SERIES},
        **{one.name: [f"known_{one.name}"] for one in OF_SPECIMEN},
    }

    class Meta:
        model = Specimen
        form = RangesForm
        fields: list[str] = []

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.run_conditions():
            queryset = queryset.filter(pk__in=self._matching_runs().values("specimen"))
        return super().filter_queryset(queryset)

    def found_runs(self) -> QuerySet[Any]:
        specimens = self.qs.order_by().values("pk")  # First, since this cleans the form.
        return self._matching_runs().filter(specimen__in=specimens)

    def _matching_runs(self) -> QuerySet[Any]:
        with_archived = self.form.cleaned_data.get("archived") in ("true", "any")
        return self.matching(
            runs_with_their_specimens() if with_archived else TestRun.objects.filter(archived_at=None)
        )


class TestRunFilter(TestsFilter):
    to_specimen = "specimen__"
    search_fields = tuple(f"specimen__{path}" for path in SpecimenFilter.search_fields)
    sorts = {
        "specimen": ["specimen__label"],
        "series": ["specimen__series__name"],
        "project": ["project__name"],
        "material": ["specimen__series__material__name"],
        **{one.name: [f"specimen__series__{one.name}"] for one in OF_SERIES},
        **{one.name: [f"known_{one.name}"] for one in OF_SPECIMEN},
        "load": ["compared_load", "specimen__series__load_quantity", "load"],
        **{name: [name] for name in ("cycles", "outcome", *names(OF_RUN), "sequence")},
    }

    specimen = filters.UUIDFilter()
    excluded = filters.BooleanFilter()

    class Meta:
        model = TestRun
        form = RangesForm
        fields: list[str] = []

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.form.cleaned_data.get("date_from") and self.form.cleaned_data.get("date_to"):
            # The same order, hidden from its index: to reach old dates, that would pass every newer run.
            queryset = queryset.order_by(Coalesce("created_at", "created_at").desc(), "id")
        return super().filter_queryset(self.matching(queryset))


def runs_with_their_specimens() -> QuerySet[TestRun]:
    """Current runs, and those that were archived along with their specimen."""
    return TestRun.objects.filter(Q(archived_at=None) | Q(archived_at=F("specimen__archived_at")))
