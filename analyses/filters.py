import django_filters as filters

from analyses.models import Analysis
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
