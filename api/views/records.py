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
from accounts.models import Project, Record
from analyses.services import change_run
from api.serializers import records as serializers
from api.views.base import AnyAccept, VisibleViewSet
from specimens import downloads, filters, services
from specimens.exporting import FILE_TYPES
from specimens.models import Material, Series, Specimen, TestRun


class RecordViewSet(VisibleViewSet):
    update_service: Any = staticmethod(services.update_record)
    archive_service: Any = staticmethod(services.archive_record)

    def create_service(self, **arguments: Any) -> Record:
        return services.create_record(model=self.model, **arguments)

    def create(self, request: Request) -> Response:
        fields = self.checked(self.get_serializer_class(), request.data).validated_data
        record = self.create_service(actor=self.actor, reason=fields.pop("reason", ""), fields=fields)
        return Response(self.shown(record), 201, headers=self.location(request, record))

    def update(self, request: Request, pk: UUID) -> Response:
        """Change a record. Optional fields that are left out keep their values."""
        return self._change(request, partial=False)

    def partial_update(self, request: Request, pk: UUID) -> Response:
        return self._change(request, partial=True)

    def destroy(self, request: Request, pk: UUID) -> Response:
        """Archive a record and what it holds. Nothing is ever deleted."""
        self.archive_service(actor=self.actor, record=self.get_object())
        return Response(status=204)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def restore(self, request: Request, pk: UUID) -> Response:
        """Bring an archived record back."""
        return Response(
            self.shown(self.archive_service(actor=self.actor, record=self.get_object(), archived=False))
        )

    def _change(self, request: Request, partial: bool) -> Response:
        record = self.get_object()
        changes = self.checked(self.get_serializer_class(), request.data, partial=partial).validated_data
        record = self.update_service(
            actor=self.actor, record=record, reason=changes.pop("reason", ""), changes=changes
        )
        return Response(self.shown(record))


class ProjectViewSet(RecordViewSet):
    model = Project
    serializer_class = serializers.ProjectSerializer
    filterset_class = filters.ProjectFilter
    update_service = staticmethod(projects.update_project)
    archive_service = staticmethod(projects.archive_project)

    def create_service(self, **arguments: Any) -> Record:
        return projects.create_project(**arguments)


class MaterialViewSet(RecordViewSet):
    model = Material
    serializer_class = serializers.MaterialSerializer
    filterset_class = filters.MaterialFilter


class SeriesViewSet(RecordViewSet):
    model = Series
    serializer_class = serializers.SeriesSerializer
    filterset_class = filters.SeriesFilter

    @extend_schema(
        parameters=[OpenApiParameter("file_type", str, "path", enum=FILE_TYPES)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(["get"], detail=True, url_path="export/<str:file_type>", content_negotiation_class=AnyAccept)
    def export(self, request: Request, pk: UUID, file_type: str) -> HttpResponse:
        """The series with its specimens and runs, as a file that imports again unchanged."""
        return downloads.series_file(self.get_object(), file_type)


class SpecimenViewSet(RecordViewSet):
    model = Specimen
    serializer_class = serializers.SpecimenSerializer
    filterset_class = filters.SpecimenFilter


class TestRunViewSet(RecordViewSet):
    model = TestRun
    serializer_class = serializers.TestRunSerializer
    filterset_class = filters.TestRunFilter
    update_service = staticmethod(change_run)

    def refine(self, records: Any) -> Any:
        return records.prefetch_related("specimen__series")
