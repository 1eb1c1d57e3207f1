from typing import Any

from django.contrib.auth import middleware
from django.http import HttpRequest
from django.http.response import HttpResponseBase


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    """Django's own looks the user up even for an open view, which ties health checks to the database."""

    def process_view(
        self, request: HttpRequest, view_func: Any, *arguments: Any, **named: Any
    ) -> HttpResponseBase | None:
        if not getattr(view_func, "login_required", True):
            return None
        return super().process_view(request, view_func, *arguments, **named)
