"""What the user says about a file, which overrides what the reader would infer."""

import codecs
from dataclasses import dataclass, field, fields
from typing import Any

from specimens.importing.problems import ReadError
from specimens.importing.vocabulary import IMPORTED_FIELDS
from specimens.quantities import QUANTITIES, UNITS
from specimens.run_details import CRACK_MEASURES

NO_COLUMN = "none"

ROLES = {
    "load": "Load",
    "cycles": "Cycles",
    "outcome": "Outcome",
    "specimen": "Specimen label",
    "series": "Series",
    **{one.name: one.heading for one in IMPORTED_FIELDS},
    "mean_load": "Mean load",
    "minimum_load": "Minimum load",
    "load_unit": "Unit of the load",
    "material": "Material",
    "crack_length": "Crack length",
    "crack_left": "Left crack",
    "crack_right": "Right crack",
    "hole": "Hole diameter",
    "total_life": "Total life",
    "excluded": "Excluded",
    "exclusion_reason": "Reason for exclusion",
}

KINDS = {"lives": "Lives, one run a row", "blocks": "Block tests", "cracks": "Crack readings"}

_CHOICES = {
    "kind": tuple(KINDS),
    "crack_measure": tuple(CRACK_MEASURES),
    "load_quantity": (*QUANTITIES, *UNITS),
    "decimal_marks": (".", ","),
    "outcomes": ("failure", "runout"),
    "rows": ("failure", "runout", "skip"),
    "choices": ("yes", "no"),
}


@dataclass(frozen=True)
class Mapping:
    """Everything is optional. docs/importing.md describes each key."""

    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    kind: str | None = None
    crack_measure: str | None = None
    load_quantity: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    decimal_marks: dict[str, str] = field(default_factory=dict)
    outcomes: dict[str, str] = field(default_factory=dict)
    rows: dict[str, str] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_json(cls, data: Any) -> "Mapping":
        keys = [one.name for one in fields(cls)]
        if not isinstance(data, dict) or set(data) - set(keys):
            raise ReadError(f"A mapping is an object whose keys are among {', '.join(keys)}.")
        given = {key: _checked(key, value) for key, value in data.items() if value not in (None, "")}
        # A quantity's name stands for the load column, and says what it holds.
        for alias in set(given.get("columns", ())) & set(_CHOICES["load_quantity"]):
            given["columns"]["load"] = given["columns"].pop(alias)
            if alias != "stress":
                given.setdefault("load_quantity", alias)
        for key in ("columns", "units", "decimal_marks"):
            if unknown := set(given.get(key, ())) - set(ROLES):
                raise ReadError(f"“{min(unknown)[:50]}” is no role. The roles are {', '.join(ROLES)}.")
        return cls(**given)


def with_answer(mapping: dict[str, Any], key: str, value: str) -> dict[str, Any]:
    """The mapping with one answer more. A key is `name` or `group.name`, as a question gives it."""
    group, dot, name = key.partition(".")
    known = mapping.get(group)
    return {**mapping, group: {**(known if isinstance(known, dict) else {}), name: value} if dot else value}


def reusable(mapping: dict[str, Any]) -> dict[str, Any]:
    """What of a mapping can hold for another file with the same headers."""
    kept = {key: value for key, value in mapping.items() if key not in ("rows", "header_row", "encoding")}
    if "choices" in kept:  # Another file's gaps must be asked about afresh.
        gaps = ("skip_incomplete", "fill_loads")
        kept["choices"] = {name: answer for name, answer in kept["choices"].items() if name not in gaps}
    return kept


def _checked(key: str, value: Any) -> Any:
    if key == "header_row":
        if not (str(value).isascii() and str(value).isdigit() and len(str(value)) < 8):
            raise ReadError("header_row is the number of a row, or 0 for a file with no header.")
        return int(value)
    if key in ("sheet", "encoding", "kind", "crack_measure", "load_quantity"):
        return _text(key, value)
    if not isinstance(value, dict):
        raise ReadError(f"In a mapping, {key} is an object of names and texts.")
    return {_text("a name", name): _text(key, one) for name, one in value.items() if one not in (None, "")}


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str) or "\0" in value or value.encode(errors="replace").decode() != value:
        raise ReadError(f"In a mapping, {key} takes text.")
    if key in _CHOICES and value not in _CHOICES[key]:
        raise ReadError(f"In a mapping, {key} takes one of {', '.join(map(repr, _CHOICES[key]))}.")
    if key == "encoding":
        try:
            "".encode(codecs.lookup(value).name)
        except (LookupError, UnicodeError):
            raise ReadError(f"“{value[:50]}” is no known encoding. Try utf-8, cp1252 or gbk.") from None
    return value
