from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.procedures.presets.calculator import describe
from api.serializers.presets import PresetEvaluationSerializer, PresetQuestionSerializer, PresetSerializer
from api.views.base import ApiViewSet
from models_engine import FitError
from models_engine.presets import PRESETS

NAME = OpenApiParameter("name", str, "path", enum=list(PRESETS))


@extend_schema_view(retrieve=extend_schema(parameters=[NAME]))
class PresetViewSet(ApiViewSet, viewsets.ReadOnlyModelViewSet):
    """Published equations with their authors' own constants."""

    serializer_class = PresetSerializer
    reading_actions = ("evaluate",)
    filter_backends = []
    lookup_field = "name"

    def get_queryset(self) -> Any:
        return list(PRESETS.values())

    def get_object(self) -> Any:
        if self.kwargs["name"] not in PRESETS:
            raise Http404
        return PRESETS[self.kwargs["name"]]

    @extend_schema(
        parameters=[NAME],
        request=PresetQuestionSerializer,
        responses=PresetEvaluationSerializer,
        examples=[OpenApiExample("li", {"inputs": {"stress": 420, "ra": 0.8}}, request_only=True)],
    )
    @action(detail=True, methods=["post"])
    def evaluate(self, request: Request, name: str) -> Response:
        """Work a preset out. Nothing is stored."""
        preset, question = self.get_object(), PresetQuestionSerializer(data=request.data)
        question.is_valid(raise_exception=True)
        try:
            found = preset.evaluate(**question.validated_data["inputs"])
        except FitError as error:
            raise ValidationError({"inputs": [str(error)]}) from error
        return Response(PresetEvaluationSerializer(describe(found)).data)
