"""`/healthz`: this process answers. `/readyz`: work that is handed in would get done."""

from dataclasses import asdict
from typing import cast

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from analyses.jobs.readiness import Readiness, readiness
from api.authentication import BearerAuthentication
from api.errors import DATABASE_AWAY, RETRY_SOON, error_body


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@login_not_required  # It takes a token too, and a monitor should get no redirect.
@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    try:
        if not _is_known(request):
            body = error_body("not_authenticated", "Sign in, or send a valid token.")
            return JsonResponse(body, status=401, headers={"WWW-Authenticate": "Bearer"})
        found = readiness()
    except DATABASE_AWAY:
        found = Readiness("down")  # Nobody can be recognised now, so nothing more is told.
    if found.faults:
        return JsonResponse({"status": "unavailable", **asdict(found)}, status=503, headers=RETRY_SOON)
    return JsonResponse({"status": "ok", **asdict(found)})


def _is_known(request: HttpRequest) -> bool:
    try:
        return (
            bool(BearerAuthentication().authenticate(cast(Request, request))) or request.user.is_authenticated
        )
    except AuthenticationFailed:
        return False
