"""The runs behind a clicked point, and taking a run out of its fit."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST, require_safe

from accounts.access import projects_for, visible
from accounts.models import Record, Role
from accounts.records import Conflict
from accounts.records.pages import find, signed_in
from analyses import services
from analyses.models import Analysis
from analyses.results.inputs import Inputs
from analyses.services.freezing import freeze
from analyses.services.origins import runs_that_broke
from analyses.showing.points import Point, runs_at
from specimens.fields import ORIGINS
from specimens.models import Series, TestRun

_MOST_LISTED = 20


@require_safe
def of_analysis(request: HttpRequest, pk: UUID) -> HttpResponse:
    try:
        return _runs_behind(request, find(request, Analysis, pk).read_inputs())
    except Conflict as error:
        raise BadRequest(str(error)) from error


@require_safe
def of_series(request: HttpRequest, pk: UUID) -> HttpResponse:
    return _runs_behind(request, freeze([find(request, Series, pk)]))


def _runs_behind(request: HttpRequest, inputs: Inputs) -> HttpResponse:
    user, asked = signed_in(request), (request.GET.getlist(name) for name in ("label", "layer", "x", "y"))
    try:
        points = [Point(label, layer, float(x), float(y)) for label, layer, x, y in zip(*asked, strict=True)]
    except ValueError as error:
        raise BadRequest("Each point needs its label, layer, x and y.") from error
    keys = runs_at(points, inputs)[:_MOST_LISTED]
    found = visible(user, TestRun).select_related("project", "specimen__series").in_bulk(keys)
    runs = [found[key] for key in map(UUID, keys) if key in found]
    editable = projects_for(user, Role.EDITOR).filter(pk__in={run.project_id for run in runs})
    context = {
        "runs": runs,
        "editable": set(editable.values_list("pk", flat=True)),
        "broke": runs_that_broke(Q(specimen__in=[run.specimen_id for run in runs])),
        "origins": ORIGINS,
    }
    return render(request, "analyses/_point.html", context)


@require_POST
def toggle_exclusion(request: HttpRequest, pk: UUID) -> HttpResponse:
    run = find(request, TestRun, pk)
    changes = {"excluded": "include" not in request.POST, "exclusion_reason": request.POST.get("reason", "")}
    with refusals_shown(request):
        services.change_run(actor=signed_in(request), record=run, changes=changes)
    return back_or(request, run.specimen.series)


@contextmanager
def refusals_shown(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except Conflict as error:
        messages.error(request, str(error))


def back_or(request: HttpRequest, record: Record) -> HttpResponse:
    """To the page that the form stood on, if it names one of ours."""
    back = request.POST.get("back", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    return redirect(back if is_ours else record)
