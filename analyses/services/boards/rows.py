"""A board's rows. The number of queries is the same for any number of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Count, Exists, F, Max, OuterRef, Q, QuerySet, Subquery

from accounts.access import visible
from accounts.models import User
from analyses.models import NEEDS_ATTENTION, Analysis
from analyses.procedures.procedure import SELECTED_RUNS
from analyses.results.formatting import count
from analyses.results.result_types import KeyFigure
from analyses.services.boards.digests import digests
from analyses.services.uploads.series_warnings import import_warnings
from analyses.showing.digest import Digest
from specimens.models import Outcome, PlannedRun, Series, Status, TestRun

_RUN_NOUNS = {
    "failures": ("failure", ""),
    "runouts": ("run-out", ""),
    "crack_tests": ("crack test", ""),
    "left_out": ("excluded", "excluded"),
    "running": ("running", "running"),
    "planned": ("planned", "planned"),
}


@dataclass
class ResultRow:
    analysis: Analysis | None
    digest: Digest | None

    @property
    def warnings(self) -> list[str]:
        return self.digest["warnings"] if self.digest else []

    @property
    def answer(self) -> KeyFigure | None:
        """The first key figure of its page, with a detail that says all of what it is."""
        if not (self.digest and (own := self.digest["figure"])):
            return None
        return own | {"detail": ", ".join(filter(None, [own["title"], own["detail"]]))}

    @property
    def is_outdated(self) -> bool:
        return bool(self.analysis and not self.analysis.is_active and vars(self.analysis)["outdated"])

    @property
    def doubt(self) -> str:
        """Why its numbers must not be used as they stand."""
        if self.is_outdated:
            return "outdated"
        return "corrected since" if self.digest and self.digest.get("corrected") else ""


@dataclass
class SeriesRow(ResultRow):
    """`counts` has its runs by kind, and `changed` the last change to it or to one of them."""

    series: Series
    counts: dict[str, int]
    changed: datetime
    import_warnings: list[str]

    @property
    def warnings(self) -> list[str]:
        return [*super().warnings, *self.import_warnings]

    @property
    def doubt(self) -> str:
        return "archived" if self.series.archived_at else super().doubt

    @property
    def first_note(self) -> str:
        return (self.analysis and self.analysis.error) or next(iter(self.warnings), "")

    @property
    def runs_in_words(self) -> list[str]:
        found = [
            count(self.counts[name], *nouns) for name, nouns in _RUN_NOUNS.items() if self.counts.get(name)
        ]
        return found or ["no runs"]


def _for_boards(analyses: Any) -> QuerySet[Analysis]:
    return analyses.with_outdated().defer("inputs", "result", "fit")


def series_rows(series: Sequence[Series]) -> list[SeriesRow]:
    """Of series that the user may see."""
    newest = Analysis.objects.standing().filter(dashboard_of=OuterRef("pk")).values("pk")[:1]
    keys = Series.objects.filter(pk__in=[one.pk for one in series]).values(newest=Subquery(newest))
    analyses = {one.dashboard_of_id: one for one in _for_boards(Analysis.objects.filter(pk__in=keys))}
    digested, counted, warned = digests(analyses.values()), _counted_runs(series), import_warnings(series)
    rows = []
    for one in series:
        analysis, counts = analyses.get(one.pk), counted.get(one.pk, {})
        digest = digested.get(analysis.pk) if analysis else None
        changed = max(one.updated_at, counts.pop("changed", one.updated_at))
        of_imports = [warning for _, warnings in warned[one.pk] for warning in warnings]
        rows.append(SeriesRow(analysis, digest, one, counts, changed, of_imports))
    return rows


def _counted_runs(series: Sequence[Series]) -> dict[Any, dict[str, Any]]:
    live = Q(archived_at=None)
    # Runs archived with their series still count. Joined for its time, every series of the lab would be read.
    for one in series:
        if one.archived_at:
            live |= Q(specimen__series=one.pk, archived_at=one.archived_at)
    is_open_crack_test = Q(cycles=None) & (Q(crack_readings__isnull=False) | Q(growth_rates__isnull=False))
    ended = live & Q(excluded=False) & ~is_open_crack_test
    counted = (
        TestRun.objects.filter(specimen__series__in=[one.pk for one in series])
        .order_by()
        .values("specimen__series")
        .annotate(
            failures=Count("pk", filter=ended & Q(outcome=Outcome.FAILURE)),
            runouts=Count("pk", filter=ended & Q(outcome=Outcome.RUNOUT)),
            crack_tests=Count("pk", filter=live & Q(excluded=False) & is_open_crack_test),
            left_out=Count("pk", filter=live & Q(excluded=True)),
            changed=Max("updated_at"),
        )
    )
    found = {row.pop("specimen__series"): row for row in map(dict[str, Any], counted)}
    tests = PlannedRun.objects.unfinished().filter(specimen__series__in=[one.pk for one in series])
    for key, state, number in tests.order_by().values_list("specimen__series", "state").annotate(Count("pk")):
        found.setdefault(key, {})[state] = number
    return found


def series_needing_attention(user: User, most: int) -> list[Series]:
    """Those whose result is outdated come first, and then the newest that failed or have warnings."""
    newer = Analysis.objects.standing().filter(
        dashboard_of=OuterRef("dashboard_of"), created_at__gt=OuterRef("created_at")
    )
    shown: Any = visible(user, Analysis)
    shown = shown.filter(~Exists(newer), dashboard_of__isnull=False, dashboard_of__archived_at=None)
    shown = shown.filter(archived_at=None, project__archived_at=None, status__in=(Status.DONE, Status.FAILED))
    outdated = shown.filter(sources__data_version__lt=F("dashboard_of__data_version"))
    # Cut here and not by the database, which would then try one analysis after another, and take far longer.
    newest = sorted(outdated.order_by().values_list("created_at", "dashboard_of"), reverse=True)[:most]
    keys = [key for _, key in newest]
    keys += shown.filter(NEEDS_ATTENTION).values_list("dashboard_of", flat=True)[:most]
    series = Series.objects.select_related("project", "material").in_bulk(keys)
    return [series[key] for key in dict.fromkeys(keys)][:most]


def other_results(user: User, most: int, **narrowed: Any) -> list[ResultRow]:
    """The newest analyses that are no series' own page, each question once."""
    seen: Any = visible(user, Analysis)
    found = _for_boards(seen.standing().filter(dashboard_of=None, **narrowed))
    found = found.select_related("project")[: 3 * most]
    by_question: dict[Any, Analysis] = {}
    for one in found:
        # Two selections of one series have the same title.
        runs = one.inputs_sha256 if one.title.endswith(SELECTED_RUNS) else None
        by_question.setdefault((one.project_id, one.title, one.curve_id, str(one.options), runs), one)
    return _rows(list(by_question.values())[:most])


def result_rows(analyses: QuerySet[Analysis], most: int = 10) -> list[ResultRow]:
    return _rows(list(_for_boards(analyses.filter(archived_at=None))[:most]))


def _rows(analyses: list[Analysis]) -> list[ResultRow]:
    digested = digests(analyses)
    return [ResultRow(one, digested.get(one.pk)) for one in analyses]
