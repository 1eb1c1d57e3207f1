"""The data behind reports as it stands today, limited to what their PDFs print.

A build stores it with its PDF. Values are kept as text under their fields' names, so that neither a
database's spelling of a number nor a reworded title can pass for a change.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, F, Max, Sum

from analyses.models import Analysis, AnalysisSource, Report, ReportItem, ReportPhotograph
from analyses.results.checksum import checksum
from specimens.fields import FROZEN_WITH_RUNS, RUN_FIELDS, SERIES_FIELDS, SPECIMEN_FIELDS, names
from specimens.models import Attachment, Series, TestRun
from specimens.models.material import PROPERTIES

# No analysis copies these. The table of runs prints them, and excluded runs are listed even without it.
_OF_TESTING = names(one for one in RUN_FIELDS if not one.analysed)
LISTS_OF_A_RUN = ("blocks", "crack_readings", "growth_rates")
_OF_RUN = ("sequence", "load", "cycles", "outcome", "excluded", "exclusion_reason", *LISTS_OF_A_RUN)
_OF_SERIES = ("name", "load_quantity", *(one.name for one in SERIES_FIELDS if one.analysed))
_OF_MATERIAL = ("name", "composition", *PROPERTIES)


class Entry(NamedTuple):
    """One record. `kind` is its route name, and `name` what a sentence calls it."""

    kind: str
    key: str
    name: str
    values: dict[str, str]
    series: str = ""  # Of a run.


class Data:
    """The number of queries is the same for any number of reports. Runs are read only by `entries`."""

    def __init__(self, reports: Sequence[Report]) -> None:
        items = ReportItem.objects.filter(report__in=[one.pk for one in reports])
        self._chosen: dict[UUID, list[UUID]] = defaultdict(list)
        keys = set()
        for report, analysis, curve in items.values_list("report", "analysis", "analysis__curve"):
            self._chosen[report].append(analysis)
            keys |= {analysis, curve}
        analyses = Analysis.objects.brief().with_outdated().select_related("load_history")
        self._analyses = analyses.in_bulk(keys - {None})
        self._sources: dict[UUID, list[AnalysisSource]] = defaultdict(list)
        for source in AnalysisSource.objects.filter(analysis__in=list(self._analyses)).order_by("pk"):
            self._sources[source.analysis_id].append(source)
        used = {source.series_id for sources in self._sources.values() for source in sources}
        self._series = Series.objects.select_related("material").in_bulk(used)
        self._run_versions = _run_versions(used)
        self._photographs: dict[UUID, list[Attachment]] = defaultdict(list)
        shown = ReportPhotograph.objects.filter(
            report__in=[r.pk for r in reports if "photographs" in r.sections]
        )
        for one in shown.select_related("attachment__specimen", "attachment__series"):
            self._photographs[one.report_id].append(one.attachment)

    def analyses(self, report: Report) -> list[Analysis]:
        """Those that were chosen, and then the curves that they work from."""
        chosen = self._chosen[report.pk]
        curves = [key for one in chosen if (key := self._analyses[one].curve_id)]
        return [self._analyses[key] for key in dict.fromkeys([*chosen, *curves])]

    def series(self, report: Report) -> list[Series]:
        keys = (source.series_id for one in self.analyses(report) for source in self._sources[one.pk])
        return [self._series[key] for key in dict.fromkeys(keys)]

    def photographs(self, report: Report) -> list[Attachment]:
        return self._photographs[report.pk]

    def stamp(self, report: Report) -> str:
        """It changes with any edit of these records, even one that is not printed or is taken back."""
        series, photographs = self.series(report), self.photographs(report)
        records = [
            *series,
            *(one.material for one in series),
            *(one.load_history for one in self.analyses(report)),
            *(record for one in photographs for record in (one, one.specimen, one.series)),
        ]
        versions = [(str(one.pk), one.version, one.updated_at.timestamp()) for one in records if one]
        return checksum([versions, [(one.data_version, self._run_versions.get(one.pk)) for one in series]])

    def entries(self, reports: Sequence[Report]) -> dict[UUID, list[Entry]]:
        analyses = Analysis.objects.filter(pk__in={a.pk for one in reports for a in self.analyses(one)})
        selections = dict(analyses.values_list("pk", "inputs__selection__runs"))
        runs = _runs({series.pk for one in reports for series in self.series(one)})
        return {one.pk: [*self._records(one), *self._runs(one, selections, runs)] for one in reports}

    def _records(self, report: Report) -> Iterator[Entry]:
        series = self.series(report)
        for one in series:
            values = _values(one, _OF_SERIES) | {"material": _text(one.material)}
            yield Entry("series", str(one.pk), f"Series “{one}”", values)
        for material in dict.fromkeys(one.material for one in series if one.material):
            yield Entry(
                "material", str(material.pk), f"Material “{material}”", _values(material, _OF_MATERIAL)
            )
        for history in dict.fromkeys(one.load_history for one in self.analyses(report) if one.load_history):
            timed = any(
                one.load_history == history and one.model != "rainflow" for one in self.analyses(report)
            )
            values = _values(history, ("name", "simulated", *(["duration"] if timed else [])))
            yield Entry("load-history", str(history.pk), f"Load history “{history}”", values)
        for picture in self.photographs(report):
            values = _values(picture, ("caption", "specimen", "series"))
            yield Entry("attachment", str(picture.pk), f"Photograph “{picture}”", values)

    def _runs(
        self, report: Report, selections: dict[UUID, Any], runs: dict[UUID, list[Any]]
    ) -> Iterator[Entry]:
        whole: set[UUID] = set()
        picked: set[str] = set()
        for analysis in self.analyses(report):
            if selections[analysis.pk]:
                picked.update(selections[analysis.pk])
            else:
                whole.update(one.series_id for one in self._sources[analysis.pk] if not one.by_curve)
        analysed = ["label", *_OF_RUN, *names(FROZEN_WITH_RUNS)]
        for series in self.series(report):
            for run in runs[series.pk]:
                if series.pk in whole or run["id"] in picked:
                    is_listed = "runs" in report.sections or run["excluded"] == _text(True)
                    values = {name: run[name] for name in (*analysed, *(_OF_TESTING if is_listed else ()))}
                    yield Entry(
                        "test-run",
                        run["id"],
                        f"Run of specimen {run['label']} in “{series}”",
                        values,
                        str(series.pk),
                    )


def _run_versions(series: set[UUID]) -> dict[UUID, list[float]]:
    runs = TestRun.objects.filter(specimen__series__in=series).order_by().values_list("specimen__series")
    totals = runs.annotate(Count("pk"), Sum("version"), Sum("specimen__version"), Max("updated_at"))
    return {key: [*sums, latest.timestamp()] for key, *sums, latest in totals}


def _runs(series: set[UUID]) -> dict[UUID, list[dict[str, str]]]:
    of_specimen = ["label", "series", *(one.name for one in FROZEN_WITH_RUNS if one in SPECIMEN_FIELDS)]
    own = [
        name for name in ("id", *_OF_RUN, *_OF_TESTING, *names(FROZEN_WITH_RUNS)) if name not in of_specimen
    ]
    stored = TestRun.objects.filter(specimen__series__in=series, archived_at=None).order_by("sequence", "id")
    found = defaultdict(list)
    for run in stored.values(*own, **{name: F(f"specimen__{name}") for name in of_specimen}):
        found[run["series"]].append({name: _text(value) for name, value in run.items()})
    return found


def _values(record: Any, fields: Sequence[str]) -> dict[str, str]:
    return {name: _text(getattr(record, name)) for name in fields}


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | dict):
        return checksum(value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
