"""What the first bytes of a file say that it is."""

import re

# No other format is ever decoded. The names are Pillow's.
_PICTURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    # With the length of its header, since a text can begin with "BM" too.
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    "GIF": rb"GIF8[79]a",
    "WEBP": rb"RIFF.{4}WEBPVP8",
}


def picture_format(content: bytes) -> str | None:
    return next((name for name, start in _PICTURES.items() if re.match(start, content, re.DOTALL)), None)
