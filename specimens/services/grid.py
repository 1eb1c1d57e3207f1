"""Entering and correcting many runs of a series at once, from typed text. All is saved, or nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts import records
from accounts.access import require_role
from accounts.models import Role, User
from specimens.fields import LOOP_FIELDS, RUN_FIELDS, SPECIMEN_FIELDS, Field, names
from specimens.importing.cells.dates import possible_dates
from specimens.importing.cells.remarks import state_of
from specimens.importing.cells.typed import cell_text, read_number
from specimens.importing.cells.words import choice_named, flag_named
from specimens.models import Outcome, PlannedRun, RunState, Series, Specimen, TestRun
from specimens.services.editing import archive_record, create_record, update_record
from specimens.services.loop_fields import loop_fields_of
from specimens.services.planned_results import UNBROKEN, unsettle
from specimens.services.planned_runs import note_test

MAX_ROWS = 200
_SPECIMEN_FIELDS = [one for one in SPECIMEN_FIELDS if one.in_grid]
_RUN_FIELDS = [one for one in RUN_FIELDS if one.in_grid and one not in LOOP_FIELDS]
# What is found after a test comes last, so that a pasted block need not leave room for it.
_FIELDS = sorted(
    [*LOOP_FIELDS, *_SPECIMEN_FIELDS, *_RUN_FIELDS], key=lambda one: one.name.startswith("failure_")
)
DECLARED_COLUMNS = names(_FIELDS)
COLUMNS = ("label", "load", "cycles", "outcome", *DECLARED_COLUMNS, "exclusion_reason")
NUMBER_COLUMNS = ("load", "cycles", *(one.name for one in _FIELDS if one.kind == "number"))
_OF_SPECIMEN = ("label", *names(_SPECIMEN_FIELDS))
_OUTCOMES = {
    **dict.fromkeys(("f", "failure", "failed"), Outcome.FAILURE.value),
    **dict.fromkeys(("r", "runout", "run-out", "run out"), Outcome.RUNOUT.value),
}


@dataclass
class Row:
    """`read` has the cells as they were shown, and `versions` the run's and its specimen's at that time."""

    cells: dict[str, str]
    run_id: UUID | None = None
    versions: tuple[int, ...] = ()
    read: dict[str, str] = field(default_factory=lambda: dict.fromkeys(COLUMNS, ""))
    errors: dict[str, str] = field(default_factory=dict)
    conflict: str = ""

    @classmethod
    def of(cls, run: TestRun) -> "Row":
        values = {name: getattr(run.specimen if name in _OF_SPECIMEN else run, name) for name in COLUMNS}
        values["outcome"] = run.get_outcome_display().lower() if run.has_outcome else ""
        values["exclusion_reason"] = run.exclusion_reason if run.excluded else ""
        cells = {name: cell_text(value) for name, value in values.items()}
        return cls(cells, run.pk, (run.version, run.specimen.version), dict(cells))

    @property
    def edited(self) -> list[str]:
        return [name for name in COLUMNS if self.cells[name] != self.read[name]]


class GridRefused(Exception):
    """Nothing was saved. The rows now hold their errors and conflicts."""


@transaction.atomic
def save_rows(*, actor: User, series: Series, rows: Sequence[Row], load_quantity: str, reason: str) -> int:
    """Returns how many rows were written. `load_quantity` is the one that the loads were typed in."""
    require_role(actor, series.project_id, Role.EDITOR)
    series = records.lock(series)  # Every writer of its specimens and runs waits for this.
    if series.archived_at:
        raise records.Conflict("This series is archived. Restore it first.")
    if load_quantity != series.load_quantity:
        raise records.Conflict(
            f"The series' loads are now {series.quantity.label}. Check yours, and save again."
        )
    edited = [row for row in rows if row.edited]
    runs = TestRun.objects.filter(specimen__series=series).select_related("specimen")
    stored = runs.in_bulk([row.run_id for row in edited if row.run_id])
    for row in edited:
        if row.run_id:
            _check_unchanged(row, stored.get(row.run_id))
    writer = _Writer(actor, series, reason or "Entered in the grid")
    for row in edited:
        if not row.conflict:
            writer.write(row, stored[row.run_id] if row.run_id else None)
    if any(row.errors or row.conflict for row in edited):
        raise GridRefused
    if not reason and stored:
        raise ValidationError({"reason": "Say why the stored runs are corrected."})
    return len(edited)


def _check_unchanged(row: Row, run: TestRun | None) -> None:
    """A row that somebody else changed takes their values where it has none of its own."""
    if run is None or run.archived_at:
        row.conflict = "This run is archived or not of this series. Restore it, or take your edits back."
        return
    now = Row.of(run)
    if now.versions == row.versions:
        return
    changed: Any = run if run.version not in row.versions[:1] else run.specimen
    last = changed.history.order_by("-version").first()
    theirs = [name for name in COLUMNS if now.cells[name] != row.read[name]]
    mine = row.edited
    for name in theirs:
        if name not in mine:
            row.cells[name] = now.cells[name]
        elif row.cells[name] != now.cells[name]:
            row.errors[name] = f"They entered “{now.cells[name]}”. Saving again replaces it."
    titles = column_titles(run.specimen.series)
    listed = "; ".join(
        f"{titles[name]} {row.read[name] or 'empty'} → {now.cells[name] or 'empty'}" for name in theirs
    )
    why = f" ({last.history_change_reason})" if last.history_change_reason else ""
    row.conflict = (
        f"{last.history_user or 'Somebody'} changed this row after you opened it{why}: "
        f"{listed or 'nothing that the grid shows'}. The row now holds both edits."
    )
    row.read, row.versions = now.read, now.versions


def column_titles(series: Series) -> dict[str, str]:
    titles = (
        "Specimen",
        series.quantity.label,
        "Cycles",
        "Outcome",
        *(one.label for one in _FIELDS),
        "Excluded because",
    )
    return dict(zip(COLUMNS, titles, strict=True))


def shown_titles(series: Series, rows: Sequence[Row]) -> dict[str, str]:
    """Of the columns that this series has a use for, and of any in which these rows have something."""
    unused = {*names(LOOP_FIELDS)} - {*names(loop_fields_of(series))}
    unused |= {"load"} if series.without_load else set()
    unused -= {name for row in rows for name in unused if row.cells[name] or name in row.errors}
    return {name: title for name, title in column_titles(series).items() if name not in unused}


@dataclass
class _Writer:
    actor: User
    series: Series
    reason: str
    # What earlier rows gave each specimen, since a retested specimen has several rows.
    given: dict[tuple[UUID, str], Any] = field(default_factory=dict)

    def write(self, row: Row, run: TestRun | None) -> None:
        values = {}
        for name in row.edited if run else COLUMNS:
            try:
                values[name] = _READERS.get(name, str)(row.cells[name])
            except ValueError as error:
                row.errors[name] = str(error)
        if row.errors:
            return
        if "exclusion_reason" in values:
            values["excluded"] = bool(values["exclusion_reason"])
        of_specimen = {name: values.pop(name) for name in _OF_SPECIMEN if name in values}
        by: dict[str, Any] = {"actor": self.actor, "reason": self.reason}
        try:
            with transaction.atomic():
                if values.get("outcome") in RunState.values:
                    self._write_unfinished(run, of_specimen, values)
                elif run:
                    self._change_specimen(run.specimen, of_specimen)
                    update_record(record=run, changes=values, **by)
                else:
                    specimen = self._specimen_for(of_specimen)
                    create_record(model=TestRun, fields={"specimen": specimen, **values}, **by)
        except ValidationError as error:
            for name, errors in error.update_error_dict({}).items():
                row.errors[name if name in COLUMNS else "label"] = " ".join(ValidationError(errors).messages)

    def _write_unfinished(
        self, run: TestRun | None, of_specimen: dict[str, Any], values: dict[str, Any]
    ) -> None:
        """A stored run that is marked so was no result, and is archived."""
        kept = {name: values.pop(name, getattr(run, name, None)) for name in ("load", "operator")}
        state = values.pop("outcome")
        if extra := [name for name, value in values.items() if value and name != "excluded"]:
            raise ValidationError(dict.fromkeys(extra, f"Leave this empty while the test is {state}."))
        if run:
            self._change_specimen(run.specimen, of_specimen | UNBROKEN)
            kept |= {name: getattr(run, name) for name in ("machine", "external_id")}
            update_record(actor=self.actor, record=run, changes={"external_id": ""}, reason=self.reason)
            archive_record(actor=self.actor, record=run, reason=self.reason)
            if finished := PlannedRun.objects.filter(result=run, archived_at=None).first():
                unsettle(finished, actor=self.actor, reason=self.reason)
        specimen = run.specimen if run else self._specimen_for(of_specimen)
        note_test(actor=self.actor, specimen=specimen, state=state, fields=kept, reason=self.reason)

    def _specimen_for(self, fields: dict[str, Any]) -> Specimen:
        specimen = self.series.specimens.filter(label=fields["label"], archived_at=None).first()
        if specimen is None:
            fields = {"series": self.series, **fields}
            return create_record(actor=self.actor, model=Specimen, fields=fields, reason=self.reason)
        if specimen.test_runs.filter(outcome=Outcome.FAILURE, archived_at=None).exists():
            raise ValidationError({"label": "This specimen has failed already. Use another label."})
        entered = [one for one in _SPECIMEN_FIELDS if fields[one.name] != one.empty]
        for one in entered:
            if (stored := getattr(specimen, one.name)) not in (one.empty, fields[one.name]):
                raise ValidationError({one.name: f"This specimen's {one.title} is {cell_text(stored)}."})
        self._change_specimen(specimen, {one.name: fields[one.name] for one in entered})
        return specimen

    def _change_specimen(self, specimen: Specimen, changes: dict[str, Any]) -> None:
        for name, value in changes.items():
            if self.given.setdefault((specimen.pk, name), value) != value:
                raise ValidationError({name: "Another row gives this specimen a different value."})
        if changes:
            update_record(actor=self.actor, record=specimen, changes=changes, reason=self.reason)


def _label(text: str) -> str:
    if not text:
        raise ValueError("Enter the specimen's label.")
    return text


def _outcome(text: str) -> str:
    if (state := state_of(text, is_remark=True)) in RunState.values:
        return state
    if text.lower() not in _OUTCOMES:
        raise ValueError("Write failure or run-out, or just f or r. With no result yet, running or planned.")
    return _OUTCOMES[text.lower()]


def _day(text: str) -> date | None:
    days = set(possible_dates(text).values())
    if text and len(days) != 1:
        raise ValueError("Write the date as year-month-day.")
    return days.pop() if days else None


def _flag(text: str) -> bool:
    if (value := flag_named(text)) is None and text:
        raise ValueError("Write yes or no.")
    return bool(value)


def _choice(declared: Field, text: str) -> str:
    if (name := choice_named(text, declared.choices)) is None and text:
        raise ValueError(f"Write one of {', '.join(declared.choices)}.")
    return name or ""


def _reader(declared: Field) -> Callable[[str], Any]:
    by_kind: dict[str, Callable[[str], Any]] = {
        "number": read_number,
        "date": _day,
        "flag": _flag,
        "choice": partial(_choice, declared),
    }
    return by_kind.get(declared.kind, str)


_READERS: dict[str, Callable[[str], Any]] = {
    "label": _label,
    "load": read_number,
    "cycles": read_number,
    "outcome": _outcome,
    **{one.name: _reader(one) for one in _FIELDS},
}
