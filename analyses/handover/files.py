"""The files of a curve that is handed on: tables as CSV, and a library's constants as JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analyses.handover.handed_curve import HandedCurve
from analyses.results import formatting
from models_engine import FitError
from models_engine.handover import Constants, Departure
from specimens.exporting.writers import as_csv
from specimens.importing.text import cut_to_bytes
from specimens.quantities import Quantity

CURVES = ("median", "design")
ORDERS = {"life_first": "Life, then load", "load_first": "Load, then life"}
_LIFE = "Life (cycles)"
_PLAIN = str.maketrans({"\u202f": " ", "−": "-", "µ": "u", "·": "."})


@dataclass(frozen=True)
class Library:
    title: str
    attribute: str
    measure: str
    imports: str
    expression: str

    def constants(self, handed: HandedCurve) -> Mapping[str, Constants]:
        found: Mapping[str, Constants] = getattr(handed.found, self.attribute)
        return found

    def quantity(self, handed: HandedCurve) -> Quantity:
        return Quantity(handed.quantity.kind, self.measure)


LIBRARIES = {
    "pylife": Library(
        "pyLife",
        "pylife",
        "amplitude",
        "import json, pandas, pylife.materiallaws",
        "pandas.Series({}).woehler",
    ),
    "py-fatigue": Library(
        "py-fatigue", "py_fatigue", "range", "import json, py_fatigue", "py_fatigue.SNCurve(**{})"
    ),
}
FILES = ("table", *CURVES, *LIBRARIES)


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    content_type: str


def files_of(handed: HandedCurve) -> list[str]:
    """Those of `FILES` that can be had."""
    return ["table", *handed.found.points, *(key for key, one in LIBRARIES.items() if one.constants(handed))]


def make_file(handed: HandedCurve, which: str, order: str = "life_first") -> File:
    if which not in files_of(handed):
        raise FitError(" ".join(handed.found.omissions))
    if which in LIBRARIES:
        content = json.dumps(constants_document(handed, which), indent=2, allow_nan=False).encode()
        return File(file_name(handed, which), content + b"\n", "application/json")
    content = _full_table(handed) if which == "table" else _two_columns(handed, which, order)
    return File(file_name(handed, which), content, "text/csv; charset=utf-8")


def file_name(handed: HandedCurve, which: str) -> str:
    """A file system allows 255 bytes, so only the user's own words are cut."""
    library = LIBRARIES.get(which)
    quantity = library.quantity(handed) if library else handed.quantity
    points = handed.found.points[which if which in CURVES else list(handed.found.points)[-1]]
    levels = f"survival {100 * points.survival:g}"
    if points.confidence is not None:
        levels += f" confidence {100 * points.confidence:g}"
    ratio, *others = handed.conditions
    parts = [
        cut_to_bytes(handed.source.title.removeprefix(f"{handed.source.procedure.title}: "), 45),
        library.title if library else which,
        f"{quantity.title.lower()} {quantity.unit.replace('/', ' per ')}",
        ratio.replace(" = ", "="),
        cut_to_bytes(" ".join(others), 25),
        levels,
        f"({' '.join(handed.marks)})" if handed.marks else "",
        handed.source.id[:8],
    ]
    name = " ".join(re.sub(r"[^\w.=()-]", " ", " ".join(parts).translate(_PLAIN)).split()).lstrip(".=- ")
    return f"{name}.{'json' if library else 'csv'}"


def loading_lines(handed: HandedCurve, which: str) -> list[str]:
    """Python that loads the design curve from the file, or the median if there is no other."""
    library = LIBRARIES[which]
    values = f"json.load(open({file_name(handed, which)!r}))[{list(library.constants(handed))[-1]!r}]"
    return [library.imports, f"curve = {library.expression.format(values)}"]


