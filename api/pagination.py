import json
from functools import partial
from typing import Any

from django.db import connection
from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.records.paging import AtLeast, ShortCountPaginator
from api import ignoring

# A list within one of these is as quick to count as that record is to read.
_NARROW_FILTERS = ("series", "specimen")


class _Counting(serializers.Serializer):
    exact_count = serializers.BooleanField(default=False)


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    django_paginator_class: Any

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        asked = request.query_params
        counting = _Counting(data=asked.dict())
        counting.is_valid(raise_exception=True)
        size = asked.get("page_size")
        if size and size != str(used := self.get_page_size(request)):
            ignoring.note(request, "page_size", f"It may be 1 to {self.max_page_size}, so {used} is used.")
        exact = counting.validated_data["exact_count"] or any(map(asked.get, _NARROW_FILTERS))
        # SQLite makes no estimates.
        if not exact and connection.vendor == "postgresql":
            self.django_paginator_class = partial(ShortCountPaginator, request=request)
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if isinstance(counted := response.data["count"], AtLeast):
            page: Any = self.page
            plan = json.loads(page.paginator.object_list.order_by().values("pk").explain(format="json"))
            response.data.update(
                count=max(int(counted), plan[0]["Plan"]["Plan Rows"]), count_is_estimate=True
            )
        return response

    def get_paginated_response_schema(self, schema: Any) -> Any:
        described = super().get_paginated_response_schema(schema)
        described["properties"]["count_is_estimate"] = {
            "type": "boolean",
            "description": (
                "Present, and true, only where `count` is a rough estimate. `next` is always exact."
            ),
        }
        return described

    def get_schema_operation_parameters(self, view: Any) -> Any:
        exact_count = {
            "name": "exact_count",
            "required": False,
            "in": "query",
            "description": "Count every match, however long that takes.",
            "schema": {"type": "boolean"},
        }
        return [*super().get_schema_operation_parameters(view), exact_count]
