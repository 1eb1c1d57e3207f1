"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from specimens.importing.problems import Problem, ReadError
from specimens.importing.vocabulary import HEADER_PHRASES, REMARKS

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHINESE_WORDS = [
    "".join(words) for words in (*HEADER_PHRASES, *REMARKS) if len(words) > 1 and words[0] > "\u3400"
]
_WESTERN = re.compile("[\0-\x7f\xa0µ°²³·×±ºª–—‘’“”„…€«»‰ßÀ-ÖØ-öø-ÿŒœ]*")
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "gb18030",
    "cp932",
    "big5",
    "cp850",
    "mac_roman",
]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Nothing but ASCII, GBK's signs and Greek letters, and its commonest Chinese characters.
_COMMON_GBK = re.compile(rb"(?:[\0-\x7f]|[\xa1-\xa6\xb0-\xd7][\xa1-\xfe])*")
_NOT_A_TABLE = (
    "This is no CSV, text, XLSX, XLS, ODS, RPC-III or TDMS file. Save it as one of those, or paste its cells."
)


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and a sentence if its encoding had to be inferred."""
    known = encoding or next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    known = known or _wide_encoding(content[:4096])
    note = ""
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError as error:
        if known:
            raise ReadError(f"The file is not valid {known} text: {error}.") from None
        text, how = _decode_legacy(content)
        note = f"The file does not state its encoding, and is read as {how}. Check that names look right."
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if text.count("\0") == 1:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise ReadError([Problem("This row holds a null character, so the file may be damaged.", row=row)])
    if "\0" in text or text.startswith("%PDF") or re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.I):
        raise ReadError(_NOT_A_TABLE)
    return text, note


def _wide_encoding(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_legacy(content: bytes) -> tuple[str, str]:
    lenient = content.decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(lenient[:1_000_000]))
    if len(re.findall("[^\0-\x7f]", lenient[:1_000_000])) > 3 * stray:
        repaired = _STRAY_BYTE.sub(
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), lenient
        )
        return repaired, "UTF-8 with a few cp1252 characters"
    guess = _code_page(content)
    return content.decode(guess), guess


def _code_page(content: bytes) -> str:
    """A table has too few words for statistics alone, so known words and plain Western text come first."""
    sample = b"\n".join(line for line in content[:1_000_000].splitlines() if not line.isascii())[:20_000]
    possible = [name for name in _CODE_PAGES if _decodes(content, name)]
    if not possible or b"\0" in content.rstrip(b"\0"):
        raise ReadError(_NOT_A_TABLE)
    for name in ("gb18030", "big5"):
        if name in possible and any(word in sample.decode(name, "ignore") for word in _CHINESE_WORDS):
            return name
    western = sample.decode("cp1252", "replace")
    if "cp1252" in possible and _WESTERN.fullmatch(western) and not re.search("[\x80-\xff]{3}", western):
        return "cp1252"
    if "gb18030" in possible and _COMMON_GBK.fullmatch(sample):
        return "gb18030"
    best = from_bytes(sample, cp_isolation=possible).best()
    return best.encoding if best else possible[0]


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True
