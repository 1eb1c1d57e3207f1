"""What the user says about a file, which overrides what the reader would infer."""

import codecs
import re
from dataclasses import dataclass, field, fields
from typing import Any

from specimens.fields import READ_BESIDE
from specimens.importing.given_conditions import CONDITIONS, condition_value
from specimens.importing.problems import ReadError
from specimens.importing.vocabulary import IMPORTED_FIELDS
from specimens.quantities import QUANTITIES, UNITS
from specimens.run_details import CRACK_MEASURES

NO_COLUMN = "none"

# What a table gives of each run's hysteresis loop, beside the load.
LOOP_ROLES = {
    "loop_stress_amplitude": "Stress amplitude",
    "loop_stress_range": "Stress range",
    "maximum_stress": "Maximum stress",
    "minimum_stress": "Minimum stress",
    "mean_stress": "Mean stress",
    "loop_strain_amplitude": "Strain amplitude",
    "loop_strain_range": "Strain range",
    "maximum_strain": "Maximum strain",
    "minimum_strain": "Minimum strain",
    "plastic_strain_amplitude": "Plastic strain amplitude",
    "plastic_strain_range": "Plastic strain range",
    "elastic_strain_amplitude": "Elastic strain amplitude",
    "elastic_strain_range": "Elastic strain range",
    "modulus": "Elastic modulus",
}
ROLES = {
    "load": "Load",
    "cycles": "Cycles",
    "outcome": "Outcome",
    "specimen": "Specimen label",
    "series": "Series",
    "count": "Count",
    **{one.name: one.heading for one in (*IMPORTED_FIELDS, *READ_BESIDE)},
    "mean_load": "Mean load",
    "minimum_load": "Minimum load",
    "load_unit": "Unit of the load",
    "material": "Material",
    "crack_length": "Crack length",
    "crack_left": "Left crack",
    "crack_right": "Right crack",
    "hole": "Hole diameter",
    "total_life": "Total life",
    "delta_k": "ΔK",
    "dadn": "Growth rate da/dN",
    "excluded": "Excluded",
    "exclusion_reason": "Reason for exclusion",
    "time": "Time",
    **LOOP_ROLES,
}

# Each as it ends the sentence "The table holds…".
KINDS = {
    "lives": "lives, one run a row",
    "staircase": "a staircase",
    "blocks": "block tests",
    "cracks": "crack readings",
    "rates": "crack-growth rates",
    "signal": "a load signal",
    "spectrum": "a counted spectrum",
    "log": "a machine's log of one specimen",
}
HISTORY_KINDS = ("signal", "spectrum")

_CHOICES = {
    "kind": tuple(KINDS),
    "crack_measure": tuple(CRACK_MEASURES),
    "load_quantity": (*QUANTITIES, *UNITS),
    "decimal_marks": (".", ","),
    "outcomes": ("failure", "runout"),
    "rows": ("failure", "runout", "skip"),
    "choices": ("yes", "no"),
    "splits": ("yes", "no"),
    "changes": ("correct", "keep", "add"),
}
# These hold for one file alone. Another file must be asked about afresh.
_OWN_KEYS = ("rows", "header_row", "encoding", "updates", "changes", "conditions")
_OWN_CHOICES = ("skip_incomplete", "fill_loads", "skip_errors", "already_stored")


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
    splits: dict[str, str] = field(default_factory=dict)
    updates: dict[str, str] = field(default_factory=dict)
    changes: dict[str, str] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_json(cls, data: Any) -> "Mapping":
        keys = [one.name for one in fields(cls)]
        if not isinstance(data, dict) or set(data) - set(keys):
            raise ReadError(f"A mapping is an object whose keys are among {', '.join(keys)}.")
        given = {key: _checked(key, value) for key, value in data.items() if value not in (None, "")}
        # A quantity's name stands for the load column, and says what it holds. A second one is beside it.
        aliases = set(given.get("columns", ())) & set(_CHOICES["load_quantity"])
        for alias in sorted(aliases):  # So a strain comes before a stress.
            beside = "maximum_" + alias.partition("_")[0] if alias.endswith("maximum") else f"loop_{alias}"
            beside = beside if "_" in alias else f"{beside}_amplitude"
            if "load" in given["columns"] and beside in LOOP_ROLES:
                given["columns"][beside] = given["columns"].pop(alias)
                continue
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
    kept = {key: value for key, value in mapping.items() if key not in _OWN_KEYS}
    if "choices" in kept:
        kept["choices"] = {name: one for name, one in kept["choices"].items() if name not in _OWN_CHOICES}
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
    if key == "conditions":
        return {name: _condition(name, one) for name, one in value.items() if one not in (None, "")}
    return {_text("a name", name): _text(key, one) for name, one in value.items() if one not in (None, "")}


def _condition(name: Any, value: Any) -> str:
    """JSON may give a number or a truth value as such."""
    if _text("a name", name) not in CONDITIONS:
        raise ReadError(f"“{name[:50]}” is none of the conditions {', '.join(CONDITIONS)}.")
    if isinstance(value, bool) and name == "simulated":
        value = "yes" if value else "no"
    elif type(value) in (int, float):
        value = re.sub(r"\.\d{3}$", r"\g<0>0", str(value))  # So that its point cannot group thousands.
    text = _text(f"conditions.{name}", value)
    try:
        condition_value(name, text)
    except ValueError as error:
        raise ReadError(f"In a mapping, conditions.{name}: {error}") from None
    return text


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
