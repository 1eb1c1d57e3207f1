"""One cell as a date."""

import re
from datetime import date, datetime, timedelta

from specimens.importing.text import Cell, shown, tokens
from specimens.importing.vocabulary import MONTHS

_DATE = re.compile(r"(\d{1,4})\s*([-./年])\s*(\d{1,2})\s*[-./月]\s*(\d{1,4})日?(?:[ T]\d\d?:.*)?")


def possible_dates(cell: Cell) -> dict[str, date]:
    """By the order of its parts: day first, month first, or "" where the order is plain."""
    if isinstance(cell, date):
        return {"": cell.date() if isinstance(cell, datetime) else cell}
    text = shown(cell)
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # A spreadsheet's day number that lost its format.
        return {"": date(1899, 12, 30) + timedelta(days=int(text[:5]))}
    found = _DATE.fullmatch(_with_month_number(text))
    if not found:
        return {}
    first, second, third = int(found[1]), int(found[3]), int(found[4])
    year = third + 2000 if len(found[4]) == 2 else third
    if len(found[1]) == 4:
        orders = {"": (first, second, third)}
    elif found[2] == ".":
        orders = {"": (year, second, first)}
    else:
        orders = {"day": (year, second, first), "month": (year, first, second)}
    dates = {}
    for order, parts in orders.items():
        try:
            dates[order] = date(*parts)
        except ValueError:
            continue
    return dates


def _with_month_number(text: str) -> str:
    words = tokens(text)
    months = [MONTHS[stem] for word in words for stem in (word[:4], word[:3]) if stem in MONTHS]
    numbers = [word for word in words if word.isdigit()]
    if not months or len(numbers) != 2:
        return text
    return f"{numbers[0]}.{months[0]}.{numbers[1]}"
