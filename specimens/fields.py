"""The descriptive fields of a series, a specimen and a run, each declared once.

The database column, forms, REST, imports, exports, the grid, searches and an analysis' frozen inputs all
follow from a declaration here. To add a field, add it to a list below and run `makemigrations`.
The fields that give a record its structure, such as a run's load and outcome, are in `specimens.models`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from specimens.quantities import MAX_VALUE, MIN_VALUE


@dataclass(frozen=True)
class Field:
    """One field. It may always be left empty.

    Attributes:
        name: In the database, REST and Python. A model's covariate of this name takes its values from it.
        title: As it stands inside a sentence.
        kind: "text" is one line, and "long_text" may have many.
        unit: Of a number. An import converts from the other units that its vocabulary knows.
        help: For the form and the REST schema.
        lowest: The least number allowed.
        longest: The most characters that a "text" may have.
        choices: The stored names of a "choice", with their titles.
        fallback: For a specimen's number, the series' field that stands in where it was not measured.
        analysed: An analysis keeps a copy, and shows as outdated when the value changes.
        in_grid: It is a column of the grid in which runs are typed. A loop's fields are so only where in use.
        searchable: Lists of specimens and runs can be filtered and sorted by it.
        imported: A column headed with its name, its title or one of `headers` is read into it.
        headers: Further headers to know it by, in any language.
        export_header: Where it is not the name with the unit. Once released, it must not change.
    """

    name: str
    title: str
    kind: Literal["number", "text", "long_text", "choice", "date", "flag"]
    unit: str = ""
    help: str = ""
    lowest: float = -MAX_VALUE
    longest: int = 200
    choices: Mapping[str, str] = field(default_factory=dict, hash=False)
    fallback: str = ""
    analysed: bool = True
    in_grid: bool = True
    searchable: bool = True
    imported: bool = True
    headers: tuple[str, ...] = ()
    export_header: str = ""

    @property
    def heading(self) -> str:
        """The title, for the start of a sentence."""
        return self.title[0].upper() + self.title[1:]

    @property
    def label(self) -> str:
        """The title with the unit, for a form or the head of a column."""
        return self.with_unit(self.heading)

    def with_unit(self, words: str) -> str:
        return f"{words} ({self.unit})" if self.unit else words

    def shown(self, value: Any) -> Any:
        """A choice's title. Any other value stays as it is."""
        return self.choices.get(value, value)

    @property
    def empty(self) -> Any:
        """What is stored where nothing was entered."""
        return {"number": None, "date": None, "flag": False}.get(self.kind, "")

    @property
    def most_characters(self) -> int:
        return 10_000 if self.kind == "long_text" else self.longest


# For fields that only forms, detail pages, REST and files have room for.
_UNLISTED: dict[str, Any] = {"in_grid": False, "searchable": False}

# What the specimens of a series were tested under. Reports state these.
CONDITIONS = (
    Field("finish", "finish", "text", help="Such as polished or turned.", searchable=False),
    Field("treatment", "treatment", "text", help="For example: as received or nitrided."),
    Field("nominal_ra", "nominal Ra", "number", "µm", lowest=0, searchable=False, imported=False),
    Field(
        "loading_type",
        "loading type",
        "choice",
        choices={
            "axial": "Axial",
            "rotating_bending": "Rotating bending",
            "plane_bending": "Plane bending",
            "torsion": "Torsion",
            "other": "Other",
        },
        searchable=False,
    ),
    Field("stress_ratio", "stress ratio R", "number", searchable=False),
    Field("frequency", "frequency", "number", "Hz", lowest=MIN_VALUE, searchable=False),
    Field("temperature", "temperature", "number", "°C", lowest=-273.15, searchable=False),
    Field(
        "runout_limit",
        "run-out limit",
        "number",
        "cycles",
        lowest=MIN_VALUE,
        searchable=False,
        imported=False,
        export_header="runout_limit",
    ),
)

