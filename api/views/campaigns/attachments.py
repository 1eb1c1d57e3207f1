from typing import Any
from uuid import UUID

import django_filters as filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import APIException, NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.services.repeated_requests import attach_once
from api.parsing import StorableJSONParser
from api.serializers.campaigns.attachments import AttachmentSerializer, AttachmentUploadSerializer
from api.views.base import AnyAccept
from api.views.editing import RecordViewSet
from specimens.importing.limits import MAX_BYTES
from specimens.models import Attachment
from specimens.models.attachment import LIVE
from specimens.search.filters import ProjectRecordFilter
from specimens.services import attachments
from specimens.views import attachment_bytes

_PICTURE = {(200, kind): OpenApiTypes.BINARY for kind in ("image/jpeg", "image/png")}


class _TooLarge(APIException):
    status_code = 413
    default_code = "file_too_large"
    default_detail = attachments.TOO_LARGE


class AttachmentFilter(ProjectRecordFilter):
    search_fields = ("file_name", "caption")
    sorts = {name: [name] for name in ("file_name", "size")}

    series = filters.UUIDFilter(help_text="Those of the series and of its specimens.")
    specimen = filters.UUIDFilter()
    attached_to = filters.ChoiceFilter(
        choices=[(kind, kind) for kind in ("project", "series", "specimen")], method="of_kind"
    )
    is_picture = filters.TypedChoiceFilter(
        "preview",
        "isnull",
        choices=[("true", "Pictures"), ("false", "Other files")],
        coerce=lambda given: given == "false",
    )

    class Meta:
        model = Attachment
        fields: list[str] = []

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """The files of an archived series or specimen are not current either."""
        if self.form.cleaned_data.get("archived") in ("", "false"):
            queryset = queryset.filter(LIVE)
        return super().filter_queryset(queryset)

    def of_kind(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(series__isnull=value == "project", specimen__isnull=value != "specimen")


class AttachmentViewSet(RecordViewSet):
    model = Attachment
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilter
    update_service = staticmethod(attachments.update_attachment)
    archive_service = staticmethod(attachments.archive_attachment)

    def get_parsers(self) -> list[Any]:
        return [MultiPartParser() if getattr(self.request, "method", "") == "POST" else StorableJSONParser()]

    def refine(self, records: Any) -> Any:
        return records.select_related("series")

    @extend_schema(
        request={"multipart/form-data": AttachmentUploadSerializer},
        responses={200: AttachmentSerializer, 201: AttachmentSerializer},
    )
    def create(self, request: Request) -> Response:
        """Attach a photograph or other file. Sent again under its `external_id`, it is not stored twice."""
        given = self.checked(AttachmentUploadSerializer, request.data).validated_data
        file = given.pop("file")
        if file.size > MAX_BYTES:
            raise _TooLarge
        stored = attach_once(actor=self.actor, file_name=file.name, content=file.read(), **given)
        return self.stored(request, *stored)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def original(self, request: Request, pk: UUID) -> HttpResponse:
        """The file, byte for byte as it was uploaded."""
        return attachment_bytes.original(request, self.get_object())

    @extend_schema(
        responses=_PICTURE,
        description=f"The picture, upright, at most {attachments.THUMBNAIL_SIDE} px a side.",
    )
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def thumbnail(self, request: Request, pk: UUID) -> HttpResponse:
        return attachment_bytes.drawing(request, self._picture().thumbnail_id)

    @extend_schema(
        responses=_PICTURE, description=f"The picture, upright, at most {attachments.PREVIEW_SIDE} px a side."
    )
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def preview(self, request: Request, pk: UUID) -> HttpResponse:
        return attachment_bytes.drawing(request, self._picture().preview_id)

    def _picture(self) -> Attachment:
        attachment: Attachment = self.get_object()
        if not attachment.is_picture:
            raise NotFound("This file is not a picture that can be drawn. Its bytes are at original/.")
        return attachment
