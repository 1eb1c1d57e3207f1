"""The markup of an XLSX file.

openpyxl would need two slow passes, one for formulas and one for their values, and gives no hidden rows
when it streams. So the XML is scanned here, and only that of sheets which show a sign of having any markup.
"""

import posixpath
import re
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from .markup import UNCALCULATED, Markup, Place, adds_text

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}
_SIGNS = re.compile(
    rb"""t=["']e["']|hidden=["'](?:1|true)|f(?:>|[^<>]*/>)\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></|</(?:\w+:)?c>)"""
)
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d+)")
_YES = ("1", "true")


def read_markup(book: ZipFile) -> dict[str, Markup]:
    main = next(path for kind, path in _parts(book, "").values() if kind == "officeDocument")
    parts, tree = _parts(book, main), ElementTree.fromstring(book.read(main))
    styles = [path for kind, path in parts.values() if kind == "styles"]
    codes = _codes_by_style(book.read(styles[0])) if styles else {}
    # Programs that cannot calculate save a 0 with each formula, and ask for it to be calculated on opening.
    is_stale = any(one.get("fullCalcOnLoad") in _YES for one in tree.iterfind(".//{*}calcPr"))
    found = {}
    for sheet in tree.iterfind(".//{*}sheet"):
        kind, path = parts[next(value for name, value in sheet.items() if name.endswith("}id"))]
        text = book.read(path) if kind == "worksheet" else b""
        has_stale_formulas = is_stale and re.search(rb"<(?:\w+:)?f[ >]", text)
        if text and (codes or has_stale_formulas or _SIGNS.search(text)):
            found[sheet.attrib["name"]] = _Scan(codes).markup_of(text, is_stale)
    return found


def _parts(book: ZipFile, owner: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(owner)
    links = ElementTree.fromstring(book.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }


def _codes_by_style(styles: bytes) -> dict[str, str]:
    tree = ElementTree.fromstring(styles)
    own = {
        one.get("numFmtId", ""): one.get("formatCode", "") for one in tree.iterfind("{*}numFmts/{*}numFmt")
    }
    codes = (
        {**_BUILT_IN_PERCENT, **own}.get(one.get("numFmtId", "")) for one in tree.iterfind("{*}cellXfs/*")
    )
    return {str(style): code for style, code in enumerate(codes) if code and adds_text(code)}


class _Scan:
    def __init__(self, codes: dict[str, str]) -> None:
        self.codes, self.markup = codes, Markup()
        self.row = self.column = -1
        self.kind = self.value = ""
        self.has_formula = self.in_value = False
        self.zeros: list[Place] = []
        self.is_calculated = False

    def markup_of(self, text: bytes, is_stale: bool) -> Markup:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.Parse(text, True)
        if is_stale and not self.is_calculated:
            self.markup.errors |= dict.fromkeys(self.zeros, UNCALCULATED)
        return self.markup

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if name == "c":
            found = _REFERENCE.fullmatch(attributes.get("r", ""))
            self.column = _column_number(found[1]) if found else self.column + 1
            self.kind, self.value, self.has_formula = attributes.get("t", "n"), "", False
            if code := self.codes.get(attributes.get("s", "0")):
                self.markup.codes[self.row, self.column] = code
        elif name == "v":
            self.in_value = True
        elif name == "f":
            self.has_formula = True
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _YES:
                self.markup.hidden_rows.add(self.row)
        elif name == "col" and attributes.get("hidden") in _YES:
            self.markup.hidden_columns.update(range(int(attributes["min"]) - 1, int(attributes["max"])))

    def _characters(self, text: str) -> None:
        if self.in_value:
            self.value += text

    def _end(self, name: str) -> None:
        self.in_value = False
        if not (self.has_formula or self.kind == "e") or name.rpartition(":")[2] != "c":
            return
        place = self.row, self.column
        if self.kind == "e":
            self.markup.errors[place] = self.value or UNCALCULATED
        elif not self.value and self.kind not in ("str", "inlineStr"):  # A formula may give an empty text.
            self.markup.errors[place] = UNCALCULATED
        elif self.value == "0" and self.kind == "n":
            self.zeros.append(place)
        else:
            self.is_calculated = True


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
