"""Starting an analysis, and following or cancelling any job."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import has_role
from accounts.models import Project, Role
from accounts.records import Conflict
from accounts.records.pages import find, show_errors, signed_in
from analyses import services
from analyses.forms.options import OptionsForm
from analyses.jobs.control import cancel_job
from analyses.jobs.kinds import KINDS
from analyses.models import Analysis
from analyses.procedures.catalog import DEFAULT_MODEL, GROUPS, PROCEDURES
from analyses.views.selecting import picked_runs
from models_engine import FitError
from specimens.models import LoadHistory, Series, Status

_MOST_OFFERED = 200


def _named(request: HttpRequest, name: str, model: type[Any]) -> list[Any]:
    try:
        keys = [UUID(key) for key in request.GET.getlist(name)[: services.MAX_SERIES + 1] if key]
    except ValueError:
        raise Http404 from None
    return [find(request, model, key) for key in dict.fromkeys(keys)]


def _offered_curves(project: Project, chosen: Analysis | None) -> list[Analysis]:
    models = [name for name, one in PROCEDURES.items() if one.gives_curve and one.needs_lives]
    done = project.analyses.filter(model__in=models, status=Status.DONE, archived_at=None).brief()
    return list(dict.fromkeys([*filter(None, [chosen]), *done[:_MOST_OFFERED]]))


def new_analysis(request: HttpRequest) -> HttpResponse:
    like = _named(request, "like", Analysis)
    try:
        picked = picked_runs(request, like[0] if like else None)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("test-run-list")
    series = picked.series if picked else _named(request, "series", Series)
    curves, histories = (
        _named(request, "curve", Analysis)[:1],
        _named(request, "load_history", LoadHistory)[:1],
    )
    projects = [one.project for one in (*series, *curves, *histories)][:1] or _named(
        request, "project", Project
    )
    if not projects:
        messages.info(request, "Choose a series to analyse.")
        return redirect("series-list")
    last = like[0] if like else services.dashboard_analyses(series[0])[0] if len(series) == 1 else None
    usual = last.model if last else DEFAULT_MODEL if len(series) == 1 else "compare_series"
    procedure = PROCEDURES.get(request.GET.get("model", "")) or PROCEDURES[usual]
    initial = last.options if last and last.model == procedure.name else None
    curve = curves[0] if curves and procedure.takes_curve else None
    history = histories[0] if histories and procedure.takes_history else None
    form = OptionsForm(
        [option for option in procedure.options if not (curve and option.name == "curve_model")],
        request.POST if request.method == "POST" else None,
        series,
        initial=initial,
    )
    if form.is_valid():
        try:
            analysis = services.request_analysis(
                actor=signed_in(request),
                series=series,
                runs=picked.runs if picked else None,
                model=procedure.name,
                options=form.given(),
                curve=curve,
                load_history=history,
            )
        except (ValidationError, FitError, Conflict) as error:
            show_errors(form, error)
        else:
            return redirect(analysis.dashboard_of or analysis)
    newest = projects[0].series.filter(archived_at=None)[:_MOST_OFFERED]
    context = {
        "project": projects[0],
        "series": series,
        "picked": picked,
        "offered": sorted({*series, *newest}, key=lambda one: one.name.casefold()),
        "groups": GROUPS,
        "procedure": procedure,
        "missing": services.missing_properties(procedure, series),
        "form": form,
        "curve": curve,
        "curves": _offered_curves(projects[0], curve) if procedure.takes_curve else [],
        "history": history,
        "histories": projects[0].load_histories.filter(archived_at=None)[:_MOST_OFFERED],
    }
    return render(request, "analyses/new.html", context)


@require_POST
def run_again(request: HttpRequest, pk: UUID) -> HttpResponse:
    analysis = find(request, Analysis, pk)
    try:
        analysis = services.run_again(actor=signed_in(request), analysis=analysis)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except Conflict as error:
        messages.error(request, str(error))
    return redirect(analysis.dashboard_of or analysis)


def job_progress(request: HttpRequest, pk: UUID, kind: str) -> HttpResponse:
    job = find(request, KINDS[kind].model, pk)
    if not job.is_active:
        return HttpResponseClientRefresh()
    may_edit = has_role(signed_in(request), job.project_id, Role.EDITOR)
    return render(request, "analyses/_progress.html", {"job": job, "may_edit": may_edit})


@require_POST
def cancel(request: HttpRequest, pk: UUID, kind: str) -> HttpResponse:
    job = cancel_job(actor=signed_in(request), job=find(request, KINDS[kind].model, pk))
    return redirect(getattr(job, "dashboard_of", None) or job)
