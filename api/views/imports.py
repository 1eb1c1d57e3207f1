"""Imports, and the mappings saved for them."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.services import repeated_requests
from analyses.services.uploads import imports
from analyses.services.uploads.previews import HistoryPreview, all_warnings, preview_series
from analyses.services.uploads.saved_mappings import offered_mappings
from analyses.services.uploads.undoing import undo_import
from api.serializers import imports as serializers
from api.views.base import AnyAccept
from api.views.editing import RecordViewSet
from api.views.jobs import JobViewSet
from specimens.exporting import downloads
from specimens.models import Import, SavedMapping, Status
from specimens.search.filters import ImportFilter, SavedMappingFilter


class ImportViewSet(JobViewSet):
    model = Import
    serializer_class = serializers.ImportSerializer
    filterset_class = ImportFilter
    parser_classes = [MultiPartParser]

    def refine(self, records: Any) -> Any:
        return records.exclude(status=Status.DRAFT).select_related("created_by")

    @extend_schema(
        request=serializers.UploadSerializer,
        responses={
            200: PolymorphicProxySerializer(
                "DryRunOrImport", [serializers.DryRunSerializer, serializers.ImportSerializer], None
            ),
            202: serializers.ImportSerializer,
        },
    )
    def create(self, request: Request) -> Response:
        """Import a file, all or nothing. Each of its series is then fitted, or its load history counted."""
        given = self.checked(serializers.UploadSerializer, request.data).validated_data
        file, dry_run, again = given.pop("file"), given.pop("dry_run"), given.pop("allow_duplicate")
        content = imports.content_of(file)
        upload = imports.prepare_import(actor=self.actor, file_name=file.name, content=content, **given)
        if dry_run:
            return Response(serializers.DryRunSerializer(_dry_run(upload)).data)
        return self.accepted(
            request, *repeated_requests.import_once(actor=self.actor, upload=upload, allow_duplicate=again)
        )

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def undo(self, request: Request, pk: UUID) -> Response:
        """Archive what the import created. A series that has gained other runs stays, with those."""
        return Response(self.shown(undo_import(actor=self.actor, upload=self.get_object())))

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def original(self, request: Request, pk: UUID) -> HttpResponse:
        """The file, byte for byte as it was uploaded."""
        return downloads.original_file(self.get_object())


def _dry_run(upload: Import) -> dict[str, Any]:
    reading, earlier = imports.read_import(upload), imports.earlier_import(upload)
    previews = preview_series(reading)
    return {
        **vars(reading),
        "series": previews,
        "warnings": all_warnings(reading, previews),
        "history": HistoryPreview(reading.history) if reading.history else None,
        "saved_mappings": [saved.pk for saved in offered_mappings(upload.project_id, reading.fingerprint)],
        "duplicate_of": earlier and earlier.pk,
    }


class SavedMappingViewSet(RecordViewSet):
    model = SavedMapping
    serializer_class = serializers.SavedMappingSerializer
    filterset_class = SavedMappingFilter
