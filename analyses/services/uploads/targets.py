"""Which stored series an upload updates, and which it could."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from uuid import UUID

from django.db.models import Q

from analyses.services.uploads.appending import Update, plan_update
from specimens.importing import Mapping, Problem, Reading, SeriesRows
from specimens.importing.mapping import HISTORY_KINDS, KINDS
from specimens.importing.text import listed, quoted
from specimens.models import Import, Outcome, PlannedRun, Series, TestRun

NEW_SERIES = "new"
MOVED_AWAY = "The series to be updated has moved to another project. Upload the file there."
_MOST_LIVES_SOUGHT, _LIVES_A_SERIES = 900, 30
_MOST_CANDIDATES = 3


@dataclass
class UploadReading(Reading):
    """By the name of the file's series: the `updates` that are to be made, and the `overlaps` on offer.

    `unstated` has, for each condition that a report wants, the names of the new series that lack it.
    """

    updates: dict[str, Update] = field(default_factory=dict)
    overlaps: dict[str, Update] = field(default_factory=dict)
    unstated: dict[str, list[str]] = field(default_factory=dict)

    @property
    def new_series(self) -> list[SeriesRows]:
        return [rows for rows in self.series if rows.name not in self.updates]


def find_targets(upload: Import, reading: UploadReading, mapping: Mapping) -> None:
    if upload.target_series and upload.target_series.project_id != upload.project_id:
        reading.problems.insert(0, Problem(MOVED_AWAY))
    elif upload.target_series and reading.kind in HISTORY_KINDS:
        message = (
            f"The file holds {KINDS[reading.kind]}, so it has no runs to add to “{upload.target_series}”."
        )
        reading.problems.insert(0, Problem(message))
    if reading.problems or not reading.series:
        return
    targets = _chosen_targets(upload, reading, mapping)
    for place, rows in enumerate(reading.series):
        if target := targets.get(rows.name):
            with reading.concerning([place]):
                reading.updates[rows.name] = plan_update(reading, rows, target, mapping)
    if upload.target_series is None:
        _offer_overlaps(
            upload, reading, [rows for rows in reading.series if rows.name not in mapping.updates]
        )


def _chosen_targets(upload: Import, reading: Reading, mapping: Mapping) -> dict[str, Series]:
    if (target := upload.target_series) and len(reading.series) > 1:
        reading.add_problem(
            Problem(
                f"The file holds {len(reading.series)} series, so it cannot be added to “{target}”. "
                "Choose one sheet, or upload it without choosing a series: "
                "each that is already stored can then be updated."
            )
        )
        return {}
    if target:
        return {reading.series[0].name: target}
    names, found = [rows.name for rows in reading.series], dict[str, Series]()
    for name, key in mapping.updates.items():
        if key == NEW_SERIES:
            continue
        if name not in names:
            fault = f"The file has no series {quoted(name)}, only {listed(list(map(quoted, names)))}."
        elif (series := _series_of(upload, key)) is None:
            fault = f"This project has no series {quoted(key)} to update."
        elif series in found.values():
            fault = f"Two of the file's series cannot both update “{series}”."
        else:
            found[name] = series
            continue
        reading.add_problem(Problem(fault, key=f"updates.{name}", choices={NEW_SERIES: "Do not update it"}))
    return found


def _series_of(upload: Import, key: str) -> Series | None:
    try:
        return Series.objects.filter(project_id=upload.project_id, pk=UUID(key)).first()
    except ValueError:
        return None


def _offer_overlaps(upload: Import, reading: UploadReading, new: list[SeriesRows]) -> None:
    taken = {update.target for update in reading.updates.values()}
    for rows, candidates in zip(new, _candidates(upload, new), strict=True):
        trials = [plan_update(Reading(), rows, one, Mapping()) for one in candidates if one not in taken]
        trials = [trial for trial in trials if trial.difference.overlaps or _awaits(trial, rows)]
        if not trials:
            continue
        best = reading.overlaps[rows.name] = min(trials, key=lambda trial: len(trial.difference.new))
        taken.add(best.target)


def _awaits(trial: Update, rows: SeriesRows) -> bool:
    """Whether the file seems to be the one that the series' unfinished tests wait for."""
    found = trial.awaited
    return found.is_sure or (trial.target.name == rows.name and bool(found.finished or found.going_on))


def overlap_warnings(reading: UploadReading, only: str | None = None) -> list[str]:
    """Of all the file's series, or `only` of the one with that name."""
    return [
        f"The file's “{name}” repeats runs of the series “{update.target}”: {update.difference}. "
        "As a series of its own it holds them a second time, so the two must not be analysed together."
        if update.difference.overlaps
        else f"The file's “{name}” has tests that are planned or running in the series “{update.target}”. "
        "As a series of its own it finishes none of them."
        for name, update in reading.overlaps.items()
        if only in (None, name)
    ]


def _candidates(upload: Import, new: list[SeriesRows]) -> list[list[Series]]:
    """For each, the stored series that share the most failures' lives with it, and one of the same name."""
    if not new:
        return []
    each = max(min(_LIVES_A_SERIES, _MOST_LIVES_SOUGHT // len(new)), 1)
    lives = [[run.cycles for run in rows.runs if run.cycles and not run.runout] for rows in new]
    lives = [own[:: len(own) // each + 1] for own in lives]
    failures = TestRun.objects.filter(project_id=upload.project_id, archived_at=None, outcome=Outcome.FAILURE)
    having = defaultdict(set)
    sought = failures.filter(cycles__in={life for own in lives for life in own}).order_by()
    for life, key in sought.values_list("cycles", "specimen__series"):
        having[life].add(key)
    keys = [
        [key for key, _ in Counter(key for life in own for key in having[life]).most_common(_MOST_CANDIDATES)]
        for own in lives
    ]
    awaiting = _awaiting(upload, new)
    keys = [[*own, *more] for own, more in zip(keys, awaiting, strict=True)]
    wanted = Q(pk__in={key for own in keys for key in own}) | Q(name__in=[rows.name for rows in new])
    stored = list(Series.objects.filter(wanted, project_id=upload.project_id, archived_at=None))
    return [
        [one for one in stored if one.pk in own] or [one for one in stored if one.name == rows.name][:1]
        for rows, own in zip(new, keys, strict=True)
    ]


def _awaiting(upload: Import, new: list[SeriesRows]) -> list[list[UUID]]:
    """For each, the stored series that have the most unfinished tests with its labels."""
    tests = PlannedRun.objects.unfinished().filter(project_id=upload.project_id)
    having = defaultdict(list)
    for label, key in tests.values_list("specimen__label", "specimen__series"):
        having[label].append(key)
    shared = (
        Counter(key for row in (*rows.runs, *rows.unfinished) for key in having.get(row.label, ()))
        for rows in new
    )
    return [[key for key, _ in own.most_common(_MOST_CANDIDATES)] for own in shared]
