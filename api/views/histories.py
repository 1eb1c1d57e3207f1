from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.services.repeated_requests import store_history_once
from analyses.services.uploads.imports import content_of
from api.parsing import StorableJSONParser
from api.serializers.histories import HistoryUploadSerializer, LoadHistorySerializer
from api.views.base import AnyAccept
from api.views.editing import RecordViewSet
from specimens.exporting import downloads
from specimens.models import LoadHistory
from specimens.search.filters import LoadHistoryFilter


class LoadHistoryViewSet(RecordViewSet):
    model = LoadHistory
    serializer_class = LoadHistorySerializer
    filterset_class = LoadHistoryFilter

    def get_parsers(self) -> list[Any]:
        return [MultiPartParser() if getattr(self.request, "method", "") == "POST" else StorableJSONParser()]

    @extend_schema(
        request={"multipart/form-data": HistoryUploadSerializer},
        responses={200: LoadHistorySerializer, 201: LoadHistorySerializer},
    )
    def create(self, request: Request) -> Response:
        """Store a load signal or a spectrum.

        Its rainflow count starts by itself; find it at analyses/?load_history=.
        """
        given = self.checked(HistoryUploadSerializer, request.data).validated_data
        file, project, mapping = given.pop("file"), given.pop("project"), given.pop("mapping", None)
        history, is_new = store_history_once(
            actor=self.actor,
            project=project,
            file_name=file.name,
            content=content_of(file),
            mapping=mapping,
            fields=given,
        )
        return self.stored(request, history, is_new)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def original(self, request: Request, pk: UUID) -> HttpResponse:
        """The file, byte for byte as it was uploaded."""
        return downloads.original_file(self.get_object())
