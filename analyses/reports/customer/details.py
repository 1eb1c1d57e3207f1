"""The charts and tables of one result, for the body of a report and for its appendix."""

from collections.abc import Collection, Sequence

from analyses.procedures.sn.staircase import NEXT_STEP
from analyses.reports import printing
from analyses.reports.customer.entries import Entry
from analyses.reports.customer.wording import for_a_customer
from analyses.reports.pdf import MAX_CHARTS, MAX_RESULT_ROWS
from analyses.reports.printing import RANKING, Pictures, Printed
from analyses.results.chart_types import Chart
from analyses.results.formatting import count
from analyses.results.result_types import StoredTable
from analyses.showing.sections import sections_of

_MOST_ROWS_OF_ALL = 1200
# Results of release 1.0.0 have the second name.
_NEXT_LOAD = (NEXT_STEP, "Next test")


def details_of(entry: Entry, results: int, chosen: Collection[str], pictures: Pictures) -> Printed:
    """The more `results` a report has, the sooner a long table is cut."""
    most_rows = min(MAX_RESULT_ROWS, _MOST_ROWS_OF_ALL // results)
    parts = sections_of(entry.result)
    design, checks, method = (parts.tabs[name] for name in ("design-tables", "checks", "method"))
    ranking = [one for one in checks.tables if one["key"] == RANKING]
    charts = [parts.lead] if parts.lead and "charts" in chosen else []
    charts += [*parts.following, *design.charts] if "further_charts" in chosen else []
    tables = [*method.tables, *ranking] if "method" in chosen else []
    tables += [one for one in checks.tables if one["key"] != RANKING] if "checks" in chosen else []
    return {
        "body": _printed(entry, charts, design.tables if "tables" in chosen else [], most_rows, pictures),
        "appendix": _printed(entry, checks.charts if "checks" in chosen else [], tables, most_rows, pictures),
        "method": printing.method(entry.contents) if "method" in chosen else None,
        "sources": printing.groups(entry.contents.sources(in_percent=True)),
        "traceability": printing.facts(_traceability(entry)),
    }


def _printed(
    entry: Entry, charts: Sequence[Chart], tables: Sequence[StoredTable], most_rows: int, pictures: Pictures
) -> Printed:
    procedure = entry.contents.method
    return {
        "charts": [pictures.chart(_of_results_only(one)) for one in charts[:MAX_CHARTS]],
        "charts_left_out": [one["title"] for one in charts[MAX_CHARTS:]],
        "tables": [
            printing.table(_cut(one | {"note": for_a_customer(one["note"], procedure)}, most_rows))
            for one in tables
        ],
    }


def _of_results_only(chart: Chart) -> Chart:
    """A staircase marks the load to test next, which is advice to the lab."""
    if chart["key"] != "up_and_down":
        return chart
    return chart | {"layers": [layer for layer in chart["layers"] if layer["name"] not in _NEXT_LOAD]}


def _cut(table: StoredTable, most_rows: int) -> StoredTable:
    if (total := len(table["rows"])) <= most_rows:
        return table
    note = f"Cut: these are the first {most_rows} of {count(total, 'row')}. The laboratory has them all."
    return table | {"rows": table["rows"][:most_rows], "note": f"{note} {table['note']}".strip()}


def _traceability(entry: Entry) -> list[tuple[str, str]]:
    analysis, identity = entry.contents.analysis, dict(entry.contents.identity())
    made = [identity["Software"], identity.get("Worked out"), f"random seed {analysis.seed}"]
    return [
        ("Analysis", str(analysis.pk)),
        ("Worked out with", ", ".join(filter(None, made))),
        ("SHA-256 of the inputs", entry.contents.checksum),
    ]
