"""Planning a campaign, and the page of a saved plan."""

from copy import copy
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe

from accounts.access import has_role
from accounts.models import Project, Role
from accounts.records import Conflict, EditConflict, assign
from accounts.records.pages import facts, find, show_errors, signed_in
from analyses.forms.plans import PlanForm, as_typed
from analyses.models import Plan
from analyses.models.plan import plan_of
from analyses.results import formatting
from analyses.services.planning import plans
from analyses.services.planning.earlier_series import guess_from
from analyses.services.planning.outlook import purpose, work_out
from specimens.models import Series
from specimens.views.history import history_page


def new_plan(request: HttpRequest) -> HttpResponse:
    series = _named_in_address(request, Series)
    if series and request.method != "POST" and (plan := plan_of(series)):
        return redirect(plan)
    return _planner(request, series.project if series else _named_in_address(request, Project), series, None)


def edit_plan(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan = find(request, Plan, pk)
    if not has_role(signed_in(request), plan.project_id, Role.EDITOR):
        raise PermissionDenied("Your role does not let you change this plan.")
    return _planner(request, plan.project, plan.series, plan)


@require_safe
def plan_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan = find(request, Plan, pk)
    series = plan.series
    context: dict[str, Any] = {
        "title": str(plan),
        "record": plan,
        "series": series,
        "purpose": purpose(plan, series),
        "facts": facts(series, ["material", "load_quantity", "stress_ratio", "frequency", "runout_limit"]),
        "may_edit": _may_edit(request, series),
    }
    try:
        outlook = work_out(plan=plan, series=series)
    except ValidationError as error:
        context["problems"] = error.messages  # The series was changed after the plan was saved.
    else:
        offers = [outlook.tests[:count] for count in plans.offered_counts(outlook)]
        context |= {
            "outlook": outlook,
            "offers": [(len(tests), " ".join(repr(test.load or 0) for test in tests)) for tests in offers],
        }
    return render(request, "plans/plan.html", context)


@require_POST
def put_on_series(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan = find(request, Plan, pk)
    try:
        seen = request.POST.get("loads", "").split(maxsplit=plans.MOST_AT_ONCE)
        loads = [forms.FloatField().clean(load) or None for load in seen]
        made = plans.put_on_series(actor=signed_in(request), plan=plan, loads=loads)
    except (ValidationError, Conflict) as error:
        messages.error(request, _text_of(error))
        return redirect(plan)
    messages.success(request, f"Planned {formatting.count(len(made), 'test')}.")
    return redirect(plan.series)


@require_POST
def drop_plan(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan, dropping = find(request, Plan, pk), "restore" not in request.POST
    try:
        reason = forms.CharField(max_length=500, required=False).clean(request.POST.get("reason"))
        plans.drop_plan(actor=signed_in(request), record=plan, archived=dropping, reason=reason)
    except (ValidationError, Conflict) as error:
        messages.error(request, _text_of(error))
    else:
        messages.success(request, "Dropped the plan." if dropping else "Restored the plan.")
    return redirect(plan)


def _planner(request: HttpRequest, project: Project | None, series: Series | None, plan: Plan | None) -> Any:
    user, action = signed_in(request), request.POST.get("do")
    setting: dict[str, Any] = {"user": user, "project": project, "series": series, "plan": plan}
    form = PlanForm(request.POST if request.method == "POST" else None, **setting)
    context: dict[str, Any] = {}
    try:
        if action == "take" and form.is_valid():
            taken = guess_from(actor=user, earlier=form.cleaned_data["guess_from"], **_as_tried(form))
            form = PlanForm({**request.POST.dict(), **as_typed(taken.fields), "do": ""}, **setting)
            context["remarks"] = taken.remarks
        if action == "save" and form.is_valid():
            saved = _save(request, form, plan)
            messages.success(request, "Saved the plan.")
            return redirect(saved)
        if form.is_valid():
            outlook = work_out(**_as_tried(form))
            context |= {"outlook": outlook, "purpose": purpose(outlook.plan, outlook.series)}
    except EditConflict as error:
        form = PlanForm({**request.POST.dict(), "read_version": error.current.version}, **setting)
        form.add_error(
            None, f"{error} Its history shows how. Save again to replace that with what stands here."
        )
    except (ValidationError, Conflict) as error:
        show_errors(form, error)
    may_save = _may_edit(request, series) if series else form.fields["project"].queryset.exists()  # type: ignore[attr-defined]
    context |= {"form": form, "project": project, "series": series, "record": plan, "may_save": may_save}
    return render(
        request, "plans/new.html", {"title": "Change the plan" if plan else "Plan a campaign", **context}
    )


def _as_tried(form: PlanForm) -> dict[str, Any]:
    """A plan and a series with the form's values, neither of which is stored."""
    series = copy(form.series) if form.series else Series()
    assign(series, form.conditions())
    return {"plan": Plan(**form.plan_fields()), "series": series}


def _save(request: HttpRequest, form: PlanForm, plan: Plan | None) -> Plan:
    actor, given, fields = signed_in(request), form.cleaned_data, form.plan_fields()
    if form.series is None:
        return plans.plan_new_series(
            actor=actor, project=given["project"], series_fields=form.conditions(), fields=fields
        )
    if plan is None:
        return plans.create_plan(actor=actor, series=form.series, fields=fields, conditions=form.conditions())
    return plans.change_plan(
        actor=actor,
        record=plan,
        changes=fields,
        conditions=form.conditions(),
        reason=given["reason"],
        expected_version=given["read_version"] or 0,
    )


def _named_in_address(request: HttpRequest, model: type[Project | Series]) -> Any:
    key = request.GET.get(model.route_name())
    try:
        return find(request, model, key) if key else None
    except ValidationError:
        raise Http404 from None


def _may_edit(request: HttpRequest, series: Series) -> bool:
    return not series.archived_at and has_role(signed_in(request), series.project_id, Role.EDITOR)


def _text_of(error: Exception) -> str:
    return " ".join(error.messages) if isinstance(error, ValidationError) else str(error)


urlpatterns = [
    path("plans/new/", new_plan, name="plan-new"),
    path("plans/<uuid:pk>/", plan_page, name="plan"),
    path("plans/<uuid:pk>/edit/", edit_plan, name="plan-edit"),
    path("plans/<uuid:pk>/tests/", put_on_series, name="plan-tests"),
    path("plans/<uuid:pk>/drop/", drop_plan, name="plan-drop"),
    path("plans/<uuid:pk>/history/", require_safe(history_page), {"model": Plan}, name="plan-history"),
]
