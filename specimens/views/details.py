"""One record: its fields, and a list of what it holds."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from accounts.models import Record
from accounts.records.pages import facts, find, signed_in
from specimens.fields import OF_THE_FAILURE, RUN_FIELDS, SPECIMEN_FIELDS, names
from specimens.importing.vocabulary.origins import field_headed
from specimens.models import Specimen, TestRun
from specimens.services import may_edit
from specimens.services.history import changes_of
from specimens.views import lists
from specimens.views.history import worded

_LATEST_CHANGES = 5


def specimen(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = find(request, Specimen, pk)
    editor = may_edit(signed_in(request), record)
    shown = [*names(SPECIMEN_FIELDS), "external_id", "source_import"]
    return _detail(
        request,
        record,
        trail=[record.project, record.series],
        may_edit=editor,
        facts=[*facts(record, shown), *_extra_facts(record)],
        held="Test runs",
        table=lists.RUNS_OF_SPECIMEN.table(request, specimen=pk, archived="any"),
        actions=[("New test run", f"{reverse('test-run-new')}?specimen={pk}")] if editor else [],
    )


def _extra_facts(record: Specimen) -> Iterator[dict[str, str]]:
    """An import also keeps the origin and the location as they were written. The same is not said twice."""
    for name, text in record.extra.items():
        field = field_headed(name)
        read = getattr(record, field) if field in names(OF_THE_FAILURE) else ""
        if not read:
            yield {"title": name, "text": text}
        elif read.casefold() != str(text).casefold():
            yield {"title": f"{name}, as uploaded", "text": text}


def test_run(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = find(request, TestRun, pk)
    series = record.specimen.series
    shown = ["cycles", *names(RUN_FIELDS), "exclusion_reason", "external_id", "source_import"]
    return _detail(
        request,
        record,
        trail=[record.project, series, record.specimen],
        may_edit=may_edit(signed_in(request), record),
        facts=[
            *([] if series.without_load else [{"title": series.quantity.label, "text": record.load_text}]),
            {"title": "Outcome", "text": record.outcome_text},
            *facts(record, shown),
            *_growth_rates(record),
        ],
    )


def _growth_rates(run: TestRun) -> list[dict[str, str]]:
    if not run.growth_rates:
        return []
    titles = {"delta_k": "ΔK (MPa√m)", "rates": "da/dN (mm/cycle)"}
    return [
        {"title": title, "text": f"{min(run.growth_rates[name]):.3g} to {max(run.growth_rates[name]):.3g}"}
        for name, title in titles.items()
    ]


def _detail(request: HttpRequest, record: Record, **context: Any) -> HttpResponse:
    changes = worded(record, changes_of(record)[:_LATEST_CHANGES])
    return render(request, "records/detail.html", {"record": record, "changes": changes, **context})
