"""Putting typed text into a form that can be compared."""

import re
import unicodedata
from datetime import date, datetime, time
from functools import lru_cache

Cell = str | float | bool | date

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a\u202c\u202d"))
_JOINERS = "\u200c\u200d"  # Inside a name these shape its letters, so they stay there.
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "∆": "Δ", "⋅": "·", "∙": "·", "【": "[", "】": "]"})
_SPELLED = {
    "δ": " delta ",
    "σ": " sigma ",
    "ϭ": " sigma ",
    "τ": " tau ",
    "ε": " epsilon ",
    "√": " sqrt ",
    "#": " no ",
}
_TOKEN = re.compile(r"[\u3400-\u9fff]|\d+|[^\W\d_\u3400-\u9fff]+")


def clean(text: str) -> str:
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip().strip(_JOINERS).strip()


def shown(cell: Cell) -> str:
    """A cell as its spreadsheet would show it."""
    if isinstance(cell, str):
        return clean(cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell)


def quoted(cell: Cell) -> str:
    text = " ".join(shown(cell).split())
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def plain_signs(text: str) -> str:
    """Superscripts become ^n first, since normalising alone would turn 10⁶ into 106."""
    if text.isascii():
        return text
    text = _RAISED.sub(
        lambda raised: "^" + raised[0], re.sub(f"[{_JOINERS}]", "", clean(text)).replace("º", "°")
    )
    return unicodedata.normalize("NFKC", text).translate(_SIGNS)


def fold(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", plain_signs(text).casefold())
    return "".join(sign for sign in decomposed if not unicodedata.combining(sign)).strip()


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """Words, numbers and single Chinese characters."""
    text = fold(re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", text)).replace("n°", "no ")
    for sign, word in _SPELLED.items():
        text = text.replace(sign, word)
    return tuple(_TOKEN.findall(text))


def unit_key(text: str) -> str:
    return re.sub(r"[\s.^·*_-]", "", fold(text)).replace("μ", "u")


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def listed(items: list[str], most: int = 8) -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def rows_named(numbers: list[int]) -> str:
    return f"{'rows' if len(numbers) > 1 else 'row'} {listed([str(number) for number in numbers])}"


def cut_to_bytes(text: str, most_bytes: int) -> str:
    """File systems count a name's length in bytes."""
    return text.encode()[:most_bytes].decode(errors="ignore")
