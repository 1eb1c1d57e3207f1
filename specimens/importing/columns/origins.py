"""The columns of the failure's origin and location, and of the machine.

They are read beside whatever else is done with a column that has no role: it is still kept as text, searched
for remarks on the outcome, and tested for groups. So a word that is not known here is never lost.
"""

from functools import lru_cache

from specimens.fields import GRIP, ORIGINS, READ_BESIDE
from specimens.importing.cells.numbers import RUNOUT_SIGNS, is_empty
from specimens.importing.cells.remarks import meaning_of
from specimens.importing.rows import RunRow
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, listed, quoted, rows_named, tokens
from specimens.importing.vocabulary import CODES, REMARKS, match
from specimens.importing.vocabulary.origins import field_headed, origin_named

_ORIGIN, _LOCATION, _MACHINE = READ_BESIDE
_CODES = frozenset(code for codes in CODES.values() for code in codes if not code.isdigit())


def field_of(column: Column) -> str:
    """The field that its header names and its cells bear out, or nothing."""
    name = field_headed(column.title)
    if name == _MACHINE.name:
        return name if column.sample else ""
    if not name and not field_headed(column.title, loosely=True):
        return ""
    texts = [text for text in column.texts() if _says_more_than_the_outcome(text)]
    if name:
        return name if texts else ""
    return _ORIGIN.name if 2 * sum(bool(origin_named(text)) for text in texts) > len(texts) else ""


def is_no_outcome(scope: Scope, column: Column) -> bool:
    """A header such as Bruchausgang may mean the outcome too. Codes and the user's answers say it does."""
    texts = set(column.texts())
    answered = set(map(fold, scope.mapping.outcomes))
    if any(fold(text) in answered or (fold(text) in _CODES and not meaning_of(text)) for text in texts):
        return False
    return any(origin_named(text) and not meaning_of(text) for text in texts)


def are_all_known(column: Column) -> bool:
    return all(origin_named(text) or not _says_more_than_the_outcome(text) for text in set(column.texts()))


@lru_cache(maxsize=4096)
def _says_more_than_the_outcome(text: str) -> bool:
    if is_empty(text) or text in RUNOUT_SIGNS or meaning_of(text) == "runout":
        return False
    # One letter may be the lab's code for an origin or a place.
    is_a_code = len(text) > 1 and fold(text) in _CODES
    return not is_a_code and any(isinstance(word, str) for word in match(tokens(text), REMARKS))


def fill_beside(scope: Scope, columns: dict[str, Column], runs: list[RunRow]) -> None:
    if column := columns.get(_ORIGIN.name):
        _fill_origins(scope, column, runs)
    if column := columns.get(_LOCATION.name):
        _fill_locations(scope, column, runs)
    if column := columns.get(_MACHINE.name):
        scope.assume(f"{column} is read as the machine.")
        for run, text in zip(runs, column.texts(), strict=True):
            if not is_empty(text) and len(text) <= _MACHINE.longest:
                run.run[_MACHINE.name] = text


def _fill_origins(scope: Scope, column: Column, runs: list[RunRow]) -> None:
    read, unknown = {}, []
    for run, text in zip(runs, column.texts(), strict=True):
        if origin := origin_named(text):
            run.specimen[_ORIGIN.name] = read[text] = origin
        elif _says_more_than_the_outcome(text):
            unknown.append((run.row, text))
    if read:
        translated = [f"{quoted(text)} as {origin}" for text, origin in read.items() if fold(text) != origin]
        scope.assume(
            f"{column} is read as the failure origin{': ' if translated else ''}{listed(translated)}."
        )
    if unknown:
        rows, words = [row for row, _ in unknown], dict.fromkeys(quoted(text) for _, text in unknown)
        scope.warn(
            f"{column} holds no known failure origin in {rows_named(rows)}: {listed(list(words), 4)}. "
            f"That is kept as text only. The origins are {listed(list(ORIGINS))}.",
            rows,
        )


def _fill_locations(scope: Scope, column: Column, runs: list[RunRow]) -> None:
    scope.assume(f"{column} is read as the failure location.")
    gripped, disputed = list[int](), list[int]()
    for run, text in zip(runs, column.texts(), strict=True):
        if _says_more_than_the_outcome(text) and len(text) <= _LOCATION.longest:
            run.specimen[_LOCATION.name] = text
        if origin_named(text) == GRIP:
            agrees = run.specimen.setdefault(_ORIGIN.name, GRIP) == GRIP
            (gripped if agrees else disputed).append(run.row)
    if gripped:
        scope.assume(f"By {column}, the failure origin is the grip in {rows_named(gripped)}.")
    if disputed:
        scope.warn(
            f"{column} names the grip in {rows_named(disputed)}, where the failure origin is another. "
            "Set the origin to grip if the clamping caused the failure.",
            disputed,
        )
