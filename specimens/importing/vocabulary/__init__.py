"""The words and units that the reader knows. They are data, in the TOML files beside this one."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from specimens.fields import RUN_FIELDS, SERIES_FIELDS, SPECIMEN_FIELDS
from specimens.importing.text import fold, tokens, unit_key

Phrases = Mapping[tuple[str, ...], frozenset[str]]
_LONGEST_PHRASE = 5


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float
    offset: float = 0

    def convert(self, value: float) -> float:
        if self.factor == 1 and not self.offset:
            return value
        return float(f"{(value + self.offset) * self.factor:.14g}")  # So that 34.2 thousand is 34200.


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{name}.toml").read_text(encoding="utf-8"))


def _phrases(*tables: Mapping[str, Iterable[str]]) -> Phrases:
    return {
        tokens(one): frozenset(tags.split())
        for table in tables
        for tags, many in table.items()
        for one in many
    }


_headers, _units, _cells = _load("headers"), _load("units"), _load("cells")
_multipliers, _offsets = _units.pop("multipliers"), _units.pop("offsets")

HEADER_PHRASES = _phrases(_headers["phrases"], {f"x{k}": words for k, words in _multipliers.items()})
LETTERS: Mapping[str, str] = _headers["letters"]
SYMBOLS: Mapping[str, str] = _headers["symbols"]
CRACK_WORDS = _phrases(_headers["crack_measures"])
TIME_WORDS, TIME_UNITS, COUNTER_WORDS, TIME_QUALIFIERS = (
    frozenset(_headers["time"][name]) for name in ("words", "units", "counters", "qualifiers")
)
TIME_SCALES = {
    unit_key(spelling): Unit(name, seconds)
    for name, (seconds, *spellings) in _headers["time"]["scales"].items()
    for spelling in (name, *spellings)
}
LOOP_WORDS = _phrases(_headers["loop"])
_HINTS = _phrases(_headers["hints"])
IMPORTED_FIELDS = [one for one in (*SPECIMEN_FIELDS, *RUN_FIELDS, *SERIES_FIELDS) if one.imported]
# A field that the vocabulary has no rule for is known by its declaration alone, and only by a whole header.
PLAIN_FIELDS = [one for one in IMPORTED_FIELDS if all(rule["role"] != one.name for rule in _headers["rules"])]
PLAIN_HEADERS = {
    tokens(words): one.name for one in PLAIN_FIELDS for words in (one.name, one.title, *one.headers)
}
RULES: Sequence[Mapping[str, Any]] = [
    *({"role": one.name, "any": [f"field:{one.name}"]} for one in PLAIN_FIELDS),
    *_headers["rules"],
]
UNITS = {
    kind: {unit_key(name): Unit(name, factor, _offsets.get(name, 0)) for name, factor in table.items()}
    for kind, table in _units.items()
}
UNITS["crack"] = {key: Unit(unit.name, unit.factor / 1e3) for key, unit in UNITS["length"].items()}  # In mm.
UNITS["modulus"] = UNITS["stress"]


def _kind_of_unit(name: str) -> str:
    """The table that converts to this unit. A unit that none does gets a table of itself alone."""
    for kind, units in UNITS.items():
        if (unit := units.get(unit_key(name))) and (unit.factor, unit.offset) == (1, 0):
            return kind
    UNITS[name] = {unit_key(name): Unit(name, 1)} if name else {}
    return name


UNIT_KINDS = {one.name: _kind_of_unit(one.unit) for one in IMPORTED_FIELDS if one.kind == "number"}
REMARKS = _phrases({tag: _headers["phrases"][tag] for tag in ("failed", "runout")}, _cells["remarks"])
STATES = _phrases(_cells["states"], {"negation": _cells["remarks"]["negation"]})
CODES = {meaning: frozenset(map(fold, codes)) for meaning, codes in _cells["codes"].items()}
CODE_PAIRS: Sequence[Sequence[str]] = _cells["pairs"]["failed_and_runout"]
EMPTY, DITTO = (frozenset(_cells["other"][name]) for name in ("empty", "ditto"))
SUMMARY = frozenset(map(tokens, _cells["other"]["summary"]))
MONTHS = {stem: month for month, stems in enumerate(_cells["other"]["months"], 1) for stem in stems.split()}
LOADING_TYPES = {tokens(word): name for name, words in _cells["loading_types"].items() for word in words}


def match(words: Sequence[str], phrases: Phrases) -> Iterator[frozenset[str] | str]:
    """The tags of each known phrase in turn, and each unknown word as itself."""
    place = 0
    while place < len(words):
        sizes = range(min(_LONGEST_PHRASE, len(words) - place), 0, -1)
        size = next((size for size in sizes if tuple(words[place : place + size]) in phrases), 0)
        yield phrases[tuple(words[place : place + size])] if size else words[place]
        place += size or 1


def is_a_hint(text: str, tag: str) -> bool:
    """Whether the text is that hint, and has no other word but such as "of" and "total"."""
    found = list(match(tokens(text), _HINTS))
    rest = [word for word in found if isinstance(word, str) and HEADER_PHRASES.get((word,)) != frozenset()]
    return frozenset({tag}) in found and not rest


def hints(text: str) -> set[str]:
    return {tag for tags in match(tokens(text), _HINTS) if isinstance(tags, frozenset) for tag in tags}
