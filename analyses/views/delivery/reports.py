"""A report's page, and what can be done on it."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe

from accounts.access import has_role
from accounts.models import Lab, Role
from accounts.records import Conflict, EditConflict
from accounts.records.pages import facts, find, signed_in
from analyses.approval import approving, drafting, revising
from analyses.approval.changes import changes_in
from analyses.models import Analysis, Report
from analyses.reports.customer import SECTIONS
from analyses.services.boards.rows import result_rows
from analyses.views.delivery import report_drafts, report_lists


@require_safe
def report_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = signed_in(request)
    reports = report_lists.seen_reports(user)
    report = get_object_or_404(reports, pk=pk)
    revisions = list(reports.filter(number=report.number, archived_at=None).order_by("-revision"))
    keys, is_open = report.analysis_ids, not report.project.archived_at
    rows = {
        row.analysis.pk: row
        for row in result_rows(Analysis.objects.filter(pk__in=keys), len(keys))
        if row.analysis
    }
    photographs = report.photographs.select_related(
        "attachment__series", "attachment__specimen", "attachment__project"
    )
    context = {
        "record": report,
        "job": report,
        "title": f"{report.number} {report}",
        "changes": changes_in(report),
        "facts": [
            {"title": "Report", "text": report.designation},
            {"title": "Author", "text": report.created_by},
            *facts(report, ["order_number", "external_id"]),
        ],
        "results": [rows[key] for key in keys if key in rows],
        "photographs": [one.attachment for one in photographs] if "photographs" in report.sections else [],
        "sections": [title for name, title in SECTIONS.items() if name in report.sections],
        "revisions": revisions,
        "next_revision": next((one for one in revisions if one.supersedes_id == report.pk), None),
        "latest": next((one for one in revisions if one.state == "approved"), None),
        "may_edit": is_open and has_role(user, report.project_id, Role.EDITOR),
        "may_approve": is_open and has_role(user, report.project_id, Role.MANAGER),
        "lab_is_named": bool(Lab.current().name),
    }
    return render(request, "reports/report.html", context)


def _on_a_report(act: Callable[[HttpRequest, Report], HttpResponse]) -> Callable[..., HttpResponse]:
    """A refusal is shown on the report's page."""

    @wraps(act)
    def view(request: HttpRequest, pk: UUID) -> HttpResponse:
        report = find(request, Report, pk)
        try:
            return act(request, report)
        except EditConflict:
            messages.error(request, "Nothing was done: the draft changed after you opened it. Read it again.")
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        except Conflict as error:
            messages.error(request, str(error))
        return redirect(report)

    return view


def _as_read(request: HttpRequest, report: Report) -> dict[str, Any]:
    version = request.POST.get("version", "")
    read = int(version) if version.isdecimal() and len(version) < 10 else 0
    return {"actor": signed_in(request), "report": report, "expected_version": read}


@require_safe
@_on_a_report
def download(request: HttpRequest, report: Report) -> HttpResponse:
    return approving.stored_pdf(report)


@require_POST
@_on_a_report
def approve(request: HttpRequest, report: Report) -> HttpResponse:
    return redirect(approving.approve_report(**_as_read(request, report)))


@require_POST
@_on_a_report
def rebuild(request: HttpRequest, report: Report) -> HttpResponse:
    return redirect(revising.rebuild_report(actor=signed_in(request), report=report))


@require_POST
@_on_a_report
def revise(request: HttpRequest, report: Report) -> HttpResponse:
    return redirect(revising.revise_report(actor=signed_in(request), report=report))


@require_POST
@_on_a_report
def discard(request: HttpRequest, report: Report) -> HttpResponse:
    drafting.discard_report(actor=signed_in(request), report=report)
    messages.success(request, f"Discarded the draft of {report.designation}.")
    return redirect(report.project)


urlpatterns = [
    path("reports/", report_lists.report_list, name="report-list"),
    path("reports/new/", report_drafts.new_report, name="report-new"),
    path("reports/check/", report_lists.check_pdf, name="report-check"),
    path("reports/<uuid:pk>/", report_page, name="report"),
    path("reports/<uuid:pk>/edit/", report_drafts.edit_report, name="report-edit"),
    path("reports/<uuid:pk>/pdf/", download, name="report-pdf"),
    path("reports/<uuid:pk>/approve/", approve, name="report-approve"),
    path("reports/<uuid:pk>/rebuild/", rebuild, name="report-rebuild"),
    path("reports/<uuid:pk>/revise/", revise, name="report-revise"),
    path("reports/<uuid:pk>/discard/", discard, name="report-discard"),
]