SERIES_FIELDS = (
    *CONDITIONS,
    Field(
        "simulated",
        "simulated",
        "flag",
        help="The runs were computed, not measured.",
        searchable=False,
        imported=False,
    ),
    Field(
        "without_load",
        "no load stated",
        "flag",
        help="The parts were all tested alike, and their runs have a life but no load.",
        searchable=False,
        imported=False,
    ),
    Field(
        "source",
        "source",
        "text",
        help="Who measured it, if not this lab.",
        longest=500,
        searchable=False,
        imported=False,
    ),
    Field(
        "notes",
        "notes",
        "long_text",
        analysed=False,
        searchable=False,
        imported=False,
        export_header="series_notes",
    ),
)

GRIP = "grip"
ORIGINS = {"surface": "Surface", "inclusion": "Inclusion", "pore": "Pore", GRIP: "Grip", "other": "Other"}
_ORIGIN = Field("failure_origin", "failure origin", "choice", choices=ORIGINS, imported=False)
_LOCATION = Field(
    "failure_location",
    "failure location",
    "text",
    help="Such as gauge section, 4 mm above the middle.",
    imported=False,
)
_MACHINE = Field("machine", "machine", "text", analysed=False, imported=False, **_UNLISTED)
# These belong to the specimen, but tell of just one of its runs: the one in which it broke.
OF_THE_FAILURE = (_ORIGIN, _LOCATION)
# Programs find such columns among a specimen's `extra`, so `importing/columns/origins.py` reads
# them and leaves them there.
READ_BESIDE = (*OF_THE_FAILURE, _MACHINE)

SPECIMEN_FIELDS = (
    Field("ra", "Ra", "number", "µm", lowest=0, fallback="nominal_ra", export_header="Ra (µm)"),
    Field("rz", "Rz", "number", "µm", lowest=0, export_header="Rz (µm)", **_UNLISTED),
    Field("defect_size", "defect size √area", "number", "µm", lowest=0, **_UNLISTED),
    Field("geometry", "geometry", "text", help="Such as hourglass, ⌀ 7 mm.", analysed=False, **_UNLISTED),
    _ORIGIN,
    _LOCATION,
    Field("notes", "notes", "long_text", analysed=False, **_UNLISTED),
)

# What a strain-controlled test measures at half its life. The one that is the series' load is left empty.
# Their headers are those of loads too, so `importing/columns/loops` reads them, and not their declaration.
_OF_LOOP: dict[str, Any] = {"searchable": False, "imported": False}
LOOP_FIELDS = (
    Field("strain_amplitude", "strain amplitude", "number", "mm/mm", lowest=MIN_VALUE, **_OF_LOOP),
    Field("stress_amplitude", "stress amplitude", "number", "MPa", lowest=MIN_VALUE, **_OF_LOOP),
    Field("plastic_strain_amplitude", "plastic strain amplitude", "number", "mm/mm", lowest=0, **_OF_LOOP),
    Field("mean_stress", "mean stress", "number", "MPa", **_OF_LOOP),
    Field("modulus", "elastic modulus", "number", "MPa", lowest=MIN_VALUE, **_OF_LOOP),
)

RUN_FIELDS = (
    Field("date", "date", "date", analysed=False),
    Field("operator", "operator", "text", analysed=False, searchable=False),
    _MACHINE,
    *LOOP_FIELDS,
)

# An analysis keeps a value of each of these for every run.
FROZEN_WITH_RUNS = tuple(one for one in (*SPECIMEN_FIELDS, *RUN_FIELDS) if one.analysed)


def names(fields: Iterable[Field]) -> list[str]:
    return [one.name for one in fields]


def empty_values(fields: Iterable[Field]) -> dict[str, Any]:
    return {one.name: one.empty for one in fields}


def series_field(name: str) -> Field:
    return next(one for one in SERIES_FIELDS if one.name == name)
