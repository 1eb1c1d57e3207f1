"""One analysis as a PDF, with all that its page has."""

from pathlib import Path

from analyses.reports import printing
from analyses.reports.contents import Contents
from analyses.reports.printing import Pictures, Printed
from analyses.reports.run_tables import cut, run_tables
from analyses.reports.typesetting import compiled, sources

MAX_RUN_ROWS = 500
MAX_RESULT_ROWS = 200
MAX_CHARTS = 24

_TEMPLATE = Path(__file__).with_name("report.typ")


def pdf(contents: Contents) -> bytes:
    pictures = Pictures()
    document = _document(contents, pictures)
    return compiled(sources(_TEMPLATE, document) | pictures.files)


def _document(contents: Contents, pictures: Pictures) -> Printed:
    result = contents.result
    return {
        "id": str(contents.analysis.pk),
        "title": contents.title(),
        "lab": printing.letterhead(contents.lab, pictures),
        "notices": contents.notices(),
        "traceability": printing.facts(contents.identity() + contents.traceability()),
        "figures": result["key_figures"],
        "main_figures": printing.main_figures(result["key_figures"]),
        "summary": result["summary"],
        "counts": contents.counts(),
        "warnings": result["warnings"],
        "subjects": printing.groups([*contents.subjects(in_percent=True), *contents.conditions()]),
        "method": printing.method(contents),
        "tables": [printing.table(cut(table, MAX_RESULT_ROWS)) for table in result["tables"]],
        "charts": [pictures.chart(chart) for chart in result["charts"][:MAX_CHARTS]],
        "charts_left_out": [chart["title"] for chart in result["charts"][MAX_CHARTS:]],
        "runs": [printing.table(table) for table in run_tables(contents, MAX_RUN_ROWS)],
    }
