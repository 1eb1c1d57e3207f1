from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import viewsets

from analyses.procedures.catalog import PROCEDURES
from api.serializers.models import DeclarationSerializer
from api.views.base import ApiViewSet


@extend_schema_view(
    retrieve=extend_schema(parameters=[OpenApiParameter("name", str, "path", enum=list(PROCEDURES))])
)
class ModelViewSet(ApiViewSet, viewsets.ReadOnlyModelViewSet):
    """What an analysis can be, with each model's options and parameters."""

    serializer_class = DeclarationSerializer
    filter_backends = []
    lookup_field = "name"

    def get_queryset(self) -> Any:
        return list(PROCEDURES.values())

    def get_object(self) -> Any:
        if self.kwargs["name"] not in PROCEDURES:
            raise Http404
        return PROCEDURES[self.kwargs["name"]]
