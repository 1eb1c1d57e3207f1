"""A report as a response, for pages and REST alike."""

import json

from django.http import Http404, HttpResponse

from accounts.records import Conflict
from analyses.models import Analysis
from analyses.reports.contents import Contents
from analyses.reports.pdf import pdf
from analyses.reports.workbook import workbook
from analyses.services.corrections import corrections
from specimens.exporting.downloads import CONTENT_TYPES, attachment, safe_name
from specimens.importing.text import cut_to_bytes
from specimens.models import Status


def _json(contents: Contents) -> bytes:
    analysis = contents.analysis
    copied = ("title", "external_id", "model", "options", "seed", "software_version", "format_version")
    document = {
        "id": str(analysis.pk),
        **{name: getattr(analysis, name) for name in copied},
        "project": {"id": str(analysis.project_id), "name": analysis.project.name},
        "lab": {"name": contents.lab.name, "address": contents.lab.address},
        "created_by": analysis.created_by and analysis.created_by.get_username(),
        "finished_at": analysis.finished_at and analysis.finished_at.isoformat(),
        "reference": contents.method.reference,
        "simulated": contents.inputs.simulated,
        "outdated": contents.outdated,
        "corrections": corrections(analysis),
        "archived": analysis.archived_at is not None,
        "inputs_sha256": contents.checksum,
        "result": analysis.result,
        "inputs": analysis.inputs,
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode()


_WRITERS = {
    "pdf": (pdf, "application/pdf"),
    "xlsx": (workbook, CONTENT_TYPES["xlsx"]),
    "json": (_json, "application/json"),
}
FILE_TYPES = tuple(_WRITERS)


def report_file(analysis: Analysis, file_type: str) -> HttpResponse:
    if file_type not in _WRITERS:
        raise Http404(f"A report is one of {', '.join(FILE_TYPES)}.")
    if analysis.status != Status.DONE:
        raise Conflict(f"This analysis has no report, because its status is “{analysis.status}”.")
    write, content_type = _WRITERS[file_type]
    contents = Contents(analysis)
    title = cut_to_bytes(safe_name(analysis.title.replace(": ", " - ", 1)), 150)
    label = " (simulated)" if contents.inputs.simulated else ""
    name = f"{title}{label} {str(analysis.pk)[:8]}.{file_type}"
    return attachment(write(contents), name, content_type)
