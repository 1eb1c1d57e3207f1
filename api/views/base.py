import json
from functools import partial
from typing import Any, ClassVar, cast

from django.db.models import QuerySet
from django.urls import reverse
from rest_framework import viewsets
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from accounts.access import visible
from accounts.models import Record, User
from api import ignoring
from api.idempotency import once
from api.parsing import require_storable

_PAGED = ("list", "history", "members")
_TAKE_NO_BODY = ("list", "retrieve", "destroy", "restore", "cancel", "undo", "rebuild")


class AnyAccept(DefaultContentNegotiation):
    """For downloads, whose route decides their type. Errors are still JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ApiViewSet(viewsets.GenericViewSet):
    """What every route does before its own work."""

    # Those that take a POST but store nothing.
    reading_actions: tuple[str, ...] = ()
    # Those that refuse a parameter which they do not know.
    checks_own_query: tuple[str, ...] = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_storable(request.query_params.dict())
        ignoring.note_query(request, self.query_parameters())
        length = request.headers.get("Content-Length", "")
        if self.action in _TAKE_NO_BODY and length.isdecimal() and float(length) > len("null"):
            ignoring.note(request, "body", "This route takes no body.")
        if "post" in self.action_map and self.action not in self.reading_actions:
            self.post: Any = partial(once, self.post)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        ignoring.name_ignored(request, response)
        return super().finalize_response(request, response, *args, **kwargs)

    def query_parameters(self) -> list[str]:
        """Those that this request can use."""
        known = ["format", *(("page", "page_size", "exact_count") if self.action in _PAGED else ())]
        if self.action == "list" and (filters := getattr(self, "filterset_class", None)):
            known += filters.base_filters
        if self.request.method == "GET" and self.action in self.checks_own_query:
            known += self.request.query_params
        return known


class VisibleViewSet(ApiViewSet, viewsets.ReadOnlyModelViewSet):
    """Lists and reads the records of one kind that the caller may see."""

    model: ClassVar[type[Record]]
    lookup_value_converter = "uuid"

    @property
    def actor(self) -> User:
        return cast(User, self.request.user)

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        return self.refine(visible(self.actor, self.model))

    def refine(self, records: Any) -> QuerySet[Any]:
        return cast("QuerySet[Any]", records)

    def filter_queryset(self, queryset: Any) -> Any:
        """Filters are for lists: an archived record can still be read by its id."""
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def checked(self, serializer: type[Any], data: Any, current: Record | None = None, **kwargs: Any) -> Any:
        """`current` is the record that the data is to change."""
        context = dict(self.get_serializer_context())
        if current is not None:
            context["current"] = json.loads(JSONRenderer().render(self.get_serializer(current).data))
        made = serializer(data=data, context=context, **kwargs)
        made.is_valid(raise_exception=True)
        return made

    def shown(self, record: Record) -> Any:
        return self.get_serializer(self.get_queryset().get(pk=record.pk)).data

    def location(self, request: Request, record: Record) -> dict[str, str]:
        return {
            "Location": request.build_absolute_uri(
                reverse(f"api:{record.route_name()}-detail", args=[record.pk])
            )
        }
