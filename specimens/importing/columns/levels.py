"""Any column as groups of rows."""

import numpy as np

from models_engine.values import Floats, Indices
from specimens.importing.cells.numbers import is_empty, rough_numbers
from specimens.importing.columns.names import name_key
from specimens.importing.tables.table import Column

# A group needs about so many rows to have a curve of its own.
ROWS_A_GROUP = 2.5
# Measured values form clusters if the gaps between those take up this share of their range.
_CLEAR_GAPS = 0.85
_MOST_CLUSTERS = 8


def levels_of(column: Column) -> list[str]:
    """The name of each row's group. An empty cell has an empty one."""
    texts = column.texts()
    first: dict[str, str] = {}
    spelled = {
        text: "" if is_empty(text) and not text.isalpha() else first.setdefault(name_key(text), text)
        for text in dict.fromkeys(texts)
    }
    names = [spelled[text] for text in texts]
    filled = [name for name in names if name]
    if names[:1] != [""] and 1 < len(filled) == len(first) <= len(names) / ROWS_A_GROUP:
        for place in range(1, len(names)):  # Each name heads its rows.
            names[place] = names[place] or names[place - 1]
        return names
    if len(first) > len(names) / ROWS_A_GROUP and column.is_numeric:
        return _clusters(column) or names
    return names


def _clusters(column: Column) -> list[str]:
    """Measured values that lie close around a few, such as 19.8, 20.3, 479 and 481. Empty if they do not."""
    if not len(_cuts(column.known_numbers)):
        return []
    values = rough_numbers(column.cells)
    known = ~np.isnan(values)
    members = np.searchsorted(_cuts(values[known]), values)
    names = {one: f"{np.median(values[known & (members == one)]):.4g}" for one in set(members[known])}
    return [names[one] if is_known else "" for one, is_known in zip(members, known, strict=True)]


def _cuts(values: Floats) -> Floats:
    distinct = np.unique(values)
    gaps = np.diff(distinct)
    if len(gaps) < 2:
        return gaps[:0]
    widest = np.argsort(-gaps)[: min(_MOST_CLUSTERS, int(len(values) / ROWS_A_GROUP)) - 1]
    enough = np.flatnonzero(np.cumsum(gaps[widest]) >= _CLEAR_GAPS * gaps.sum())
    taken = np.sort(widest[: enough[0] + 1]) if len(enough) else widest[:0]
    return distinct[taken] + gaps[taken] / 2


def numbered(levels: list[str]) -> Indices:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(level, len(numbers)) for level in levels], dtype=int)
