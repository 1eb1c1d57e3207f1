"""Analyses, and what any job does: it answers 202, and is followed at its `Location`."""

from dataclasses import replace
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import Prefetch
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analyses import services
from analyses.filters import AnalysisFilter
from analyses.jobs.control import cancel_job
from analyses.models import Analysis
from analyses.reports import report_file
from analyses.services.repeated_requests import request_analysis_once
from api.serializers import jobs as serializers
from api.serializers.models import PredictionSerializer, QuestionSerializer
from api.views.base import AnyAccept, VisibleViewSet
from api.waiting import wait_as_preferred
from specimens.models import Job, Series
from specimens.models.job import ACTIVE

REPORT_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}


class JobViewSet(VisibleViewSet):
    model: ClassVar[Any]
    # Those that heed `Prefer: wait`.
    waiting_actions: tuple[str, ...] = ()
    # Those that make a new job, and give its `Location`.
    creating_actions: tuple[str, ...] = ("create",)

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        # Here the transaction that queued the work has ended, so a worker can see it.
        waits = self.action in self.waiting_actions and response.status_code < 300
        if waits and (seconds := wait_as_preferred(request, self.model, response.data["id"])):
            response.data = self.shown(self.model(pk=response.data["id"]))
            response["Preference-Applied"] = f"wait={seconds}"
            if response.status_code == 202 and response.data["status"] not in ACTIVE:
                response.status_code = 201 if self.action in self.creating_actions else 200
        return super().finalize_response(request, response, *args, **kwargs)

    def accepted(self, request: Request, job: Job, is_new: bool) -> Response:
        return Response(self.shown(job), 202 if is_new else 200, headers=self.location(request, job))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: UUID) -> Response:
        """Stop the job, unless it has already ended."""
        return Response(self.shown(cancel_job(actor=self.actor, job=self.get_object())))


class AnalysisViewSet(JobViewSet):
    model = Analysis
    filterset_class = AnalysisFilter
    reading_actions = checks_own_query = ("predict",)
    waiting_actions = ("create", "retrieve")

    def get_serializer_class(self) -> Any:
        return (
            serializers.AnalysisSummarySerializer if self.action == "list" else serializers.AnalysisSerializer
        )

    def refine(self, records: Any) -> Any:
        records = records.brief() if self.action == "list" else records.defer("inputs")
        series = Prefetch("series", Series.objects.only("pk"))
        return records.with_outdated().select_related("created_by").prefetch_related(series)

    @extend_schema(
        request=serializers.AnalysisOrderSerializer,
        responses=dict.fromkeys((200, 201, 202), serializers.AnalysisSerializer),
    )
    def create(self, request: Request) -> Response:
        """Apply a model to the present runs of one or more series, or enter a curve for a project."""
        order = self.checked(serializers.AnalysisOrderSerializer, request.data).validated_data
        return self.accepted(request, *request_analysis_once(actor=self.actor, **order))

    @extend_schema(methods=["GET"], parameters=[QuestionSerializer], responses=PredictionSerializer)
    @extend_schema(methods=["POST"], request=QuestionSerializer, responses=PredictionSerializer)
    @action(["get", "post"], detail=True)
    def predict(self, request: Request, pk: UUID) -> Response:
        """Life at a load, or strength at a life. With a confidence, the answer is a lower bound.

        An entered curve has no bound. Without a survival, it answers at the one that it stands for.
        """
        analysis = self.get_object()
        given: Any = request.data if request.method == "POST" else request.query_params
        question = self.checked(QuestionSerializer, given).question()
        if analysis.procedure.is_entered and given.get("survival") in (None, ""):
            question = replace(question, survival=analysis.options["survival"])
        return Response(PredictionSerializer(services.predict(analysis=analysis, question=question)).data)

    @extend_schema(
        parameters=[OpenApiParameter("file_type", str, "path", enum=list(REPORT_TYPES))],
        responses={
            (200, media): OpenApiTypes.OBJECT if name == "json" else OpenApiTypes.BINARY
            for name, media in REPORT_TYPES.items()
        },
    )
    @action(["get"], detail=True, url_path="report/<str:file_type>", content_negotiation_class=AnyAccept)
    def report(self, request: Request, pk: UUID, file_type: str) -> HttpResponse:
        """A finished analysis as a file."""
        if file_type not in REPORT_TYPES:
            raise Http404
        return report_file(self.get_object(), file_type)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def inputs(self, request: Request, pk: UUID) -> Response:
        """The copy of the runs that the analysis was worked out from."""
        return Response(self.get_object().inputs)
