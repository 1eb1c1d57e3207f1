"""The card that says what to test next. The series' page loads it apart, since it may work out a bound."""

from urllib.parse import urlencode
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.views.decorators.http import require_safe

from accounts.access import has_role
from accounts.models import Role
from accounts.records import Conflict
from accounts.records.pages import find, signed_in
from analyses.models.plan import plan_of
from analyses.results import formatting
from analyses.services.planning.next_test import NextTest, next_test
from analyses.views.results.context import form_url
from specimens.models import PlannedRun, RunState, Series


@require_safe
def card(request: HttpRequest, pk: UUID) -> HttpResponse:
    series = find(request, Series, pk)
    try:
        found = next_test(series=series)
    except Conflict as error:
        return render(request, "planning/_next_test.html", {"error": str(error)})
    except ValidationError as error:
        sentence = f"The plan no longer suits this series. {' '.join(error.messages)}"
        return render(request, "planning/_next_test.html", {"error": sentence})
    asked = {"series": pk, "load": found.load, "expected_cycles": found.expected_cycles}
    start = urlencode({name: value for name, value in asked.items() if value})
    tests = PlannedRun.objects.unfinished().filter(specimen__series=series)
    context = {
        "next": found,
        "series": series,
        "plan": plan_of(series),
        "waiting": tests.filter(state=RunState.PLANNED).count(),
        "may_edit": has_role(signed_in(request), series.project_id, Role.EDITOR),
        "expectation": _expectation(found),
        "start_url": f"{reverse('planned-run-new')}?{start}",
        "fit_url": form_url({"series": pk, "model": found.verdict.wanted_model}),
    }
    return render(request, "planning/_next_test.html", context)


def _expectation(found: NextTest) -> list[str]:
    if not found.expected_cycles:
        return []
    start = "Up to" if found.expected_cycles == found.series.runout_limit else "About"
    parts = [f"{start} {formatting.round_cycles(found.expected_cycles)}"]
    if hours := found.expected_hours:
        parts.append(f"{formatting.significant(hours, 2)} h on the machine")
    return parts


urlpatterns = [path("series/<uuid:pk>/next-test/", card, name="series-next-test")]
