"""Projects, materials, series, specimens and test runs."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import services as projects
from accounts.members import set_role
from accounts.models import Project
from analyses.services import change_run
from analyses.services.moving import move_series
from analyses.services.planning.next_test import next_test
from analyses.services.submitting import submit_series
from api.preconditions import expected_version
from api.serializers import records as serializers
from api.serializers.campaigns.next_test import LoadRangeSerializer, NextTestSerializer
from api.serializers.members import MemberSerializer, RoleChangeSerializer
from api.serializers.submissions import ReceiptSerializer, SubmissionSerializer
from api.views.base import AnyAccept
from api.views.editing import BulkViewSet
from specimens.exporting import downloads
from specimens.models import Material, Series, Specimen, TestRun
from specimens.search import filters
from specimens.search.specimens_and_runs import SpecimenFilter, TestRunFilter


class ProjectViewSet(BulkViewSet):
    model = Project
    serializer_class = serializers.ProjectSerializer
    filterset_class = filters.ProjectFilter
    update_service = staticmethod(projects.update_project)
    archive_service = staticmethod(projects.archive_project)

    @extend_schema(methods=["GET"], responses=MemberSerializer(many=True), filters=False)
    @extend_schema(
        methods=["PUT"], request=RoleChangeSerializer, responses=MemberSerializer(many=True), filters=False
    )
    @action(["get", "put"], detail=True)
    def members(self, request: Request, pk: UUID) -> Response:
        """Who is in the project. A manager gives one person a role, or with null takes it away."""
        project = self.get_object()
        if request.method == "PUT":
            given = self.checked(RoleChangeSerializer, request.data).validated_data
            set_role(actor=self.actor, project=project, **given)
        members = project.memberships.select_related("user").order_by("user__username")
        return self.get_paginated_response(MemberSerializer(self.paginate_queryset(members), many=True).data)


class MaterialViewSet(BulkViewSet):
    model = Material
    serializer_class = serializers.MaterialSerializer
    filterset_class = filters.MaterialFilter


class SeriesViewSet(BulkViewSet):
    model = Series
    serializer_class = serializers.SeriesSerializer
    filterset_class = filters.SeriesFilter
    checks_own_query = ("next_test",)

    @extend_schema(request=SubmissionSerializer, responses={200: ReceiptSerializer, 201: ReceiptSerializer})
    @action(["post"], detail=False)
    def submit(self, request: Request) -> Response:
        """Create or update a series with its specimens and runs, all or nothing, and fit it."""
        fields = self.checked(SubmissionSerializer, request.data).validated_data
        receipt = submit_series(actor=self.actor, specimens=fields.pop("specimens"), fields=fields)
        status = 201 if receipt.series.effect == "created" else 200
        return Response(
            ReceiptSerializer(receipt).data, status, headers=self.location(request, receipt.series.record)
        )

    @extend_schema(request=serializers.MoveSerializer, responses=serializers.SeriesSerializer)
    @action(["post"], detail=True)
    def move(self, request: Request, pk: UUID) -> Response:
        """Move the series to another project, with its specimens, runs and the analyses of it alone."""
        series = self.get_object()
        given = self.checked(serializers.MoveSerializer, request.data).validated_data
        version = expected_version(request, series)
        moved = move_series(actor=self.actor, series=series, expected_version=version, **given)
        return self.stored(request, moved, is_new=False)

    @extend_schema(parameters=[LoadRangeSerializer], responses=NextTestSerializer)
    @action(["get"], detail=True, url_path="next-test")
    def next_test(self, request: Request, pk: UUID) -> Response:
        """The next load beyond those planned or running, the reason, and whether the goal is met."""
        series = self.get_object()
        allowed = self.checked(LoadRangeSerializer, request.query_params).validated_data
        return Response(NextTestSerializer(next_test(series=series, **allowed)).data)

    @extend_schema(
        parameters=[OpenApiParameter("file_type", str, "path", enum=list(downloads.CONTENT_TYPES))],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(["get"], detail=True, url_path="export/<str:file_type>", content_negotiation_class=AnyAccept)
    def export(self, request: Request, pk: UUID, file_type: str) -> HttpResponse:
        """The series with its specimens and runs, as a file that imports again unchanged."""
        return downloads.series_file(self.get_object(), file_type)


class SpecimenViewSet(BulkViewSet):
    model = Specimen
    serializer_class = serializers.SpecimenSerializer
    filterset_class = SpecimenFilter


class TestRunViewSet(BulkViewSet):
    model = TestRun
    serializer_class = serializers.TestRunSerializer
    filterset_class = TestRunFilter
    update_service = staticmethod(change_run)

    def refine(self, records: Any) -> Any:
        return records.prefetch_related("specimen__series")
