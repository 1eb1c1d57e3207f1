"""Lists of reports, and finding the one that a PDF or a checksum belongs to."""

import hashlib
from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.access import visible
from accounts.models import User
from accounts.records.lists import RecordList
from accounts.records.pages import signed_in
from analyses.approval.changes import changes_of
from analyses.filters import ReportFilter
from analyses.models import Report
from specimens.importing.limits import MAX_BYTES

Row = tuple[Report, list[str]]


def _for_lists(reports: Any) -> Any:
    return reports.with_successor().select_related("project", "created_by", "approved_by")


REPORTS = RecordList(
    Report,
    ReportFilter,
    columns=(),
    empty="No reports yet. A report gathers results for a customer, and a manager approves it.",
    refine=_for_lists,
    new_route="report-new",
)


def seen_reports(user: User) -> Any:
    return _for_lists(visible(user, Report))


def with_changes(reports: Iterable[Report]) -> list[Row]:
    listed = list(reports)
    changes = changes_of(listed)
    return [(one, changes[one.pk]) for one in listed]


def report_list(request: HttpRequest) -> HttpResponse:
    table = REPORTS.table(request)
    if request.GET.keys() == {"project"}:
        table["empty"] = REPORTS.empty
    context = {
        "table": table,
        "reports": with_changes(row["record"] for row in table["rows"]),
        "names_projects": not request.GET.get("project"),
    }
    return render(request, "reports/list.html", REPORTS.heading(request) | context)


class CheckForm(forms.Form):
    file = forms.FileField(
        label="PDF",
        required=False,
        widget=forms.FileInput({"accept": ".pdf", "data-max-bytes": MAX_BYTES}),
        help_text=f"Up to {MAX_BYTES // 2**20} MB. It is not stored.",
    )
    sha256 = forms.RegexField(
        r"^[0-9a-fA-F]{64}$",
        label="Or its SHA-256",
        required=False,
        strip=True,
        error_messages={"invalid": "A SHA-256 has 64 of the signs 0 to 9 and a to f."},
    )

    def clean(self) -> None:
        if file := self.cleaned_data.get("file"):
            self.cleaned_data["sha256"] = hashlib.file_digest(file.file, "sha256").hexdigest()
        elif not self.errors and not self.cleaned_data["sha256"]:
            raise forms.ValidationError("Choose a PDF, or paste a checksum.")


def check_pdf(request: HttpRequest) -> HttpResponse:
    posted: tuple[Any, Any] = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = CheckForm(*posted, label_suffix="")
    context: dict[str, Any] = {"title": "Check a report's PDF", "form": form, "names_projects": True}
    if form.is_valid():
        context["sha256"] = form.cleaned_data["sha256"].lower()
        context["reports"] = with_changes(seen_reports(signed_in(request)).filter(sha256=context["sha256"]))
    return render(request, "reports/check.html", context)
