"""The answer to a request that failed. Unlike a middleware, this also sees what fails in other middleware."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from api.errors import DATABASE_AWAY, RETRY_SOON, unavailable_body


def server_error(request: HttpRequest) -> HttpResponse:
    if not isinstance(sys.exception(), DATABASE_AWAY):
        return defaults.server_error(request)
    if request.path_info.startswith("/api/"):
        return JsonResponse(unavailable_body(), status=503, headers=RETRY_SOON)
    # Without the request, since its user and messages are in the database.
    page = render_to_string("503.html", {"was_sending": request.method == "POST"})
    return HttpResponse(page, status=503, headers=RETRY_SOON)
