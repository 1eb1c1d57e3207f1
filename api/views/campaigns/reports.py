"""Reports for customers, from the draft to the approved PDF."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.approval import approving, drafting, revising
from analyses.filters import ReportFilter
from analyses.models import Report
from api.preconditions import etag, expected_version
from api.serializers.campaigns import reports as serializers
from api.views.base import AnyAccept
from api.views.jobs import JobViewSet

_QUEUED = dict.fromkeys((200, 202), serializers.ReportSerializer)
_CREATED = dict.fromkeys((201, 202), serializers.ReportSerializer)


class ReportViewSet(JobViewSet):
    model = Report
    serializer_class = serializers.ReportSerializer
    filterset_class = ReportFilter
    waiting_actions = ("create", "retrieve", "partial_update", "rebuild", "revise")
    creating_actions = ("create", "revise")
    guarded_actions = ("approve", "rebuild")
    tagged_actions = (*waiting_actions, "approve", "pdf")

    def refine(self, records: Any) -> Any:
        named = records.with_successor().select_related("created_by", "approved_by")
        return named.prefetch_related("items", "photographs")

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        response = super().finalize_response(request, response, *args, **kwargs)
        if self.action in self.tagged_actions and response.status_code < 300 and hasattr(response, "data"):
            response["ETag"] = etag(response.data["version"])["ETag"]
        return response

    @extend_schema(request=serializers.ReportOrderSerializer, responses=_QUEUED | _CREATED)
    def create(self, request: Request) -> Response:
        """Start a draft, of a project's current results or of chosen analyses."""
        order = self.checked(serializers.ReportOrderSerializer, request.data).validated_data
        return self.accepted(request, *drafting.create_report(actor=self.actor, **order))

    @extend_schema(responses=_QUEUED)
    def partial_update(self, request: Request, pk: UUID) -> Response:
        """Change a draft, which is then built again."""
        target = self._target(request)
        sent = self.checked(self.serializer_class, request.data, target["report"], partial=True)
        report = drafting.update_report(**target, changes=sent.validated_data)
        return Response(self.shown(report), 202 if report.is_active else 200)

    def destroy(self, request: Request, pk: UUID) -> Response:
        """Discard a draft. An approved report cannot be taken away."""
        drafting.discard_report(**self._target(request))
        return Response(status=204)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, pk: UUID) -> HttpResponse:
        """The stored PDF. Send a draft's `ETag` to approve exactly this one."""
        report = self.get_object()
        response = approving.stored_pdf(report)
        response["ETag"] = etag(report.version)["ETag"]
        return response

    @extend_schema(request=serializers.ApprovalSerializer, responses=serializers.ReportSerializer)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: UUID) -> Response:
        """As a manager, approve the draft that you have read. Its PDF then never changes."""
        target = self._target(request)
        sent = self.checked(serializers.ApprovalSerializer, request.data).validated_data
        read = {sent.get("version"), target["expected_version"]} - {None}
        if not read:
            raise ValidationError(
                {"version": ["Send the version of the draft that was read, or `If-Match`."]}
            )
        target["expected_version"] = read.pop() if len(read) == 1 else 0  # No record has version 0.
        return Response(self.shown(approving.approve_report(**target)))

    @extend_schema(request=None, responses=_QUEUED)
    @action(["post"], detail=True)
    def rebuild(self, request: Request, pk: UUID) -> Response:
        """Build a draft again from today's data. Its outdated analyses are run again."""
        return Response(self.shown(revising.rebuild_report(**self._target(request))), 202)

    @extend_schema(request=serializers.RevisionSerializer, responses=_CREATED)
    @action(["post"], detail=True)
    def revise(self, request: Request, pk: UUID) -> Response:
        """Start the next revision of an approved report, on today's data."""
        report = self.get_object()
        sent = self.checked(serializers.RevisionSerializer, request.data).validated_data
        return self.accepted(request, revising.revise_report(actor=self.actor, report=report, **sent), True)

    def _target(self, request: Request) -> dict[str, Any]:
        report = self.get_object()
        return {"actor": self.actor, "report": report, "expected_version": expected_version(request, report)}
