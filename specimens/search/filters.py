"""Search and filters, shared by the list pages and REST."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet

from accounts.access import visible
from accounts.models import Project
from specimens.models import Import, LoadHistory, Material, SavedMapping, Series
from specimens.search.filter_parts import SortFilter, among, containing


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
    search_fields = ("name", "finish", "treatment", "notes", "material__name")
    sorts = {
        **{name: [name] for name in ("name", "finish", "treatment", "nominal_ra", "stress_ratio")},
        **{name: [f"{name}__name"] for name in ("project", "material")},
    }

    material = filters.UUIDFilter()

    class Meta:
        model = Series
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
