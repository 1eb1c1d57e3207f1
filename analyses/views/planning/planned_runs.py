"""The pages that plan, start and finish a test."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from accounts.access import require_role, visible
from accounts.models import Role
from accounts.records import Conflict
from accounts.records.editing import RecordEditor
from accounts.records.pages import facts, find, show_errors, signed_in
from accounts.templatetags.display import plain
from analyses.forms.planned_runs import FinishForm, NewTestForm, PlannedRunForm
from analyses.services.planning import planned_runs as services
from specimens.models import PlannedRun, Series
from specimens.services import may_edit
from specimens.services.history import changes_of
from specimens.services.planned_runs import free_specimens, machine_warning, suggested_label
from specimens.views.history import history_page, worded

_MOST_OFFERED = 200
_LATEST_CHANGES = 5


def new(request: HttpRequest) -> HttpResponse:
    """The address names the `series`, and may fill in `load`, `expected_cycles`, `label` and `machine`."""
    try:
        user, series = signed_in(request), find(request, Series, UUID(request.GET.get("series", "")))
    except ValueError:
        raise Http404("A test is planned from its series' page.") from None
    require_role(user, series.project_id, Role.EDITOR)
    asked = {name: _asked_number(request, name) for name in ("load", "expected_cycles")}
    initial = {
        "label": request.GET.get("label") or suggested_label(series),
        "machine": request.GET.get("machine", ""),
        "load_quantity": series.load_quantity,
        "load": asked["load"],
        "expected_cycles": asked["expected_cycles"] and round(asked["expected_cycles"]),
    }
    data = request.POST if request.method == "POST" else None
    form = NewTestForm(data, user=user, series=series, initial=initial)
    if form.is_valid():
        try:
            planned = services.plan_run(
                actor=user, series=series, start="start" in request.POST, **form.record_fields()
            )
        except (ValidationError, Conflict) as error:
            show_errors(form, error)
            form.data = {**request.POST.dict(), "load_quantity": series.load_quantity}
        else:
            _announce(request, planned)
            return redirect(series)
    used = visible(user, PlannedRun).exclude(machine="").values_list("machine", flat=True)
    context = {
        "title": "Plan or start a test",
        "series": series,
        "form": form,
        "free": free_specimens(series)[:_MOST_OFFERED],
        "machines": sorted(set(used[:_MOST_OFFERED])),
    }
    return render(request, "planned/new.html", context)


def _asked_number(request: HttpRequest, name: str) -> float | None:
    """A link writes its numbers with a point."""
    try:
        number = float(request.GET.get(name, ""))
    except ValueError:
        return None
    return number if 0 < number < float("inf") else None


def page(request: HttpRequest, pk: UUID, form: FinishForm | None = None) -> HttpResponse:
    user, planned = signed_in(request), find(request, PlannedRun, pk)
    series = planned.specimen.series
    context = {
        "record": planned,
        "trail": [planned.project, series, planned.specimen],
        "may_edit": may_edit(user, planned) and not planned.specimen.archived_at,
        "facts": facts(planned, ["expected_cycles", "operator", "external_id", "source_import"]),
        "form": form or FinishForm(None),
        "next": request.POST.get("next", ""),
        "changes": worded(planned, changes_of(planned, user)[:_LATEST_CHANGES], user),
    }
    return render(request, "planned/page.html", context)


@require_POST
def finish(request: HttpRequest, pk: UUID) -> HttpResponse:
    """What is wrong is shown on the test's own page, with what was typed."""
    planned, form = _editable(request, pk), FinishForm(request.POST)
    if form.is_valid():
        try:
            run = services.finish_run(actor=signed_in(request), planned=planned, **form.cleaned_data)
        except (ValidationError, Conflict) as error:
            show_errors(form, error)
        else:
            ending = f"{run.get_outcome_display().lower()} at {plain(run.cycles)} cycles"
            messages.success(request, f"Finished “{run.specimen}”: {ending}.")
            if doubt := services.doubt_about(run):
                messages.warning(request, f"{doubt} If that was a slip, press Undo.")
            return _back(request, planned)
    return page(request, pk, form)


def _action(step: Callable[[HttpRequest, PlannedRun], PlannedRun]) -> Any:
    @require_POST
    def view(request: HttpRequest, pk: UUID) -> HttpResponse:
        planned = _editable(request, pk)
        try:
            _announce(request, step(request, planned))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        except Conflict as error:
            messages.error(request, str(error))
        return _back(request, planned)

    return view


@_action
def start(request: HttpRequest, planned: PlannedRun) -> PlannedRun:
    return services.start_run(actor=signed_in(request), planned=planned, machine=_typed(request, "machine"))


@_action
def reopen(request: HttpRequest, planned: PlannedRun) -> PlannedRun:
    return services.reopen_run(actor=signed_in(request), planned=planned)


@_action
def withdraw(request: HttpRequest, planned: PlannedRun) -> PlannedRun:
    withdrawn, reason = "restore" not in request.POST, _typed(request, "reason")[:500]
    return services.withdraw_run(
        actor=signed_in(request), planned=planned, withdrawn=withdrawn, reason=reason
    )


def _typed(request: HttpRequest, name: str) -> str:
    return request.POST.get(name, "").replace("\0", "").strip()


def _editable(request: HttpRequest, pk: UUID) -> Any:
    planned = find(request, PlannedRun, pk)
    require_role(signed_in(request), planned.project_id, Role.EDITOR)
    return planned


def _announce(request: HttpRequest, planned: PlannedRun) -> None:
    state = "withdrawn" if planned.archived_at else planned.state
    messages.success(request, f"The test of “{planned.specimen}” is {state}.")
    if warning := machine_warning(signed_in(request), planned):
        messages.warning(request, warning)


def _back(request: HttpRequest, planned: PlannedRun) -> HttpResponse:
    address = request.POST.get("next", "")
    is_ours = address.startswith("/") and url_has_allowed_host_and_scheme(address, allowed_hosts=None)
    return redirect(address if is_ours else planned.specimen.series)


_editor = RecordEditor(
    PlannedRunForm, services.plan_run, services.change_planned_run, services.withdraw_run, may_edit
)

urlpatterns = [
    path("planned-runs/new/", new, name="planned-run-new"),
    path("planned-runs/<uuid:pk>/", page, name="planned-run"),
    path("planned-runs/<uuid:pk>/edit/", _editor.edit, name="planned-run-edit"),
    path("planned-runs/<uuid:pk>/history/", history_page, {"model": PlannedRun}, name="planned-run-history"),
    path("planned-runs/<uuid:pk>/start/", start, name="planned-run-start"),
    path("planned-runs/<uuid:pk>/finish/", finish, name="planned-run-finish"),
    path("planned-runs/<uuid:pk>/reopen/", reopen, name="planned-run-reopen"),
    path("planned-runs/<uuid:pk>/withdraw/", withdraw, name="planned-run-withdraw"),
]
