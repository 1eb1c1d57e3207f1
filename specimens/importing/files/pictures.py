"""Pictures: known by their content, and decoded only in a process of their own."""

from collections.abc import Sequence
from dataclasses import dataclass

from specimens.importing.files.isolated.signatures import picture_format
from specimens.importing.files.isolation import read_isolated
from specimens.importing.limits import MAX_PIXELS

FORMATS = "JPEG, PNG, TIFF, BMP, GIF or WebP"
UNKNOWN_TYPE = "application/octet-stream"
_IF_IT_DIES = "This picture is damaged, or takes too long to draw. Export it again, or save a smaller copy."


@dataclass(frozen=True)
class Picture:
    """The size is the original's, upright. `remark` says how the drawings differ from it."""

    width: int
    height: int
    drawings: list[bytes]
    remark: str


def media_type(content: bytes) -> str:
    if kind := picture_format(content):
        return f"image/{kind.lower()}"
    return "application/pdf" if content.startswith(b"%PDF-") else UNKNOWN_TYPE


def draw(content: bytes, longest_sides: Sequence[int], *, always_png: bool = False) -> Picture | None:
    """A JPEG or PNG for each side, or None if this is no picture. A damaged one raises `ReadError`."""
    if picture_format(content) is None:
        return None
    found = read_isolated("pictures", content, (MAX_PIXELS, int(always_png), *longest_sides), _IF_IT_DIES)
    return Picture(**found) if found else None
