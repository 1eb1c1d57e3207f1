"""What a workbook shows beside its values. The library that reads the values gives none of it."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

Place = tuple[int, int]
# As `cells.numbers` knows it.
UNCALCULATED = "#UNCALCULATED!"

_PIECE = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[eE][+-]|.', re.DOTALL | re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[\d.]+(?:[eE][+-]?\d+)?)\]")


class Dress(NamedTuple):
    """A number is shown times `factor`, between these two texts."""

    before: str = ""
    after: str = ""
    factor: float = 1


@dataclass
class Markup:
    """Of one sheet. Places count from 0, and `merged` has each merged cell's place and its last row."""

    errors: dict[Place, str] = field(default_factory=dict)
    codes: dict[Place, str] = field(default_factory=dict)
    dresses: dict[Place, Dress] = field(default_factory=dict)
    merged: list[tuple[Place, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def adds_text(code: str) -> bool:
    """Whether one of Excel's number formats shows more than a number."""
    return any(dress.before or dress.after for _, dress in _sections(code)[:2])


def dress_of(code: str, value: float) -> Dress:
    sections = _sections(code)
    if not any(condition for condition, _ in sections):
        return sections[0][1]
    for condition, dress in sections:
        if condition is None or _holds(value, *condition):
            return dress
    return Dress()


def _holds(value: float, signs: str, bound: float) -> bool:
    return ("<" if value < bound else ">" if value > bound else "=") in signs


@cache
def _sections(code: str) -> list[tuple[tuple[str, float] | None, Dress]]:
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(code):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    conditions = (next(filter(None, map(_CONDITION.fullmatch, pieces)), None) for pieces in sections)
    return [
        ((found[1], float(found[2])) if found else None, _dress(pieces))
        for found, pieces in zip(conditions, sections, strict=True)
    ]


def _dress(pieces: list[str]) -> Dress:
    digits = [place for place, piece in enumerate(pieces) if piece.lower() in ("0", "#", "?", "general")]
    is_a_date = any(piece.lower() in ("y", "d", "h", "s") for piece in pieces)
    if not digits or is_a_date:
        return Dress()
    ending = pieces[digits[-1] + 1 :]
    # Each comma after the digits shows the number in thousands.
    thousands = len(ending) - len("".join("," if piece == "," else "x" for piece in ending).lstrip(","))
    before, after = ("".join(map(_text, part)).strip() for part in (pieces[: digits[0]], ending[thousands:]))
    return Dress(before, after, (100 if "%" in pieces else 1) / 1000**thousands)


def _text(piece: str) -> str:
    if piece.startswith("[$"):
        return piece[2:-1].partition("-")[0]
    if len(piece) > 1 and piece[0] in "_*[":
        return ""
    return piece.strip('"').removeprefix("\\")
