"""Plans, and working one out without storing it."""

from typing import Any
from uuid import UUID

import django_filters
from django.core.exceptions import ValidationError
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.records import Conflict
from analyses.models import Plan
from analyses.services.planning import plans
from analyses.services.planning.earlier_series import guess_from
from analyses.services.planning.outlook import PLAN_FIELDS, work_out
from api.serializers.campaigns.plans import (
    PlanOutlookSerializer,
    PlanQuestionSerializer,
    PlanSerializer,
    described,
)
from api.views.editing import RecordViewSet
from specimens.models import Series
from specimens.search.filters import ProjectRecordFilter

_EXAMPLE = {
    **{"kind": "strength", "life": 1e6, "margin": 0.15, "specimens": 12},
    **{"guess_strength": 300, "guess_life": 1e6, "runout_limit": 1e7, "frequency": 50},
}


class PlanFilter(ProjectRecordFilter):
    search_fields = ("series__name",)

    series = django_filters.UUIDFilter()

    class Meta:
        model = Plan
        fields: list[str] = []


class PlanViewSet(RecordViewSet):
    """What a series is tested for. A series has one plan at most, and deleting that drops it."""

    model = Plan
    serializer_class = PlanSerializer
    filterset_class = PlanFilter
    reading_actions = ("calculate",)
    archive_service = staticmethod(plans.drop_plan)

    def create(self, request: Request) -> Response:
        """Give a series its plan, or update the plan that has this `external_id`."""
        if "If-Match" in request.headers:
            raise ValidationError({"If-Match": "To guard a change, send it with PUT or PATCH."})
        fields = self.checked(PlanSerializer, request.data).validated_data
        self._take_guess(fields, fields["series"])
        return self.stored(request, *plans.upsert_plan(actor=self.actor, fields=fields))

    def update_service(self, *, record: Plan, changes: dict[str, Any], **more: Any) -> Plan:
        self._take_guess(changes, record.series, record)
        return plans.change_plan(record=record, changes=changes, **more)

    @extend_schema(responses=PlanOutlookSerializer)
    @action(["get"], detail=True)
    def outlook(self, request: Request, pk: UUID) -> Response:
        """The loads still to test, corrected by the first results, with the precision and hours to expect."""
        plan = self.get_object()
        try:
            return Response(described(work_out(plan=plan, series=plan.series)))
        except ValidationError as error:
            raise Conflict(f"This plan no longer fits its series. {' '.join(error.messages)}") from error

    @extend_schema(
        request=PlanQuestionSerializer,
        responses=PlanOutlookSerializer,
        examples=[OpenApiExample("strength", _EXAMPLE, request_only=True)],
    )
    @action(["post"], detail=False)
    def calculate(self, request: Request) -> Response:
        """Work a plan out. Nothing is stored."""
        fields = self.checked(PlanQuestionSerializer, request.data).validated_data
        conditions = ("runout_limit", "frequency", "load_quantity", "stress_ratio")
        series = Series(**{name: fields.pop(name, None) for name in conditions})
        remarks = self._take_guess(fields, series)
        return Response(described(work_out(plan=Plan(**fields), series=series), remarks))

    def _take_guess(
        self, fields: dict[str, Any], series: Series, stored: Plan | None = None
    ) -> tuple[str, ...]:
        """Put what `guess_from` gives in its place."""
        if (earlier := fields.pop("guess_from", None)) is None:
            return ()
        if fields.keys() & {"guess_strength", "guess_life"}:
            raise ValidationError({"guess_from": "Send either this, or guess_strength and guess_life."})
        asked = Plan(**{name: fields.get(name, getattr(stored, name, None)) for name in PLAN_FIELDS})
        taken = guess_from(actor=self.actor, earlier=earlier, plan=asked, series=series)
        fields.update({**taken.fields, **fields})
        return tuple(taken.remarks)
