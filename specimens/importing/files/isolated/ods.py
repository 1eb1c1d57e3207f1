"""The markup of an ODS file, which keeps each cell's text as it is shown. odfpy would load it all at once."""

import re
from xml.parsers import expat
from zipfile import ZipFile

from . import Refusal
from .markup import UNCALCULATED, Dress, Markup

_SHOWN = re.compile(r"(\D*?)\s*[-−]?[.,]?\d(?:[\d.,'\s]*\d)?(?:[eE][+-]?\d+)?\s*(.*)", re.DOTALL)
_ERROR = re.compile(r"#\S+|Err:\d+")
_HIDDEN = ("collapse", "filter")


def read_markup(book: ZipFile, most_rows: int, most_columns: int, most_cells: int) -> dict[str, Markup]:
    content = book.read("content.xml")
    styles = book.read("styles.xml") if "styles.xml" in book.namelist() else b""
    scan = _Scan(
        b"display-factor" in content or b"display-factor" in styles, most_rows, most_columns, most_cells
    )
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.characters
    parser.Parse(content, True)
    return scan.sheets


class _Scan:
    """A row or a cell may stand for many equal ones, up to the sheet's very end."""

    def __init__(self, shows_scaled: bool, most_rows: int, most_columns: int, most_cells: int) -> None:
        self.shows_scaled, self.most_rows, self.most_columns = shows_scaled, most_rows, most_columns
        self.cells_left = most_cells
        self.sheets: dict[str, Markup] = {}
        self.markup = Markup()
        self.rows = self.columns = self.declared = range(0)
        self.cell: dict[str, str] = {}
        self.has_paragraph = self.in_cell = self.in_comment = False
        self.text = ""

    def start(self, name: str, given: dict[str, str]) -> None:
        name = name.rpartition(" ")[2]
        if name == "annotation":
            self.in_comment = True
        elif name == "p":  # Even a formula that gives an empty text has one.
            self.has_paragraph = True
        if not name.endswith(("table", "table-row", "table-column", "table-cell")):
            return
        # LibreOffice adds a second value-type of its own, after the standard's.
        attributes = {key.rpartition(" ")[2]: value for key, value in given.items()}
        wide = int(attributes.get("number-columns-repeated", 1))
        is_hidden = attributes.get("visibility") in _HIDDEN
        if name == "table":
            self.markup = self.sheets[attributes.get("name", "")] = Markup()
            self.rows = self.declared = range(0)
        elif name == "table-column":
            self.declared = _after(self.declared, wide, self.most_columns)
            self.markup.hidden_columns.update(self.declared if is_hidden else ())
        elif name == "table-row":
            self.rows = _after(self.rows, int(attributes.get("number-rows-repeated", 1)), self.most_rows)
            self.columns = range(0)
            self.markup.hidden_rows.update(self.rows if is_hidden else ())
        else:
            self.columns = _after(self.columns, wide, self.most_columns)
            self.cell, self.text, self.in_cell, self.has_paragraph = attributes, "", True, False

    def characters(self, text: str) -> None:
        if self.in_cell and not self.in_comment:
            self.text += text

    def end(self, name: str) -> None:
        if name.endswith(" annotation"):
            self.in_comment = False
        if not name.endswith("table-cell"):
            return
        self.in_cell = False
        if (span := int(self.cell.get("number-rows-spanned", 1))) > 1:
            top = self.rows.start
            self.markup.merged += [((top, column), top + span - 1) for column in self.columns]
        error, dress = self._error(), self._dress()
        if not (error or dress):
            return
        self.cells_left -= len(self.rows) * len(self.columns)
        if self.cells_left < 0:
            raise Refusal("The workbook has too many cells. Look for stray cells, or split it.")
        for place in ((row, column) for row in self.rows for column in self.columns):
            if error:
                self.markup.errors[place] = error
            elif dress:
                self.markup.dresses[place] = dress

    def _error(self) -> str:
        text, kind = self.text.strip(), self.cell.get("value-type")
        if kind == "error" or ("formula" in self.cell and _ERROR.fullmatch(text)):
            return text or UNCALCULATED
        return UNCALCULATED if "formula" in self.cell and not kind and not self.has_paragraph else ""

    def _dress(self) -> Dress | None:
        kind = self.cell.get("value-type")
        if kind == "percentage":
            return Dress(after="%", factor=100)
        if kind not in ("float", "currency") or not (found := _SHOWN.fullmatch(self.text.strip())):
            return None
        # The unit of a number that is shown in thousands is not that of its value.
        before, after = found[1].strip(), "" if self.shows_scaled else found[2].strip()
        return Dress(before, after) if before or after else None


def _after(earlier: range, size: int, most: int) -> range:
    return range(earlier.stop, min(earlier.stop + size, most + 1))
