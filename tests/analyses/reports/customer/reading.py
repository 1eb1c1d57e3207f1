"""Making a customer's report, and reading it as its reader would."""

import io
import json
import shutil
import subprocess
from datetime import UTC, datetime
from uuid import uuid4
from zipfile import ZipFile

import pytest

from analyses.models.report import Report
from analyses.reports.customer import Approval, gather

APPROVAL = Approval("The manager", datetime(2026, 3, 4, 12, tzinfo=UTC))


def bundle_of(*analyses, photographs=(), progress=None, **fields):
    """With no optional section, unless `sections` names some."""
    first = analyses[0]
    usual = {"project": first.project, "created_by": first.created_by, "title": "Shafts", "status": "done"}
    report = Report.objects.create(**usual | {"number": uuid4().hex[:8]} | fields)
    for analysis in analyses:
        report.items.create(analysis=analysis)
    for attachment in photographs:
        report.photographs.create(attachment=attachment)
    return gather(report, progress)


def said_in(bundle):
    """What the PDF would say, without the time that setting it takes."""
    return json.loads(ZipFile(io.BytesIO(bundle)).read("report.json"))


def poppler(program, *arguments, pdf):
    if not shutil.which(program):
        pytest.skip(f"{program}, of Poppler, is not installed")
    return subprocess.run([program, *arguments], input=pdf, capture_output=True, check=True).stdout.decode()


def pages_of(pdf):
    """In the order of writing, which keeps each cell's words together."""
    text = poppler("pdftotext", "-raw", "-", "-", pdf=pdf)
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]
