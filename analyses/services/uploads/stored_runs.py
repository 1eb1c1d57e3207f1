"""A series' stored runs, in a form that can be held against a file's rows."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import F

from accounts.templatetags.display import plain
from models_engine.values import counted
from specimens.fields import RUN_FIELDS, SPECIMEN_FIELDS, names
from specimens.importing import RunRow
from specimens.importing.text import listed, quoted
from specimens.models import Outcome, PlannedRun, Series, TestRun
from specimens.run_details import blocks_text, scaled_blocks

# What makes a run the run that it is.
RESULT = ("load", "cycles", "outcome", "blocks", "crack_readings", "growth_rates")
_OF_RUN = (*RESULT, *names(RUN_FIELDS), "excluded", "exclusion_reason")
_OF_SPECIMEN = (*names(SPECIMEN_FIELDS), "extra")
_TITLES = {one.name: one.title for one in (*RUN_FIELDS, *SPECIMEN_FIELDS)}


@dataclass(frozen=True, eq=False)
class Run:
    """A file's row or a stored run, in the series' quantity. Only a stored one has the last four."""

    label: str
    fields: dict[str, Any]
    specimen: dict[str, Any]
    key: Hashable
    row: RunRow | None = None
    id: UUID | None = None
    specimen_id: UUID | None = None
    source: UUID | None = None
    archived: bool = False

    @property
    def failed(self) -> bool:
        return bool(self.fields["outcome"] == Outcome.FAILURE)

    @property
    def has_growth(self) -> bool:
        return bool(self.fields.get("crack_readings") or self.fields.get("growth_rates"))

    @property
    def is_telling(self) -> bool:
        """Whether another specimen is unlikely to give the same result. Equal run-outs are the rule."""
        return bool((self.failed and self.fields["cycles"]) or self.has_growth)

    def shares(self, other: "Run", name: str) -> bool:
        return _comparable(self.fields.get(name)) == _comparable(other.fields.get(name))


def run_fields(row: RunRow, factor: float) -> dict[str, Any]:
    """As the row would be stored. `factor` converts its loads."""
    return {
        **row.run,
        "load": row.load and row.load * factor,
        "blocks": scaled_blocks(row.run.get("blocks"), factor),
        "cycles": row.cycles,
        "outcome": Outcome.RUNOUT.value if row.runout else Outcome.FAILURE.value,
    }


def of_row(row: RunRow, factor: float) -> Run:
    fields = run_fields(row, factor)
    return Run(row.label, fields, row.specimen, _key(fields), row)


def stored_in(series: Series) -> list[Run]:
    """In their order.

    A run that somebody has archived is among them, so that a file does not bring it back.
    """
    runs = TestRun.objects.filter(specimen__series=series)
    runs = runs.exclude(archived_at__isnull=False, source_import__undone_at__isnull=False)
    # A result that was taken back as a slip may yet come true.
    awaited = PlannedRun.objects.unfinished().filter(specimen__series=series).values("specimen")
    runs = runs.exclude(archived_at__isnull=False, specimen__in=awaited)
    of_specimen = {f"own_{name}": F(f"specimen__{name}") for name in ("label", *_OF_SPECIMEN)}
    rows = runs.order_by("sequence", "created_at").values(
        "id", "specimen_id", "source_import_id", "archived_at", *_OF_RUN, **of_specimen
    )
    return [
        Run(
            row["own_label"],
            {name: row[name] for name in _OF_RUN},
            {name: row[f"own_{name}"] for name in _OF_SPECIMEN},
            _key(row),
            id=row["id"],
            specimen_id=row["specimen_id"],
            source=row["source_import_id"],
            archived=row["archived_at"] is not None,
        )
        for row in rows
    ]


def _key(fields: Mapping[str, Any]) -> Hashable:
    return tuple(_comparable(fields.get(name)) for name in RESULT)


def _comparable(value: Any) -> Hashable:
    """A load that was converted and one that was typed may differ in their last digits."""
    if isinstance(value, dict):
        return tuple((name, _comparable(one)) for name, one in sorted(value.items()))
    if isinstance(value, list):
        return tuple(map(_comparable, value))
    return float(f"{value:.10g}") if isinstance(value, int | float) else value


@dataclass(frozen=True)
class Change:
    """The file's values where they differ from the stored ones. A cell that is empty changes nothing."""

    given: Run
    stored: Run
    of_run: dict[str, Any]
    of_specimen: dict[str, Any]

    @classmethod
    def between(cls, given: Run, stored: Run) -> "Change":
        specimen = {
            **given.specimen,
            "extra": {**stored.specimen["extra"], **given.specimen.get("extra", {})},
        }
        of_run = _differing(given.fields, stored.fields)
        if of_run.keys() & {"load", "blocks"}:  # A run has one or the other.
            of_run |= {
                name: given.fields[name] for name in ("load", "blocks") if not given.shares(stored, name)
            }
        return cls(given, stored, of_run, _differing(specimen, stored.specimen))

    def __bool__(self) -> bool:
        return bool(self.of_run or self.of_specimen)

    def __str__(self) -> str:
        new, old = {**self.of_run, **self.of_specimen}, {**self.stored.fields, **self.stored.specimen}
        pairs = [(name.replace("_", " "), name, old[name], new[name]) for name in new if name != "extra"]
        pairs += [
            (f"“{name}”", "", old["extra"].get(name), text)
            for name, text in new.get("extra", {}).items()
            if text != old["extra"].get(name)
        ]
        parts = [
            f"{_TITLES.get(name, title)} from {_in_words(name, before)} to {_in_words(name, after)}"
            for title, name, before, after in pairs
        ]
        return listed(parts, 4)


def _differing(given: Mapping[str, Any], stored: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in given.items()
        if value not in (None, "")
        and value != stored[name]
        and _comparable(value) != _comparable(stored[name])
    }


def _in_words(name: str, value: Any) -> str:
    if value in (None, ""):
        return "nothing"
    if name == "outcome":
        return str(Outcome(value).label).lower()
    if name == "crack_readings":
        return f"{len(value['cycles'])} readings"
    if name == "growth_rates":
        return counted(len(value["rates"]), "point")
    if isinstance(value, float):
        return f"{value:,.10g}"
    return (
        blocks_text(value) if name == "blocks" else quoted(value) if isinstance(value, str) else plain(value)
    )
