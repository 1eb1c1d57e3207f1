"""Search and filters, shared by the list pages and REST."""

from typing import Any, cast

import django_filters as filters
from django import forms
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Coalesce

from accounts.access import visible
from accounts.models import Project
from accounts.records.paging import AtLeast, count_up_to
from specimens.models import Import, LoadHistory, Material, Outcome, SavedMapping, Series, Specimen, TestRun
from specimens.quantities import QUANTITIES, Quantity
from specimens.search.filter_parts import (
    DEFAULT_QUANTITY,
    FloatFilter,
    RangesForm,
    SortFilter,
    among,
    comparable_series,
    containing,
    load_as,
)


class RecordFilter(filters.FilterSet):
    search_fields: tuple[str, ...] = ()
    # What `ordering` may name, with the paths that each sorts by.
    sorts: dict[str, list[str]] = {}

    search = filters.CharFilter(
        method="match_words", label="Words", max_length=200, help_text="Words to look for."
    )
    external_id = filters.CharFilter()
    archived = filters.ChoiceFilter(
        choices=[("false", "Current"), ("true", "Archived"), ("any", "Current and archived")],
        method="unchanged",
        empty_label=None,
        label="Which records",
        help_text="Archived records are left out unless this says otherwise.",
    )

    @classmethod
    def get_filters(cls) -> dict[str, Any]:
        sorts = {**cls.sorts, "created_at": ["created_at"], "updated_at": ["updated_at"]}
        return {**super().get_filters(), "ordering": SortFilter(sorts)}

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        archived = self.form.cleaned_data.get("archived")
        if archived != "any":
            queryset = queryset.filter(archived_at__isnull=archived != "true")
        return super().filter_queryset(queryset)

    def unchanged(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset

    def match_words(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        for word in dict.fromkeys(value.split()):
            queryset = queryset.filter(containing(word, queryset.model, self.search_fields, self.searched))
        return queryset

    def searched(self, model: Any) -> QuerySet[Any]:
        """Where related records are looked for. This is for speed: the list's own queryset decides access."""
        return visible(self.request.user, model) if self.request else model.objects.all()


class ProjectFilter(RecordFilter):
    search_fields = ("name", "description")
    sorts = {"name": ["name"]}

    class Meta:
        model = Project
        fields: list[str] = []


class MaterialFilter(RecordFilter):
    search_fields = ("name", "composition")
    sorts = {name: [name] for name in ("name", "yield_strength", "tensile_strength", "hardness")}

    class Meta:
        model = Material
        fields: list[str] = []


class ProjectRecordFilter(RecordFilter):
    project = filters.UUIDFilter()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = self.form.cleaned_data
        if not asked.get("project") and asked.get("archived") in ("", "false"):
            queryset = queryset.exclude(among("project", Project.objects.exclude(archived_at=None)))
        return super().filter_queryset(queryset)


class SeriesFilter(ProjectRecordFilter):
    search_fields = ("name", "finish", "treatment", "material__name")
    sorts = {
        **{name: [name] for name in ("name", "finish", "treatment", "nominal_ra", "stress_ratio")},
        **{name: [f"{name}__name"] for name in ("project", "material")},
    }

    material = filters.UUIDFilter()

    class Meta:
        model = Series
        fields: list[str] = []


_ROUNDING = 1e-12  # A converted load that lies on a bound stays inside it.


class TestsFilter(ProjectRecordFilter):
    """What specimens and runs are both searched by. `to_specimen` leads from either to the specimen."""

    to_specimen = ""

    series = filters.UUIDFilter("pk", method="of_series", label="Series")
    material = filters.UUIDFilter("material", method="of_series", label="Material")
    treatment = filters.CharFilter(
        "treatment__icontains",
        method="of_series",
        label="Treatment",
        max_length=200,
        help_text="Text that the series' treatment contains.",
    )
    ra_min = FloatFilter(
        "roughness",
        "gte",
        label="Ra from (µm)",
        help_text="The specimen's Ra in µm, or else its series' nominal Ra.",
    )
    ra_max = FloatFilter("roughness", "lte", label="Ra up to (µm)")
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
    date_from = filters.DateFilter(
        method="unchanged", label="Tested from", widget=forms.DateInput({"type": "date"})
    )
    date_to = filters.DateFilter(
        method="unchanged", label="Tested up to", widget=forms.DateInput({"type": "date"})
    )

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.uses("ra"):
            roughness = Coalesce(f"{self.to_specimen}ra", f"{self.to_specimen}series__nominal_ra")
            queryset = queryset.alias(roughness=roughness)
        return super().filter_queryset(queryset)

    def uses(self, name: str) -> bool:
        """Whether this is bounded or sorted by. Working it out joins tables, even if nothing reads it."""
        asked = self.form.cleaned_data
        sorts = {key.removeprefix("-") for key in asked.get("ordering") or ()}
        return name in sorts or any(asked.get(f"{name}_{end}") is not None for end in ("min", "max"))

    def of_series(self, queryset: QuerySet[Any], name: str, value: Any) -> QuerySet[Any]:
        return queryset.filter(
            among(f"{self.to_specimen}series", self.searched(Series).filter(**{name: value}))
        )

    def quantity(self) -> Quantity:
        return QUANTITIES[self.form.cleaned_data.get("load_quantity") or DEFAULT_QUANTITY]

    def matching(self, runs: QuerySet[Any]) -> QuerySet[Any]:
        if self.uses("load"):
            runs = runs.annotate(compared_load=load_as(self.quantity()))
        return runs.filter(**self.run_conditions())

    def run_conditions(self) -> dict[str, Any]:
        asked = self.form.cleaned_data
        low, high = asked.get("load_min"), asked.get("load_max")
        conditions = {
            "compared_load__gte": low and low * (1 - _ROUNDING),
            "compared_load__lte": high and high * (1 + _ROUNDING),
            "outcome": asked.get("outcome") or None,
            "date__gte": asked.get("date_from"),
            "date__lte": asked.get("date_to"),
        }
        return {lookup: value for lookup, value in conditions.items() if value is not None}

    def count_incomparable(self) -> int:
        """The runs that match but for the load range, and whose load cannot be held against it."""
        data = {name: self.data.get(name) for name in self.filters if name not in ("load_min", "load_max")}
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

    search_fields = ("label", "series__name", "series__material__name", "series__treatment", "series__finish")
    sorts = {
        "label": ["label"],
        "series": ["series__name"],
        "project": ["project__name"],
        "material": ["series__material__name"],
        "treatment": ["series__treatment"],
        "ra": ["roughness"],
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
        "treatment": ["specimen__series__treatment"],
        "ra": ["roughness"],
        "load": ["compared_load", "specimen__series__load_quantity", "load"],
        **{name: [name] for name in ("cycles", "outcome", "date", "sequence")},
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


class SavedMappingFilter(ProjectRecordFilter):
    search_fields = ("name",)

    fingerprint = filters.CharFilter()

    class Meta:
        model = SavedMapping
        fields: list[str] = []


class LoadHistoryFilter(ProjectRecordFilter):
    search_fields = ("name", "file_name")

    class Meta:
        model = LoadHistory
        fields: list[str] = []


class ImportFilter(ProjectRecordFilter):
    search_fields = ("file_name",)

    class Meta:
        model = Import
        fields: list[str] = []
