"""Stores what was read from a file as series, specimens and runs. The caller holds the transaction."""

import itertools
import uuid
from collections.abc import Callable, Iterator
from typing import Any

from django.utils import timezone

from accounts import records
from specimens import bulk, services
from specimens.importing import Problem, ReadError, Reading, RunRow, SeriesRows
from specimens.models import Import, Outcome, Series, Specimen, TestRun
from specimens.quantities import QUANTITIES, conversion_factor

_BATCH = 5000
_SPECIMEN_DEFAULTS: dict[str, Any] = {
    "geometry": "",
    "ra": None,
    "rz": None,
    "defect_size": None,
    "notes": "",
    "extra": {},
}
_RUN_DEFAULTS = {"date": None, "operator": "", "excluded": False, "exclusion_reason": ""}


def store_reading(*, upload: Import, reading: Reading, report: Callable[[float], None]) -> list[Series]:
    reason = f"Imported from {upload.file_name}"
    total, done, stored = sum(len(rows.runs) for rows in reading.series), 0, []
    for rows in reading.series:
        series = _series_for(upload, rows, reason)
        for count in _store_runs(upload, series, rows):
            done += count
            report(0.8 * done / total)
        stored.append(series)
    for created in (upload.created_specimens.all(), upload.created_runs.all()):
        bulk.record_creation(created, actor=upload.created_by, reason=reason)
    services.mark_changed(Series.objects.filter(pk__in=[series.pk for series in stored]))
    return stored


def check_fit_with_target(reading: Reading, target: Series) -> list[Problem]:
    """Why this file's runs cannot be added to an existing series."""
    if len(reading.series) > 1:
        return [Problem(f"The file holds {len(reading.series)} series, so it cannot be added to “{target}”.")]
    problems = []
    for rows in reading.series:
        quantity = QUANTITIES[rows.load_quantity]
        if conversion_factor(quantity, target.quantity, target.stress_ratio) is None:
            message = f"The file gives {quantity.title.lower()}, and “{target}” holds"
            problems.append(Problem(f"{message} {target.quantity.title.lower()}."))
        for name in ("stress_ratio", "temperature"):
            ours, theirs = getattr(target, name), rows.fields.get(name)
            if None not in (ours, theirs) and ours != theirs:
                what = name.replace("_", " ")
                problems.append(
                    Problem(f"The file's {what} is {theirs:g}, and that of “{target}” is {ours:g}.")
                )
        taken = set(target.specimens.filter(archived_at=None).values_list("label", flat=True))
        problems += [
            Problem(f"“{target}” already has a specimen “{run.label}”.", row=run.row)
            for run in rows.runs
            if run.label in taken
        ][:100]
    return problems


def _series_for(upload: Import, rows: SeriesRows, reason: str) -> Series:
    if upload.target_series is not None:
        target = records.lock(upload.target_series)
        if target.archived_at:
            raise ReadError(f"The series “{target}” is archived. Restore it first.")
        if problems := check_fit_with_target(Reading([rows]), target):
            raise ReadError(problems)
        return target
    fields = {
        "project": upload.project,
        "material": upload.material,
        "name": rows.name,
        "load_quantity": rows.load_quantity,
        "source_import": upload,
        **rows.fields,
    }
    return services.create_record(actor=upload.created_by, model=Series, fields=fields, reason=reason)


def _store_runs(upload: Import, series: Series, rows: SeriesRows) -> Iterator[int]:
    """Rows with one label are runs of one specimen. Yields the size of each stored batch."""
    now = timezone.now()
    shared = {"project_id": series.project_id, "source_import_id": upload.pk}
    shared_times = {**shared, "created_at": now, "updated_at": now}
    factor = conversion_factor(QUANTITIES[rows.load_quantity], series.quantity, series.stress_ratio)
    assert factor is not None
    taken = {run.label for run in rows.runs} | set(series.specimens.values_list("label", flat=True))
    free_labels = (label for label in map(str, itertools.count(1)) if label not in taken)
    sequence = itertools.count(services.next_sequence(series))
    keys = bulk.rising_keys()
    ids: dict[str, uuid.UUID] = {}
    for start in range(0, len(rows.runs), _BATCH):
        specimens: list[dict[str, Any]] = []
        runs = []
        for run in rows.runs[start : start + _BATCH]:
            label = run.label or next(free_labels)
            if label not in ids:
                ids[label] = next(keys)
                specimens.append({**_SPECIMEN_DEFAULTS, **run.specimen, "id": ids[label], "label": label})
            place = {"id": next(keys), "specimen_id": ids[label], "sequence": next(sequence)}
            runs.append({**_run_fields(run, factor), **place})
        bulk.insert_rows(Specimen, {**shared_times, "series_id": series.pk}, specimens)
        bulk.insert_rows(TestRun, shared_times, runs)
        yield len(runs)


def _run_fields(run: RunRow, factor: float) -> dict[str, Any]:
    return {
        **_RUN_DEFAULTS,
        **run.run,
        "load": run.load * factor,
        "cycles": run.cycles,
        "outcome": Outcome.RUNOUT.value if run.runout else Outcome.FAILURE.value,
    }
