"""Stores what was read from a file as series, specimens and runs. The caller holds the transaction."""

import itertools
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils import timezone

from accounts import records
from analyses.services.uploads.appending import plan_update
from analyses.services.uploads.awaited import Awaited
from analyses.services.uploads.correcting import correct
from analyses.services.uploads.stored_runs import run_fields
from analyses.services.uploads.storing_tests import finish_tests, known_of, update_tests
from analyses.services.uploads.targets import MOVED_AWAY, UploadReading
from specimens import services
from specimens.fields import RUN_FIELDS, SPECIMEN_FIELDS, empty_values
from specimens.importing import Mapping, Reading, SeriesRows
from specimens.models import Import, Material, PlannedRun, Series, Specimen, TestRun
from specimens.quantities import QUANTITIES, conversion_factor
from specimens.services import bulk
from specimens.services.activity import note_import

_BATCH = 5000
_MANY_RUNS = 1000
_SPECIMEN_DEFAULTS = {**empty_values(SPECIMEN_FIELDS), "extra": {}}
_OF_A_TEST = ("id", "specimen_id", "load", "machine", "operator")
_RUN_DEFAULTS = {
    **empty_values(RUN_FIELDS),
    "external_id": "",
    "crack_readings": None,
    "growth_rates": None,
    "excluded": False,
    "exclusion_reason": "",
}


@dataclass
class Stored:
    """For each of the file's series, the stored one and the rows that were added to it."""

    series: list[Series] = field(default_factory=list)
    added: list[SeriesRows] = field(default_factory=list)
    corrections: list[dict[str, Any]] = field(default_factory=list)
    created_materials: list[Material] = field(default_factory=list)


def store_reading(*, upload: Import, reading: UploadReading, report: Callable[[float], None]) -> Stored:
    reason = f"Imported from {upload.file_name}"
    total, done, stored = sum(len(rows.runs) for rows in reading.series), 0, Stored()
    _lock_targets(upload, reading)
    for rows in reading.series:
        if update := reading.updates.get(rows.name):
            stored.corrections += correct(
                update.corrections, upload.created_by, f"Corrected by {upload.file_name}"
            )
            series, awaited = update.target, update.awaited
            rows = replace(rows, runs=update.additions, unfinished=awaited.new)
            stored.corrections += update_tests(awaited, _factor(rows, series), upload.created_by, reason)
        else:
            series, awaited = _new_series(upload, rows, stored, reason), Awaited()
        for count in _store_runs(upload, series, rows, awaited, reason):
            done += count
            report(0.75 * done / total)
        stored.series.append(series)
        stored.added.append(rows)
    if done >= _MANY_RUNS:
        bulk.refresh_statistics(Series, Specimen, TestRun)
    for created, share in ((upload.created_specimens.all(), 0.85), (upload.created_runs.all(), 0.95)):
        bulk.record_creation(created, actor=upload.created_by, reason=reason)
        report(share)
    bulk.record_creation(upload.created_planned_runs.all(), actor=upload.created_by, reason=reason)
    grown = [
        series.pk
        for series, rows in zip(stored.series, stored.added, strict=True)
        if rows.runs or rows.untested
    ]
    services.mark_changed(Series.objects.filter(pk__in=grown))
    note_import(upload, {one: len(rows.runs) for one, rows in zip(stored.series, stored.added, strict=True)})
    return stored


def _lock_targets(upload: Import, reading: UploadReading) -> None:
    """Each is compared again under its lock, since another import may have added the same rows meanwhile."""
    mapping, again = Mapping.from_json(upload.mapping), Reading()
    by_name = {rows.name: rows for rows in reading.series}
    for name, update in sorted(reading.updates.items(), key=lambda pair: pair[1].target.pk):
        target = records.lock(update.target)
        if target.project_id != upload.project_id:
            raise records.Conflict(MOVED_AWAY)
        reading.updates[name] = plan_update(again, by_name[name], target, mapping)
    again.require_sound()


