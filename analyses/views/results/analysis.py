"""The page of any one analysis."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.access import visible
from accounts.records.lists import ListColumn, RecordList
from accounts.records.pages import signed_in
from analyses import services
from analyses.filters import AnalysisFilter
from analyses.models import Analysis
from analyses.reports.contents import Contents
from analyses.reports.run_tables import run_tables
from analyses.results.formatting import count
from analyses.results.inputs import told_apart
from analyses.services.boards.rows import result_rows
from analyses.services.boards.subjects import subject_of
from analyses.views.results.context import form_url, next_steps, result_context, tab_context

_MOST_RUNS = 500

ANALYSES = RecordList(
    Analysis,
    AnalysisFilter,
    [
        ListColumn("Analysis", "title"),
        ListColumn("Project", "project"),
        ListColumn("State", "", read=lambda one: "Outdated" if one.outdated else one.get_status_display()),
        ListColumn("Warnings", "warning_count", numeric=True),
        ListColumn("By", "created_by"),
        ListColumn("Made", "created_at", sort="created_at"),
    ],
    empty="No analyses yet. One starts by itself when you upload results.",
    refine=lambda analyses: analyses.brief().with_outdated().select_related("project", "created_by"),
)


def analysis_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    analyses: Any = visible(signed_in(request), Analysis)
    analysis = get_object_or_404(analyses.with_outdated().defer("inputs"), pk=pk)
    used = list(analysis.sources.select_related("series__material", "series__project").order_by("pk"))
    sources = [one.series for one in used if not one.by_curve]
    same_inputs = {
        "series": [one.pk for one in sources],
        "curve": analysis.curve_id,
        "load_history": analysis.load_history_id,
    }
    selected, subject = (
        services.selected_runs(analysis),
        subject_of([one.series for one in used], analysis.load_history),
    )
    context = {
        "record": analysis,
        "job": analysis,
        "trail": [analysis.project],
        "selected_runs": selected,
        "sources": list(zip(told_apart([one.name for one in sources]), sources, strict=True)),
        "subject": f"{count(len(selected), 'selected run')} of {subject}" if selected else subject,
        "form_url": form_url({"like": analysis.pk, **same_inputs}),
        "next_steps": next_steps(analysis, same_inputs),
        **result_context(request, analysis.project_id, analysis),
    }
    own = ["runs"] if used and "result" in context else []
    context |= tab_context(request, context, own=own, preferred=("design-tables", "checks"))
    if context["tab"] == "runs":
        context["frozen_runs"] = list(run_tables(Contents(analysis), _MOST_RUNS))
    elif context["tab"] == "history":
        context["earlier"] = result_rows(analyses.filter(project=analysis.project_id, title=analysis.title))
    return render(request, "analyses/analysis.html", context)
