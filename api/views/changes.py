from typing import Any, cast
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import in_projects, visible
from accounts.models import Project, User
from api.feed import changes_after
from api.serializers.changes import ChangePageSerializer, ChangeQuerySerializer
from api.views import histories, imports, jobs, records
from api.views.base import ApiViewSet, VisibleViewSet
from api.views.campaigns.attachments import AttachmentViewSet
from api.views.campaigns.planned_runs import PlannedRunViewSet
from api.views.campaigns.plans import PlanViewSet
from api.views.campaigns.reports import ReportViewSet
from specimens.models import Import, Status

# What holds others comes first.
_VIEWS: list[type[VisibleViewSet]] = [
    records.ProjectViewSet,
    records.MaterialViewSet,
    imports.SavedMappingViewSet,
    imports.ImportViewSet,
    records.SeriesViewSet,
    records.SpecimenViewSet,
    records.TestRunViewSet,
    histories.LoadHistoryViewSet,
    jobs.AnalysisViewSet,
]
# A program written against release 1.0.0 knows none of these, so they come only when they are asked for.
_ON_REQUEST: list[type[VisibleViewSet]] = [PlanViewSet, PlannedRunViewSet, AttachmentViewSet, ReportViewSet]
KINDS = {view.model.route_name(): view for view in (*_VIEWS, *_ON_REQUEST)}
_USUAL_KINDS = [view.model.route_name() for view in _VIEWS]


class ChangesOfKindsSerializer(ChangeQuerySerializer):
    kind = serializers.ListField(
        child=serializers.ChoiceField(list(KINDS)),
        required=False,
        help_text=f"Only these kinds: repeat it for each. Left out, they are {', '.join(_USUAL_KINDS)}.",
    )


class ChangeViewSet(ApiViewSet):
    filter_backends = []
    pagination_class = None
    checks_own_query = ("list",)

    @extend_schema(parameters=[ChangesOfKindsSerializer], responses=ChangePageSerializer)
    def list(self, request: Request) -> Response:
        """Every record that was created, changed or archived since the cursor, as it now stands."""
        query = ChangesOfKindsSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked, actor = query.validated_data, cast(User, request.user)
        projects = list(visible(actor, Project).values_list("pk", flat=True))
        scope = seen = None if actor.is_superuser else projects
        if "project" in asked:
            if asked["project"] not in projects:
                raise NotFound("There is no such project among yours.")
            scope = [asked["project"]]
        kinds = [kind for kind in KINDS if kind in (asked.get("kind") or _USUAL_KINDS)]
        sources = {kind: _source(KINDS[kind].model, scope, seen) for kind in kinds}
        page = changes_after(int(asked["cursor"]), sources, asked["page_size"])
        shown: dict[str, Any] = {}
        for kind in {kind for kind, _ in page.changes}:
            view = KINDS[kind](request=request, action="list", format_kwarg=None)
            keys = [key for its_kind, key in page.changes if its_kind == kind]
            found = view.refine(view.model._default_manager.filter(pk__in=keys))
            shown |= {one["id"]: one for one in view.get_serializer(found, many=True).data}
        results = [{"kind": kind, "record": shown[str(key)]} for kind, key in page.changes]
        return Response({"cursor": str(page.cursor), "has_more": page.has_more, "results": results})


def _source(model: Any, projects: list[UUID] | None, seen: list[UUID] | None) -> Any:
    """Given the keys, PostgreSQL can tell a small project from a large one. With a subquery it cannot."""
    found = in_projects(model, projects, seen)
    return found.exclude(status=Status.DRAFT) if model is Import else found
