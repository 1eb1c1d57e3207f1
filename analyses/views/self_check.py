"""The software validation record, computed afresh for each request."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from analyses.self_check import run_self_check


@require_safe
@never_cache
def self_check(request: HttpRequest) -> HttpResponse:
    record = run_self_check()
    if request.GET.get("format") != "json":
        return render(request, "self_check/record.html", {"title": "Software validation", "check": record})
    response = JsonResponse(record, json_dumps_params={"indent": 2, "allow_nan": False})
    name = f"striation-validation-{record['ran_at'][:10]}.json"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


urlpatterns = [path("", self_check, name="self-check")]
