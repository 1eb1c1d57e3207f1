"""The parts that every PDF has, in the shapes that style.typ sets."""

from collections.abc import Iterable
from typing import Any

from accounts.models import Lab
from accounts.templatetags.display import plain
from analyses.reports.contents import Contents, Facts
from analyses.reports.equations import typst_math
from analyses.reports.run_tables import cell_text
from analyses.reports.typesetting import Files
from analyses.results.chart_types import Chart
from analyses.results.result_types import KeyFigure, StoredTable
from analyses.showing.charts import caption_of

Printed = dict[str, Any]
PrintedFacts = list[tuple[str, str]]

RANKING = "models"
_WITH_THE_SURVIVAL = ("survival", "characteristic_strength")
_MOST_ADDRESS_LINES = 6


class Pictures:
    """Collects the files of a document's charts and photographs."""

    def __init__(self) -> None:
        self.files: Files = {}

    def add(self, content: bytes, ending: str) -> str:
        name = f"{len(self.files)}.{ending}"
        self.files[name] = content
        return name

    def chart(self, chart: Chart) -> Printed:
        from analyses.reports.figures import svg  # matplotlib takes a second to import.

        return {"file": self.add(svg(chart), "svg"), "title": chart["title"], "caption": caption_of(chart)}


def letterhead(lab: Lab, pictures: Pictures) -> Printed:
    logo = pictures.add(bytes(lab.logo), "png") if lab.logo else None
    return {"name": lab.name, "address": address(lab.address), "logo": logo}


def address(text: str) -> str:
    """One of very many lines is run together, or it would fill page one."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return ("\n" if len(lines) <= _MOST_ADDRESS_LINES else " · ").join(lines)


def facts(pairs: Facts) -> PrintedFacts:
    return [(title, plain(value)) for title, value in pairs]


def groups(titled: Iterable[tuple[str, Facts]]) -> list[tuple[str, PrintedFacts]]:
    return [(title, facts(pairs)) for title, pairs in titled]


def main_figures(figures: list[KeyFigure]) -> list[KeyFigure]:
    """The first, and what says its survival. A comparison has one for each series, and all of them count."""
    of_series = [one for one in figures if one["key"].startswith("design_strength_")]
    return of_series or [*figures[:1], *(one for one in figures[1:] if one["key"] in _WITH_THE_SURVIVAL)]


def records_of(stored: StoredTable) -> list[dict[str, Any]]:
    """Its rows, with each cell under its column's key."""
    keys = [column["key"] for column in stored["columns"]]
    return [dict(zip(keys, row, strict=True)) for row in stored["rows"]]


def _narrowed(ranking: StoredTable) -> StoredTable:
    """Without the models' names for programs, and with the verdict among the remarks, which need the room."""
    columns = [one for one in ranking["columns"] if one["key"] not in ("model", "verdict")]
    rows = records_of(ranking)
    for row in rows:
        row["remark"] = ". ".join(filter(None, [row["verdict"], row["remark"]]))
    return ranking | {"columns": columns, "rows": [[row[one["key"]] for one in columns] for row in rows]}


def table(stored: StoredTable) -> Printed:
    stored = _narrowed(stored) if stored["key"] == RANKING else stored
    kinds = [column["kind"] for column in stored["columns"]]
    rows = [[cell_text(*cell) for cell in zip(row, kinds, strict=True)] for row in stored["rows"]]
    return {**stored, "rows": rows}


def method(contents: Contents) -> Printed:
    procedure, likelihood = contents.analysis.procedure, contents.result["log_likelihood"]
    fitted = [] if likelihood is None else [("Log-likelihood", f"{likelihood:.3f}".replace("-", "−"))]
    return {
        "title": procedure.title,
        "summary": procedure.summary,
        "recommended": "" if contents.method is procedure else contents.method.title,
        "equation": typst_math(contents.method.equation),
        "note": contents.result["method_note"],
        "settings": facts(contents.settings(in_percent=True)) + fitted,
        "references": [one for one in dict.fromkeys([contents.method.reference, procedure.reference]) if one],
    }
