"""All that a customer's report says, in the shape that customer.typ sets."""

from collections.abc import Callable

from accounts.models import Lab
from analyses.models.report import Report
from analyses.reports import printing
from analyses.reports.contents import Contents
from analyses.reports.printing import Pictures, Printed


def document_of(report: Report, pictures: Pictures, progress: Callable[[float], object]) -> Printed:
    items, results = list(report.items.select_related("analysis").order_by("pk")), []
    for place, item in enumerate(items):
        progress(place / len(items))
        contents = Contents(item.analysis)
        results.append(
            {
                "title": contents.title(),
                "figures": contents.result["key_figures"],
                "notes": [*contents.notices(), *contents.result["warnings"]],
                "charts": [pictures.chart(chart) for chart in contents.result["charts"][:1]],
            }
        )
    return {
        "lab": printing.letterhead(Lab.current(), pictures),
        "title": report.title,
        "name": f"Report {report.number}, revision {report.revision}",
        "facts": printing.facts([("Customer", report.customer), ("Order number", report.order_number)]),
        "conclusion": report.conclusion,
        "results": results,
    }
