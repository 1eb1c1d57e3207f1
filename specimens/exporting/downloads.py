"""Files as responses, for pages and REST alike. A browser saves them and never shows them."""

import re
from pathlib import PurePosixPath

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from specimens.exporting.selection_file import export_selection
from specimens.exporting.series_file import export_series
from specimens.exporting.template_file import blank_template
from specimens.models import Import, LoadHistory, Series
from specimens.search.selection import Selection

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def original_file(upload: Import | LoadHistory) -> HttpResponse:
    name = PurePosixPath(safe_name(upload.file_name))
    content = bytes(upload.original.content)
    return attachment(content, f"{name.stem[:120]}{name.suffix[:20] or '.txt'}", "application/octet-stream")


def series_file(series: Series, file_type: str) -> HttpResponse:
    content_type = _content_type(file_type)
    name = safe_name(series.name)[:120] + (" (simulated)" if series.simulated else "")
    return attachment(export_series(series, file_type), f"{name}.{file_type}", content_type)


def selection_file(selection: Selection, file_type: str) -> HttpResponse:
    content_type = _content_type(file_type)
    name = "Test runs" if selection.specimens is None else "Specimens"
    return attachment(export_selection(selection, file_type), f"{name}.{file_type}", content_type)


def template_file(file_type: str) -> HttpResponse:
    content_type = _content_type(file_type)
    return attachment(blank_template(file_type), f"Fatigue results.{file_type}", content_type)


def _content_type(file_type: str) -> str:
    if file_type not in CONTENT_TYPES:
        raise Http404
    return CONTENT_TYPES[file_type]


def safe_name(name: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return re.sub(r'[\\/:*?"<>|;%]', "_", printable).strip(" .") or "results"


def attachment(content: bytes, name: str, content_type: str) -> HttpResponse:
    disposition = str(content_disposition_header(as_attachment=True, filename=name))
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
