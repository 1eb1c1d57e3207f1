"""Tests that are planned or running. No other route gives them."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

import django_filters as filters
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.services.planning import planned_runs as services
from api.serializers.campaigns import planned_runs as serializers
from api.views.editing import RecordViewSet
from specimens.models import PlannedRun, RunState
from specimens.search.filters import ProjectRecordFilter


class PlannedRunFilter(ProjectRecordFilter):
    search_fields = ("machine", "specimen__label")
    sorts = {name: [name] for name in ("machine", "started_at", "load")}

    series = filters.UUIDFilter("specimen__series")
    specimen = filters.UUIDFilter()
    state = filters.ChoiceFilter(choices=RunState.choices)
    machine = filters.CharFilter(lookup_expr="iexact")

    class Meta:
        model = PlannedRun
        fields: list[str] = []


def _withdraw(*, record: PlannedRun, archived: bool = True, **given: Any) -> PlannedRun:
    return services.withdraw_run(planned=record, withdrawn=archived, **given)


class PlannedRunViewSet(RecordViewSet):
    model = PlannedRun
    serializer_class = serializers.PlannedRunSerializer
    filterset_class = PlannedRunFilter
    update_service = staticmethod(services.change_planned_run)
    archive_service = staticmethod(_withdraw)

    def refine(self, records: Any) -> Any:
        return records.select_related("specimen__series")

    @extend_schema(request=serializers.NewPlannedRunSerializer)
    def create(self, request: Request) -> Response:
        """Plan or start a test, or update the one that has this `external_id`."""
        if "If-Match" in request.headers:
            raise ValidationError({"If-Match": ["To guard a change, send it with PUT or PATCH."]})
        fields = self.checked(serializers.NewPlannedRunSerializer, request.data).validated_data
        written = services.upsert_planned_run(actor=self.actor, fields=fields)
        return self.stored(request, written.record, written.effect == "created")

    @extend_schema(request=serializers.StartSerializer)
    @action(["post"], detail=True)
    def start(self, request: Request, pk: UUID) -> Response:
        """Start a planned test, now or at `started_at`."""
        return self._step(request, services.start_run, serializers.StartSerializer)

    @extend_schema(request=serializers.FinishSerializer)
    @action(["post"], detail=True)
    def finish(self, request: Request, pk: UUID) -> Response:
        """Store its test run, which `result` then names, and refit the series. A repeat changes nothing."""
        return self._step(request, services.finish_run, serializers.FinishSerializer)

    @extend_schema(request=serializers.ReopenSerializer)
    @action(["post"], detail=True)
    def reopen(self, request: Request, pk: UUID) -> Response:
        """Take back a result that was a slip. Its test run is archived."""
        return self._step(request, services.reopen_run, serializers.ReopenSerializer)

    def _step(self, request: Request, service: Callable[..., Any], serializer: Any) -> Response:
        target = self._target(request)
        planned = target.pop("record")
        service(planned=planned, **target, **self.checked(serializer, request.data).validated_data)
        return self.stored(request, planned, is_new=False)
