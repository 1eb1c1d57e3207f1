"""Search and filters, shared by the list pages and REST."""

from functools import reduce
from operator import or_
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet

from accounts.models import Project
from specimens.models import Import, LoadHistory, Material, Outcome, SavedMapping, Series, Specimen, TestRun


class RecordFilter(filters.FilterSet):
    search_fields: tuple[str, ...] = ()

    search = filters.CharFilter(method="match_words", max_length=200, help_text="Words to look for.")
    external_id = filters.CharFilter()
    archived = filters.ChoiceFilter(
        choices=[("false", "Current"), ("true", "Archived"), ("any", "Current and archived")],
        method="unchanged",
        empty_label=None,
        help_text="Archived records are left out unless this says otherwise.",
    )

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        archived = self.form.cleaned_data.get("archived")
        if archived != "any":
            queryset = queryset.filter(archived_at__isnull=archived != "true")
        return super().filter_queryset(queryset)

    def unchanged(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset

    def match_words(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        for word in value.split():
            queryset = queryset.filter(
                reduce(or_, (Q(**{f"{f}__icontains": word}) for f in self.search_fields))
            )
        return queryset


class ProjectFilter(RecordFilter):
    search_fields = ("name", "description")

    class Meta:
        model = Project
        fields: list[str] = []


class MaterialFilter(RecordFilter):
    search_fields = ("name", "composition")

    class Meta:
        model = Material
        fields: list[str] = []


class ProjectRecordFilter(RecordFilter):
    project = filters.UUIDFilter()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = self.form.cleaned_data
        if not asked.get("project") and asked.get("archived") in ("", "false"):
            queryset = queryset.exclude(project__in=Project.objects.exclude(archived_at=None))
        return super().filter_queryset(queryset)


class SeriesFilter(ProjectRecordFilter):
    search_fields = ("name", "finish", "treatment", "material__name")

    material = filters.UUIDFilter()

    class Meta:
        model = Series
        fields: list[str] = []


class SpecimenFilter(ProjectRecordFilter):
    search_fields = ("label", "series__name")

    series = filters.UUIDFilter()

    class Meta:
        model = Specimen
        fields: list[str] = []


class TestRunFilter(ProjectRecordFilter):
    search_fields = ("specimen__label", "specimen__series__name")

    series = filters.UUIDFilter("specimen__series")
    specimen = filters.UUIDFilter()
    outcome = filters.ChoiceFilter(choices=Outcome.choices)
    excluded = filters.BooleanFilter()

    class Meta:
        model = TestRun
        fields: list[str] = []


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
