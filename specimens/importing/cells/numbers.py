"""One cell as a number, the way people type them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models_engine.values import Floats
from specimens.importing.text import Cell, clean, plain_signs
from specimens.importing.vocabulary import EMPTY
from specimens.quantities import MAX_VALUE

_NUMBER = re.compile(
    r"""(?P<prefix>>=?|≥|≧|[~≈±]|\+/-)?\s*(?P<sign>[+-])?\s*
    (?: 10\s*(?:\^|\*\*)\s*\(?(?P<power>[+-]?\d{1,3})\)?
      | (?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)
        (?:\s*[eEdD](?P<exponent>[+-]?\d{1,3})
         | \s*[xX×*·]\s*10\s*(?:\^|\*\*)\s*\(?(?P<times>[+-]?\d{1,3})\)?)?
    )\s*(?P<rest>(?![\d.,^]).*)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_SHAPES = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?P<by>[{group} '])\d{{3}}((?P=by)\d{{3}})*"
        rf"|[1-9]\d?(,\d\d)+,\d{{3}})({re.escape(mark)}\d*)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_LONGEST = 200
# Most cells are of these shapes, which only one decimal mark can read.
_PLAIN = re.compile(r"\d+(\.(?:\d\d?|\d{4,}))?", re.ASCII)
# What a workbook's formula is read as if no value was saved with it.
UNCALCULATED = "#UNCALCULATED!"
# Each language has its own errors, such as #BEZUG! and #¡VALOR!, but all have these shapes.
_ERROR = re.compile(r"#[¡¿]?[^\W\d_]{2,}(/0)?[!?]|#N/?[ADBV]|#Н/Д|#{3,}|Err:\d{3}")
RUNOUT_SIGNS = (">", ">=", "≥", "≧", "+", "→", "->", "=>", "⇒", "↗")


class Typed(NamedTuple):
    """The value if the decimal mark is a point, and if it is a comma; None where it cannot be."""

    by_point: float | None
    by_comma: float | None
    prefix: str = ""
    rest: str = ""

    @property
    def ambiguous(self) -> bool:
        return self.by_point is not None and self.by_comma is not None and self.by_point != self.by_comma

    @property
    def proves(self) -> str:
        """The decimal mark that this cell alone shows."""
        return "." if self.by_comma is None else "," if self.by_point is None else ""

    def value(self, mark: str = ".") -> float:
        first, second = (self.by_point, self.by_comma) if mark == "." else (self.by_comma, self.by_point)
        return first if first is not None else second or 0.0


def is_empty(cell: Cell) -> bool:
    """Whether it holds no value. An error holds none either, and `error_cells` reports those."""
    return isinstance(cell, str) and (not cell or clean(cell).lower() in EMPTY or is_error(cell))


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1] in "#E" and bool(_ERROR.fullmatch(cell.strip()))


def parse_number(cell: Cell) -> Typed | None:
    if isinstance(cell, float):
        return Typed(cell, cell)
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    if plain := _PLAIN.fullmatch(cell):
        return Typed(float(cell), None if plain[1] else float(cell))
    if not cell or (cell[0].isalpha() and cell[0].isascii()):
        return None
    text = plain_signs(cell).strip()
    if text.startswith('="') and text.endswith('"'):  # How some exports stop Excel from reformatting.
        text = text[2:-1]
    found = _NUMBER.fullmatch(text.lstrip("'"))
    if not found:
        return None
    power = found["power"] or found["exponent"] or found["times"]
    digits = found["digits"] or "1"
    values = [_value(found["sign"] or "", digits, mark, power) for mark in ".,"]
    if values == [None, None]:
        return None
    return Typed(values[0], values[1], found["prefix"] or "", found["rest"].strip())


def _value(sign: str, digits: str, mark: str, power: str | None) -> float | None:
    whole, _, fraction = digits.partition(mark)
    # Nobody groups the digits before an exponent, so 1,440E+06 has a decimal comma.
    if not _SHAPES[mark].fullmatch(digits) or (power and not (whole or "0").isdigit()):
        return None
    if not (fraction or "0").isdigit():
        return None
    return float(f"{sign}{re.sub(r'[^0-9]', '', whole) or 0}.{fraction or 0}e{power or 0}")


def is_number(cell: Cell) -> bool:
    """A number, perhaps with a sign or a short unit. A sentence that starts with a digit is none."""
    if isinstance(cell, str) and len(cell) <= _LONGEST and _PLAIN.fullmatch(cell):
        return True  # Most cells are, and a large file is asked about each several times.
    typed = parse_number(cell)
    return typed is not None and (
        not typed.rest or (len(typed.rest) <= 24 and not re.match(r"[-:/]\d", typed.rest))
    )


def is_bare_number(cell: Cell) -> bool:
    typed = parse_number(cell)
    return typed is not None and typed.rest in ("", *RUNOUT_SIGNS)


def rough_numbers(cells: Sequence[Cell]) -> Floats:
    """NaN where a cell holds no number. Units are ignored, and a doubtful decimal mark is not asked about."""
    typed = {cell: parse_number(cell) if is_number(cell) else None for cell in set(cells)}
    mark = "," if any(one and one.proves == "," for one in typed.values()) else "."
    values = {cell: one.value(mark) if one else np.nan for cell, one in typed.items()}
    found = np.array([values[cell] for cell in cells], dtype=float)
    return np.where(np.abs(found) <= MAX_VALUE, found, np.nan)