def _new_series(upload: Import, rows: SeriesRows, stored: Stored, reason: str) -> Series:
    actor, material = upload.created_by, upload.material
    if material is None and rows.material:
        material = material_named(rows.material)
        if material is None:
            named = {"name": rows.material}
            material = services.create_record(actor=actor, model=Material, fields=named, reason=reason)
            stored.created_materials.append(material)
    fields = {
        "project": upload.project,
        "material": material,
        "name": rows.name,
        "load_quantity": rows.load_quantity,
        "source_import": upload,
        **rows.fields,
    }
    return services.create_record(actor=actor, model=Series, fields=fields, reason=reason)


def material_named(name: str) -> Material | None:
    materials = Material.objects.filter(archived_at=None).order_by("created_at")
    return materials.filter(name=name).first() or materials.filter(name__iexact=name).first()


def _factor(rows: SeriesRows, series: Series) -> float:
    given = series.quantity if series.without_load else QUANTITIES[rows.load_quantity]
    factor = conversion_factor(given, series.quantity, series.stress_ratio)
    assert factor is not None
    return factor


def _store_runs(
    upload: Import, series: Series, rows: SeriesRows, awaited: Awaited, reason: str
) -> Iterator[int]:
    """Rows with one label are runs of one specimen. Yields the size of each stored batch."""
    now = timezone.now()
    shared = {
        "project_id": series.project_id,
        "source_import_id": upload.pk,
        "created_at": now,
        "updated_at": now,
    }
    in_series = {**shared, "series_id": series.pk}
    factor, details = _factor(rows, series), _specimen_details(rows)
    test_of, finished = {id(row): test for row, test in awaited.finished}, {}
    taken = {*details, *series.specimens.values_list("label", flat=True)}
    free_labels = (label for label in map(str, itertools.count(1)) if label not in taken)
    sequence = itertools.count(services.next_sequence(series))
    keys = bulk.rising_keys()
    ids: dict[str, uuid.UUID] = dict(series.specimens.filter(archived_at=None).values_list("label", "id"))

    def new_specimen(label: str, fields: dict[str, Any]) -> dict[str, Any]:
        ids[label] = next(keys)
        return {**_SPECIMEN_DEFAULTS, **fields, "id": ids[label], "label": label}

    all_rows = [*rows.runs, *rows.unfinished]
    for start in range(0, len(all_rows), _BATCH):
        specimens, runs, tests = [], [], []
        for run in all_rows[start : start + _BATCH]:
            label = run.label or next(free_labels)
            if label not in ids:
                specimens.append(new_specimen(label, details.get(label, run.specimen)))
            fields = {**_RUN_DEFAULTS, **run_fields(run, factor), "id": next(keys), "specimen_id": ids[label]}
            if run.state:
                tests.append({"state": run.state, **{name: fields[name] for name in _OF_A_TEST}})
                continue
            if test := test_of.get(id(run)):
                finished[fields["id"]] = test
                fields |= known_of(test, fields)
            runs.append({**fields, "sequence": next(sequence)})
        bulk.insert_rows(Specimen, in_series, specimens)
        bulk.insert_rows(TestRun, shared, runs)
        bulk.insert_rows(PlannedRun, shared, tests)
        if runs:
            yield len(runs)
    finish_tests(finished, upload.created_by, reason)
    untested = [new_specimen(label, details[label]) for label in rows.untested if label not in ids]
    bulk.insert_rows(Specimen, in_series, untested)


def _specimen_details(rows: SeriesRows) -> dict[str, dict[str, Any]]:
    """By label. A later row of a specimen fills in what the earlier ones left empty."""
    details: dict[str, dict[str, Any]] = {}
    labelled = ((run.label, run.specimen) for run in (*rows.runs, *rows.unfinished) if run.label)
    for label, fields in itertools.chain(labelled, rows.untested.items()):
        if (earlier := details.setdefault(label, fields)) is not fields:
            stated = {name: value for name, value in earlier.items() if value not in (None, "")}
            extra = {**fields.get("extra", {}), **earlier.get("extra", {})}
            details[label] = {**fields, **stated, "extra": extra}
    return details
