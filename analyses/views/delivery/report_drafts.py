"""Starting a report, and editing its draft."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import projects_for, require_role, visible
from accounts.models import Project, Role
from accounts.records import Conflict
from accounts.records.pages import find, show_errors, signed_in
from analyses.approval import drafting
from analyses.approval.offering import current_results
from analyses.models import Analysis, Report
from analyses.reports.customer import DEFAULT_SECTIONS
from analyses.views.delivery.report_form import ReportForm, contents_of
from specimens.models import Series


def new_report(request: HttpRequest) -> HttpResponse:
    """The address names a project, or any number of series and analyses."""
    user = signed_in(request)
    projects, series, named = (_named(request, model) for model in (Project, Series, Analysis))
    if not (projects or series or named):
        editable = projects_for(user, Role.EDITOR).filter(archived_at=None)
        return render(request, "reports/choose_project.html", {"projects": editable})
    project = projects[0] if projects else drafting.home_of(user, [*series, *named])
    require_role(user, project.pk, Role.EDITOR)
    of_series = {"pk__in": [one.pk for one in series]} if series or named else {"project": project}
    earlier = (
        visible(user, Report).filter(project=project, archived_at=None).values("customer", "order_number")
    )
    initial = {
        **(earlier.first() or {}),
        "title": f"Fatigue tests: {series[0] if len(series) == 1 else project}"[:200],
        "analyses": [one.pk for one in (*current_results(user, **of_series), *named)],
        "sections": DEFAULT_SECTIONS,
    }
    form = ReportForm(_posted(request), user=user, project=project, initial=initial)
    if form.is_valid():
        try:
            return redirect(drafting.create_report(actor=user, project=project, **form.contents())[0])
        except (ValidationError, Conflict) as error:
            show_errors(form, error)
    return _render(request, form, title="Write a report", back=project)


def edit_report(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, report = signed_in(request), find(request, Report, pk)
    require_role(user, report.project_id, Role.EDITOR)
    if request.method != "POST":
        try:
            drafting.require_draft(report)
        except Conflict as error:
            messages.error(request, str(error))
            return redirect(report)
    stored, posted = contents_of(report), _posted(request)
    overtaken = posted is not None and "offer" not in posted and posted.get("read") != stored["read"]
    if overtaken:
        posted["read"] = stored["read"]  # Saving again is then a knowing choice.
    form = ReportForm(
        posted, user=user, project=report.project, initial=stored, is_revision=report.revision > 1
    )
    if form.is_valid() and not overtaken:
        try:
            drafting.update_report(
                actor=user, report=report, changes=form.contents(), expected_version=report.version
            )
        except (ValidationError, Conflict) as error:
            show_errors(form, error)
        else:
            return redirect(report)
    differing = (
        [form[name].label.lower() for name in form.changed_data if name in stored] if overtaken else []
    )
    return _render(
        request,
        form,
        title=f"Edit {report.designation}",
        back=report,
        differing=differing,
        overtaken=overtaken,
    )


def _posted(request: HttpRequest) -> Any:
    return request.POST.copy() if request.method == "POST" else None


def _named(request: HttpRequest, model: Any) -> list[Any]:
    try:
        keys = list(dict.fromkeys(UUID(key) for key in request.GET.getlist(model.route_name()) if key))
    except ValueError as error:
        raise Http404 from error
    seen: Any = visible(signed_in(request), model)
    found = (seen.brief() if model is Analysis else seen).in_bulk(keys)
    if len(found) < len(keys):
        raise Http404
    return [found[key] for key in keys]


def _render(request: HttpRequest, form: ReportForm, **context: Any) -> HttpResponse:
    return render(request, "reports/form.html", {"form": form, **form.offered(), **context})
