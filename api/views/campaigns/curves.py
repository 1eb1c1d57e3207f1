"""An analysis' curve for other programs."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.handover import files, showing
from analyses.models import Analysis
from analyses.services.handing_on import hand_curve_on
from api.serializers.campaigns import curves as serializers
from api.views.base import AnyAccept, VisibleViewSet
from specimens.exporting.downloads import attachment


class CurveViewSet(VisibleViewSet):
    model = Analysis
    checks_own_query = ("curve", "curve_file")

    @extend_schema(
        parameters=[serializers.WantedCurveSerializer], responses=serializers.HandedCurveSerializer
    )
    def curve(self, request: Request, pk: UUID) -> Response:
        """Median and design points on a grid of lives, and constants for pyLife and py-fatigue."""
        analysis = self.get_object()
        wanted = self.checked(serializers.WantedCurveSerializer, request.query_params).wanted()
        return Response(showing.as_json(hand_curve_on(analysis=analysis, wanted=wanted)))

    @extend_schema(
        operation_id="analyses_curve_file_retrieve",
        parameters=[
            OpenApiParameter("file", str, "path", enum=list(files.FILES)),
            serializers.WantedCurveFileSerializer,
        ],
        responses={(200, "text/csv"): OpenApiTypes.BINARY, (200, "application/json"): OpenApiTypes.OBJECT},
    )
    def curve_file(self, request: Request, pk: UUID, file: str) -> HttpResponse:
        """The full table or one curve in two columns as CSV, or a library's constants as JSON."""
        analysis = self.get_object()
        if file not in files.FILES:
            raise Http404
        asked = self.checked(serializers.WantedCurveFileSerializer, request.query_params)
        handed = hand_curve_on(analysis=analysis, wanted=asked.wanted())
        made = files.make_file(handed, file, asked.validated_data["order"])
        return attachment(made.content, made.name, made.content_type)


urlpatterns = [
    path(
        "analyses/<uuid:pk>/curve/",
        CurveViewSet.as_view({"get": "curve"}, basename="analysis", detail=True),
        name="analysis-curve",
    ),
    path(
        "analyses/<uuid:pk>/curve/<str:file>/",
        CurveViewSet.as_view(
            {"get": "curve_file"}, basename="analysis", detail=True, content_negotiation_class=AnyAccept
        ),
        name="analysis-curve-file",
    ),
]
