"""Downloading an analysis."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_safe

from accounts.records import Conflict
from accounts.records.pages import find
from analyses.models import Analysis
from analyses.reports import report_file


@require_safe
def download_report(request: HttpRequest, pk: UUID, file_type: str) -> HttpResponse:
    analysis = find(request, Analysis, pk)
    try:
        return report_file(analysis, file_type)
    except Conflict as error:
        messages.error(request, str(error))
        return redirect(analysis)


urlpatterns = [path("<uuid:pk>/report/<str:file_type>/", download_report, name="analysis-report")]
