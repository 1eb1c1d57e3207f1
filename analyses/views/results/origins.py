"""Setting a failure's origin from its point on a chart, and taking up the offer for a failure in the grip."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.records.pages import find, signed_in
from analyses.services.origins import change_specimen, count_grip_runs
from analyses.views.results.points import back_or, refusals_shown
from specimens.importing.text import listed
from specimens.models import Outcome, Series, Specimen


@require_POST
def count_grip(request: HttpRequest, pk: UUID) -> HttpResponse:
    series = find(request, Series, pk)
    try:
        runs, outcome = (
            list(map(UUID, request.POST.get("runs", "").split())),
            Outcome(request.POST["outcome"]),
        )
    except (KeyError, ValueError) as error:
        raise BadRequest("Name the runs, and their outcome.") from error
    with refusals_shown(request):
        if changed := count_grip_runs(actor=signed_in(request), series=series, runs=runs, outcome=outcome):
            labels, word = listed([run.specimen.label for run in changed]), str(outcome.label).lower()
            messages.success(
                request, f"Now counted as {f'{word}s' if changed[1:] else f'a {word}'}: {labels}."
            )
    return back_or(request, series)


@require_POST
def set_origin(request: HttpRequest, pk: UUID) -> HttpResponse:
    specimen = find(request, Specimen, pk)
    if "failure_origin" not in request.POST:
        raise BadRequest("Name the failure origin.")
    changes = {"failure_origin": request.POST["failure_origin"]}
    with refusals_shown(request):
        change_specimen(actor=signed_in(request), record=specimen, changes=changes, reason="Set on the chart")
    return back_or(request, specimen.series)


urlpatterns = [
    path("series/<uuid:pk>/grip/", count_grip, name="series-grip"),
    path("specimens/<uuid:pk>/origin/", set_origin, name="specimen-origin"),
]