def constants_document(handed: HandedCurve, which: str) -> dict[str, Any]:
    """`median` and `design` hold only what the library takes, so that they can be passed to it whole."""
    library, source = LIBRARIES[which], handed.source
    found, quantity = library.constants(handed), library.quantity(handed)
    document: dict[str, Any] = {
        "library": library.title,
        "load_with": loading_lines(handed, which),
        "title": source.title,
        "analysis": source.id or None,
        "marks": handed.marks,
        "load_quantity": quantity.name,
        "load_unit": quantity.unit,
        "stress_ratio": handed.stress_ratio,
        "covariates": dict(handed.covariates),
    }
    for name, constants in found.items():
        document[name] = dict(constants.values)
        if which == "py-fatigue":
            label = ", ".join([name, handed.levels(name), *handed.conditions, *handed.marks])
            document[name] |= {"curve": label.translate(_PLAIN), "unit_string": quantity.unit}
    document["about"] = {
        name: {
            "survival": handed.found.points[name].survival,
            "confidence": handed.found.points[name].confidence,
            "departure": departure_document(constants.departure),
            "notes": notes_on(handed, which, name),
        }
        for name, constants in found.items()
    }
    return {**document, "warnings": list(handed.warnings)}


def notes_on(handed: HandedCurve, which: str, name: str) -> list[str]:
    constants = LIBRARIES[which].constants(handed)[name]
    notes = list(constants.notes)
    if constants.shifted and constants.shifted_to:
        notes.append(
            "pyLife's shift by TN and TS carries no confidence, so it gives no design curve. Shifted to "
            f"{formatting.percent(constants.shifted_to)} survival, and held against that percentile: "
            f"{constants.shifted}".replace(": From", ": from")
        )
    elif which == "pylife":
        notes.append("TN and TS are 1, so pyLife gives this same curve for any failure probability.")
    return notes


def departure_document(found: Departure) -> dict[str, Any]:
    """JSON has no infinity, so an unlimited ratio is None."""
    return {
        "from_cycles": found.cycles[0],
        "to_cycles": found.cycles[1],
        "exact": found.is_exact,
        "least_strength_ratio": found.strength[0],
        "greatest_strength_ratio": found.strength[1],
        "least_life_ratio": found.life[0],
        "greatest_life_ratio": found.life[1] if math.isfinite(found.life[1]) else None,
        "text": str(found),
    }


def _heading(handed: HandedCurve, name: str, *remarks: str) -> str:
    parts = [handed.quantity.label, name, handed.levels(name), *handed.conditions, *remarks]
    heading = " | ".join([*parts, *(mark.upper() for mark in handed.marks)]).translate(_PLAIN)
    # A simple reader knows no quoting, and a spreadsheet may start a new cell at a semicolon or a tab.
    return " ".join(re.sub(r'[,;"]', " ", heading).split())


def _two_columns(handed: HandedCurve, name: str, order: str) -> bytes:
    """One line of headings and then only numbers, with no byte-order mark."""
    points = handed.found.points[name]
    beyond = int(points.extrapolated.sum())
    remarks = [f"{beyond} of {len(points.loads)} points extrapolated"] if beyond else []
    rows = [(_LIFE, _heading(handed, name, *remarks))]
    pairs = zip(handed.found.lives, points.falling_loads, strict=True)
    rows += [(f"{life:.13g}", f"{load:.9g}") for life, load in pairs]
    text = io.StringIO(newline="")
    csv.writer(text).writerows(row if order == "life_first" else row[::-1] for row in rows)
    return text.getvalue().encode()


def _full_table(handed: HandedCurve) -> bytes:
    """The notes share one cell, so that every row is a point."""
    found, source = handed.found, handed.source
    notes = [f"From “{source.title}” {source.id}".rstrip() + "."]
    notes += [f"Log-log interpolation, {name}: {one.interpolation}" for name, one in found.points.items()]
    note = " ".join(" ".join([*notes, *handed.warnings]).replace(";", ",").split())
    columns: list[list[Any]] = [[_LIFE, *found.lives.tolist()]]
    columns += [[_heading(handed, name), *one.loads.tolist()] for name, one in found.points.items()]
    columns += [
        [f"{name.capitalize()} extrapolated", *one.extrapolated.tolist()]
        for name, one in found.points.items()
    ]
    columns.append(["Notes", note, *[""] * (len(found.lives) - 1)])
    return as_csv(zip(*columns, strict=True))
