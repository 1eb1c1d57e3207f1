"""Reports whose "PDF" is a line of text that says what it was made from."""

import json
from functools import cache
from unittest.mock import patch

import pytest

from analyses.approval.approving import approve_report
from analyses.approval.drafting import create_report
from analyses.models import Report
from analyses.reports import customer
from specimens.importing.files import pictures
from specimens.models import TestRun
from specimens.services import update_record
from specimens.services.attachments import attach
from tests.specimens.pictures import PNG

_draw_once = cache(pictures.draw)


@pytest.fixture(autouse=True)
def quick(monkeypatch, work_out_once):
    def gather(report, progress):
        progress(0.5)
        operators = sorted(set(TestRun.objects.values_list("operator", flat=True)))
        return json.dumps([report.designation, report.title, report.conclusion, operators]).encode()

    def typeset(bundle, approval):
        return b"%PDF " + (f"{approval.by} {approval.at}" if approval else "DRAFT").encode() + bundle

    monkeypatch.setattr(customer, "gather", gather)
    monkeypatch.setattr(customer, "typeset", typeset)
    monkeypatch.setattr("analyses.procedures.procedure.Procedure.work_out", work_out_once)


@pytest.fixture
def built(work):
    """The report as it is stored once every job has run."""

    def read(report):
        work()
        return Report.objects.with_successor().get(pk=report.pk)

    return read


@pytest.fixture
def write(manager, series, built):
    def make(actor=manager, **given):
        order = {"title": "Shafts for Acme", "conclusion": "They last.", "project": series.project} | given
        return built(create_report(actor=actor, **order)[0])

    return make


@pytest.fixture
def approve(manager):
    return lambda report: approve_report(actor=manager, report=report, expected_version=report.version)


@pytest.fixture
def edit(manager):
    return lambda record, **changes: update_record(actor=manager, record=record, changes=changes)


@pytest.fixture
def run(series):
    """The first: specimen A1, which broke after 21 000 cycles at 400 MPa."""
    return TestRun.objects.get(specimen__series=series, specimen__label="A1")


@pytest.fixture
def photograph(manager, run):
    with patch.object(pictures, "draw", _draw_once):
        return attach(actor=manager, to=run.specimen, file_name="a1.png", content=PNG, caption="Fracture")
