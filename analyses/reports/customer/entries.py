"""The analyses of a report, under the numbers and names that its reader knows them by."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from analyses.models.report import Report
from analyses.reports.contents import Contents
from analyses.reports.printing import records_of
from analyses.results.input_types import SeriesCopy
from analyses.results.result_types import Result
from analyses.services.corrections import corrections
from analyses.showing.digest import Digest, digest_of
from specimens.importing.text import listed


@dataclass(eq=False)
class Entry:
    number: int
    contents: Contents

    @property
    def result(self) -> Result:
        return self.contents.result

    @cached_property
    def digest(self) -> Digest:
        return digest_of(self.result)

    @property
    def name(self) -> str:
        """What was analysed. An analysis' own title starts with how."""
        return self.contents.title().removeprefix(f"{self.contents.method.title}: ")

    @property
    def method(self) -> str:
        """Empty where the name says it."""
        if self.name == self.contents.title():
            return ""
        # The same model, fitted alone, gives other design values, and must not read as the same result.
        chosen = " (recommended)" if self.result["recommended_model"] else ""
        return self.contents.method.title + chosen

    @property
    def series(self) -> list[SeriesCopy]:
        return [one for inputs in self.contents.all_inputs() for one in inputs.series]

    def rows(self, key: str) -> list[dict[str, Any]]:
        """Those of the result's tables with this key."""
        return [row for table in self.result["tables"] if table["key"] == key for row in records_of(table)]

    @property
    def doubts(self) -> list[str]:
        """In a word or two, why its numbers must not be used as they stand."""
        doubts = {
            "simulated": self.contents.inputs.simulated,
            "outdated": self.contents.outdated,
            "method corrected since": corrections(self.contents.analysis),
            "archived": self.contents.archived,
        }
        return [words for words, applies in doubts.items() if applies]


def entries_of(report: Report) -> list[Entry]:
    items = report.items.select_related("analysis__project", "analysis__created_by").order_by("pk")
    return [Entry(number, Contents(item.analysis)) for number, item in enumerate(items, 1)]


def results_named(entries: Iterable[Entry]) -> str:
    """Such as "result 2" or "results 1, 3 and 5 to 9"."""
    numbers, parts = sorted({one.number for one in entries}), list[str]()
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        row = [str(number) for _, number in pairs]
        parts += row if len(row) < 4 else [f"{row[0]} to {row[-1]}"]
    return f"{'results' if len(numbers) > 1 else 'result'} {listed(parts, len(parts))}"
