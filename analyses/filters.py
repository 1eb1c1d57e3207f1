import re
from typing import Any

import django_filters as filters
from django.db.models import QuerySet

from analyses.models import Analysis, Report
from specimens.models import Status
from specimens.search.filters import ProjectRecordFilter


class AnalysisFilter(ProjectRecordFilter):
    search_fields = ("title", "model")

    series = filters.UUIDFilter("sources__series")
    load_history = filters.UUIDFilter()
    model = filters.CharFilter()
    status = filters.ChoiceFilter(choices=Status.choices)

    class Meta:
        model = Analysis
        fields: list[str] = []


class ReportFilter(ProjectRecordFilter):
    search_fields = ("number", "title", "customer", "order_number")
    sorts = {"number": ["number", "revision"], "title": ["title"]}

    number = filters.CharFilter(help_text="Every revision of this report.")
    sha256 = filters.CharFilter(lookup_expr="iexact", help_text="The report whose PDF has this checksum.")
    analysis = filters.UUIDFilter("items__analysis")
    approved = filters.BooleanFilter("approved_at", lookup_expr="isnull", exclude=True)

    class Meta:
        model = Report
        fields: list[str] = []

    def match_words(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        if re.fullmatch("[0-9a-fA-F]{64}", value):
            return queryset.filter(sha256=value.lower())
        return super().match_words(queryset, name, value)
