from functools import partial
from typing import Any, ClassVar, cast

from django.db.models import QuerySet
from django.urls import reverse
from rest_framework import viewsets
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from accounts.access import visible
from accounts.models import Record, User
from api.idempotency import once
from api.parsing import require_storable


class AnyAccept(DefaultContentNegotiation):
    """For downloads, whose route decides their type. Errors are still JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ApiViewSet(viewsets.GenericViewSet):
    """What every route does before its own work."""

    # Those that take a POST but store nothing.
    reading_actions: tuple[str, ...] = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_storable(request.query_params.dict())
        if "post" in self.action_map and self.action not in self.reading_actions:
            self.post: Any = partial(once, self.post)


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

    def checked(self, serializer: type[Any], data: Any, **kwargs: Any) -> Any:
        made = serializer(data=data, context=self.get_serializer_context(), **kwargs)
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
