"""Reading a sheet as it is shown: with the signs and units of its cell formats, and with what it hides."""

import re
from functools import cache

from specimens.importing.cells.numbers import RUNOUT_SIGNS
from specimens.importing.cells.remarks import meaning_of
from specimens.importing.files.sheet import Sheet
from specimens.importing.mapping import Mapping
from specimens.importing.text import column_letter, listed, quoted, rows_named, shown, tokens, unit_key
from specimens.importing.vocabulary import HEADER_PHRASES, UNITS

_SIGNS_BEFORE = (">", ">=", "≥", "≧", "<", "<=", "≤", "±")


def take_markup(sheet: Sheet, mapping: Mapping) -> None:
    if not sheet.markup_is_known:
        sheet.warnings.append(
            "Only this workbook's values can be read. An error such as #REF! counts as an empty cell, and "
            "hidden rows and cell formats are not seen. Save it as XLSX to have them checked."
        )
    if mapping.choices.get("cell_formats") != "no":
        _take_formats(sheet)
    _take_hidden(sheet, leave_out=mapping.choices.get("hidden_rows") == "no")


def _take_formats(sheet: Sheet) -> None:
    taken: dict[int, str] = {}
    unknown: dict[int, str] = {}
    for (row, column), (before, after, factor) in sheet.formats.items():
        value = sheet.rows[row][column]
        assert isinstance(value, float)
        if len(before) > 2 and _is_known(before):  # As in "ksi 60". A letter or two may start a label.
            before, after = "", f"{before} {after}".strip()
        sign, ending = before if before in _SIGNS_BEFORE else "", after if _is_known(after) else ""
        if sign or ending:
            text = f"{sign}{_digits(value * factor if ending else value)} {ending}".strip()
            sheet.rows[row][column] = text
            taken.setdefault(column, text)
        if lost := [
            text for text in (before, after) if text not in (sign, ending) and re.search(r"\w|\*", text)
        ]:
            unknown.setdefault(column, lost[0])
    if taken:
        sheet.assumptions.append(f"What the cell format shows is read with the number: {_examples(taken)}.")
    if unknown:
        sheet.warnings.append(
            "The cell format shows text that is not understood, so the bare number is read: "
            f"{_examples(unknown)}."
        )


@cache
def _is_known(text: str) -> bool:
    """A unit, a word for cycles, or a sign of the outcome."""
    if not text:
        return False
    is_unit = any(unit_key(text) in units for units in UNITS.values())
    tags = [HEADER_PHRASES.get((word,), frozenset({"unknown"})) for word in tokens(text)]
    counts = bool(tags) and all(tag == "life" or tag[:2] == "x1" for own in tags for tag in own)
    return is_unit or counts or text in RUNOUT_SIGNS or meaning_of(text) in ("failed", "runout")


def _digits(value: float) -> str:
    """With three decimals, the point could be taken to group thousands."""
    text = f"{value:.14g}"
    return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _examples(by_column: dict[int, str]) -> str:
    return listed([f"{quoted(text)} in column {column_letter(at)}" for at, text in sorted(by_column.items())])


def _take_hidden(sheet: Sheet, leave_out: bool) -> None:
    if hidden := [row for row in sheet.hidden_rows if any(map(shown, sheet.rows[row]))]:
        rows = rows_named([row + 1 for row in hidden])
        subject = f"{len(hidden):,} rows are" if hidden[1:] else "One row is"
        if leave_out:
            sheet.assumptions.append(f"{subject} hidden, and left out as you asked: {rows}.")
            for row in hidden:
                sheet.rows[row] = []
        else:
            sheet.warnings.append(f"{subject} hidden in the workbook, and read like the others: {rows}.")
    filled = [
        at for at in sheet.hidden_columns if any(at < len(row) and shown(row[at]) for row in sheet.rows)
    ]
    if filled:
        sheet.assumptions.append(
            f"Hidden columns are read like the others: {listed(list(map(column_letter, filled)))}."
        )
