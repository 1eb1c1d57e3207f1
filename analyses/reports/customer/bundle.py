"""A report's contents and layout in one zip file, so that what is approved is the draft that was read."""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils import timezone

from analyses.models.report import Report
from analyses.reports.customer.document import document_of
from analyses.reports.printing import Pictures
from analyses.reports.typesetting import compiled, sources

_TEMPLATE = Path(__file__).with_name("customer.typ")


@dataclass(frozen=True)
class Approval:
    by: str
    at: datetime


def gather(report: Report, progress: Callable[[float], object] | None = None) -> bytes:
    pictures, file = Pictures(), io.BytesIO()
    document = document_of(report, pictures, progress or (lambda share: None))
    with ZipFile(file, "w", ZIP_DEFLATED) as bundle:
        for name, content in (sources(_TEMPLATE, document) | pictures.files).items():
            bundle.writestr(name, content)
    return file.getvalue()


def typeset(bundle: bytes, approval: Approval | None) -> bytes:
    """Without an approval, every page is marked as a draft."""
    with ZipFile(io.BytesIO(bundle)) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
    # The layouts in bundles of earlier releases read this too, so its keys must stay.
    stamp = approval and {"by": approval.by, "date": timezone.localdate(approval.at).isoformat()}
    return compiled(files | {"approval.json": json.dumps(stamp).encode()})
