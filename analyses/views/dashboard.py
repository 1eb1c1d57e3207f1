"""The series page, and the page of any one analysis."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from accounts.access import has_role, visible
from accounts.models import Role
from accounts.records import Conflict
from accounts.records.lists import ListColumn, RecordList
from accounts.records.pages import facts, find, signed_in
from accounts.templatetags.display import plain
from analyses import services
from analyses.filters import AnalysisFilter
from analyses.models import Analysis
from analyses.procedures.catalog import PROCEDURES
from analyses.procedures.sn.sn_charts import runs_chart
from analyses.services.corrections import corrections
from analyses.services.freezing import freeze
from analyses.services.uploads.imports import imports_with_warnings
from analyses.views.calculator import calculator_form
from specimens.fields import FROZEN_WITH_RUNS, SERIES_FIELDS, SPECIMEN_FIELDS, Field, names
from specimens.models import Series, Status, TestRun

RUNS_A_PAGE = 200
# A simulated series has a badge in its title instead.
_SERIES_FACTS = [name for name in names(SERIES_FIELDS) if name != "simulated"]

ANALYSES = RecordList(
    Analysis,
    AnalysisFilter,
    [
        ListColumn("Analysis", "title"),
        ListColumn("Project", "project"),
        ListColumn("Status", "get_status_display"),
        ListColumn("Outdated", "outdated"),
        ListColumn("By", "created_by"),
        ListColumn("Made", "created_at", sort="created_at"),
    ],
    empty="No analyses yet. One starts by itself when you upload results.",
    refine=lambda analyses: analyses.brief().with_outdated().select_related("project", "created_by"),
)


def series_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    series = find(request, Series, pk)
    analysis, meanwhile = services.dashboard_analyses(series)
    runs = TestRun.objects.filter(specimen__series=series, archived_at=series.archived_at)
    runs = runs.select_related("specimen").order_by("sequence", "created_at", "id")
    page = Paginator(runs, RUNS_A_PAGE).get_page(request.GET.get("page"))
    fields = _fields_with_values(page)
    context = {
        "record": series,
        "trail": [series.project],
        "facts": facts(series, ["material", "load_quantity", *_SERIES_FACTS, "source_import"]),
        "warned_imports": imports_with_warnings(series),
        "page": page,
        "has_blocks": any(run.blocks for run in page),
        "fields": fields,
        **result_context(request, series.project_id, meanwhile or analysis),
        "job": analysis,
    }
    for run in page:
        vars(run)["flag"] = context.get("flagged", {}).get(str(run.pk))
        vars(run)["cells"] = [(one, _value_of(run, one)) for one in fields]
    if (
        "result" not in context
        and not (analysis and analysis.is_active)
        and len(inputs := freeze([series]).constant_amplitude())
    ):
        suffix = " (simulated data)" if series.simulated else ""
        chart = runs_chart(inputs)
        context["runs_chart"] = {**chart, "title": chart["title"] + suffix}
    return render(request, "analyses/series.html", context)


def _value_of(run: TestRun, field: Field) -> Any:
    value = getattr(run.specimen if field in SPECIMEN_FIELDS else run, field.name)
    return field.shown(value)


def _fields_with_values(runs: Iterable[TestRun]) -> list[Field]:
    """The further columns of the table of runs."""
    listed = [one for one in FROZEN_WITH_RUNS if one.in_grid]
    return [one for one in listed if any(_value_of(run, one) != one.empty for run in runs)]


def analysis_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    analyses: Any = visible(signed_in(request), Analysis)
    analysis = get_object_or_404(analyses.with_outdated().defer("inputs"), pk=pk)
    sources = analysis.chosen_series()
    same_inputs = {
        "like": analysis.pk,
        "series": [one.pk for one in sources],
        "curve": analysis.curve_id,
        "load_history": analysis.load_history_id,
    }
    context = {
        "record": analysis,
        "job": analysis,
        "trail": [analysis.project],
        "selected_runs": services.selected_runs(analysis),
        "sources": sources,
        "same_inputs_query": urlencode({key: one for key, one in same_inputs.items() if one}, doseq=True),
        **result_context(request, analysis.project_id, analysis),
    }
    return render(request, "analyses/analysis.html", context)


def result_context(request: HttpRequest, project_id: UUID, analysis: Analysis | None) -> dict[str, Any]:
    context = {"analysis": analysis, "may_edit": has_role(signed_in(request), project_id, Role.EDITOR)}
    if analysis is None or analysis.status != Status.DONE:
        return context
    try:
        result = analysis.read_result()
    except Conflict as error:
        return {**context, "unreadable": str(error)}
    options = [
        {"title": option.title, "text": option.choices.get(value, value) if option.choices else plain(value)}
        for option in analysis.procedure.options
        if (value := analysis.options.get(option.name)) not in (None, "")
        and value is not False
        and option.kind != "series"
        and not (analysis.curve_id and option.name == "curve_model")
    ]
    return {
        **context,
        "result": result,
        "corrections": corrections(analysis),
        "model": PROCEDURES[result["recommended_model"] or analysis.model],
        "lead_chart": result["charts"][0] if result["charts"] else None,
        "main_charts": result["charts"][1:3],
        "further_charts": result["charts"][3:],
        "options": options,
        "flagged": {one["run"]: one["reason"] for one in result["outliers"]},
        "calculator": calculator_form(analysis),
    }


@require_POST
def toggle_exclusion(request: HttpRequest, pk: UUID) -> HttpResponse:
    run = find(request, TestRun, pk)
    changes = {"excluded": "include" not in request.POST, "exclusion_reason": request.POST.get("reason", "")}
    try:
        services.change_run(actor=signed_in(request), record=run, changes=changes)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except Conflict as error:
        messages.error(request, str(error))
    return redirect(run.specimen.series)
