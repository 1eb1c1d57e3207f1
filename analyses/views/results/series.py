"""The page of a series."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from accounts.access import visible
from accounts.records.pages import facts, find, signed_in
from analyses import services
from analyses.models import Analysis
from analyses.models.plan import plan_of
from analyses.procedures.one_load.plots import runs_chart
from analyses.results.result_types import Result
from analyses.services.boards.rows import result_rows
from analyses.services.boards.subjects import subject_of
from analyses.services.freezing import freeze
from analyses.services.moving import may_move
from analyses.services.origins import runs_that_broke
from analyses.services.uploads.series_warnings import import_warnings
from analyses.views.results.context import form_url, next_steps, result_context, tab_context
from specimens.fields import FROZEN_WITH_RUNS, OF_THE_FAILURE, SERIES_FIELDS, SPECIMEN_FIELDS, Field, names
from specimens.models import PlannedRun, Series, Status, TestRun
from specimens.services.activity import activity

RUNS_A_PAGE = 200
# These hold runs against a curve from elsewhere. Any other analysis may lead with another series' number.
_ABOUT_ITS_RUNS = ("block_life", "check_preset")
# A simulated series has a badge in its title instead, and one with no load has no column for it.
_SERIES_FACTS = [name for name in names(SERIES_FIELDS) if name not in ("simulated", "without_load")]


def series_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, series = signed_in(request), find(request, Series, pk)
    analysis, meanwhile = services.dashboard_analyses(series)
    using_it: Any = visible(user, Analysis).filter(sources__series=series)
    borrowed = None if analysis else _in_place_of_its_own(request, series)
    shown = meanwhile or analysis or borrowed
    runs = TestRun.objects.filter(specimen__series=series, archived_at=series.archived_at)
    context = {
        "record": series,
        "trail": [series.project],
        "facts": facts(series, ["material", *_SERIES_FACTS]),
        "subject": subject_of(borrowed.chosen_series() if borrowed else [series]),
        "warned_imports": import_warnings([series])[series.pk],
        "may_move": may_move(user, series),
        "borrowed": borrowed,
        "has_blocks": not borrowed and runs.filter(blocks__isnull=False).exists(),
        "form_url": form_url({"series": series.pk}),
        "next_steps": next_steps(None if borrowed else shown, {"series": series.pk}),
        "points_url": reverse("series-point", args=[series.pk]),
        **result_context(request, series.project_id, shown),
        "job": analysis or borrowed,
    }
    context["is_under_way"] = not series.archived_at and _is_run_from_here(series)
    context["is_campaign"] = context["is_under_way"] or not (series.archived_at or shown)
    next_test = [] if series.archived_at or context["is_campaign"] else ["next-test"]
    context |= tab_context(request, context, own=["runs", *next_test, "files"])
    if context["tab"] == "runs":
        context |= _table_of_runs(request, runs, context.get("result"))
    elif context["tab"] == "history":
        context["earlier"] = result_rows(using_it)
        context["activity"] = activity(user, series=series, limit=10)
    is_waiting = shown and shown.is_active
    if "result" not in context and not is_waiting and len(inputs := freeze([series]).constant_amplitude()):
        chart, suffix = runs_chart(inputs), " (simulated data)" if series.simulated else ""
        context["runs_chart"] = {**chart, "title": chart["title"] + suffix}
    return render(request, "analyses/series.html", context)


def _is_run_from_here(series: Series) -> bool:
    """Then its next test stands above its result, and not in a tab."""
    tests = PlannedRun.objects.filter(specimen__series=series, archived_at=None)
    return plan_of(series) is not None or tests.exists()


def _in_place_of_its_own(request: HttpRequest, series: Series) -> Analysis | None:
    """Block tests, and tests that only check a prediction, have their result in an analysis of several."""
    found: Any = visible(signed_in(request), Analysis)
    found = found.standing().filter(
        sources__series=series, sources__by_curve=False, model__in=_ABOUT_ITS_RUNS
    )
    return found.exclude(status=Status.FAILED).with_outdated().defer("inputs").first()


def _table_of_runs(request: HttpRequest, runs: Any, result: Result | None) -> dict[str, Any]:
    runs = runs.select_related("specimen").order_by("sequence", "created_at", "id")
    page = Paginator(runs, RUNS_A_PAGE).get_page(request.GET.get("page"))
    fields = _fields_with_values(page)
    flagged = {one["run"]: one["reason"] for one in result["outliers"]} if result else {}
    unbroken = _unbroken(list(page)) if set(fields) & set(OF_THE_FAILURE) else set()
    for run in page:
        vars(run)["flag"] = flagged.get(str(run.pk))
        vars(run)["cells"] = [
            (one, "" if run in unbroken and one in OF_THE_FAILURE else _value_of(run, one)) for one in fields
        ]
    return {
        "page": page,
        "fields": fields,
        "has_dates": any(vars(run)["date"] for run in page),
        "has_loads": any(run.load or run.blocks for run in page),
    }


def _unbroken(runs: list[TestRun]) -> set[TestRun]:
    """Those whose specimen went on to another run, which its origin and location tell of."""
    return set(runs) - set(runs_that_broke(Q(specimen__in=[run.specimen_id for run in runs])))


def _value_of(run: TestRun, field: Field) -> Any:
    value = getattr(run.specimen if field in SPECIMEN_FIELDS else run, field.name)
    return field.shown(value)


def _fields_with_values(runs: Iterable[TestRun]) -> list[Field]:
    """The further columns of the table of runs."""
    listed = [one for one in FROZEN_WITH_RUNS if one.in_grid]
    return [one for one in listed if any(_value_of(run, one) != one.empty for run in runs)]
