"""Drawing a picture anew from its pixels, so that nothing else of the upload reaches a browser or a PDF."""

from contextlib import suppress
from io import BytesIO
from typing import Any

from PIL import ExifTags, Image, ImageCms, ImageOps, TiffImagePlugin

from . import Refusal
from .signatures import picture_format

CANNOT_OPEN = (
    "This picture is damaged, or of a rare kind that cannot be drawn. "
    "Copy or export it again, or pack it in a ZIP file to keep it as it is."
)

_DEEP_GREYS = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
# libtiff has put the bytes in this machine's order, and Pillow would swap these kinds a second time.
_NATIVE_ORDER = {"I;16BS": "I;16NS", "I;32BS": "I;32NS", "F;32BF": "F;32NF"}
# Past this a picture is a photograph rather than a drawing, and JPEG serves it better.
_PNG_BYTES_A_PIXEL = 0.5
_CLIPPED_PERCENT = 0.5
# By EXIF orientation. `ImageOps.exif_transpose` also rewrites the other notes, and fails on damaged ones.
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def read(content: bytes, most_pixels: int, always_png: int, *longest_sides: int) -> dict[str, Any] | None:
    """The fields of a `Picture`, with a drawing for each side. None for pixels of an unknown kind."""
    Image.MAX_IMAGE_PIXELS = None  # Checked here instead, before any pixel is read.
    image = _open(content)
    if image is None:
        return None
    width, height = image.size
    if width * height > most_pixels:
        raise Refusal(
            f"This picture has {width} × {height} pixels, and the limit is {most_pixels / 1e6:g} megapixels. "
            "Save a smaller copy, or pack it in a ZIP file to keep it as it is."
        )
    is_photograph = image.format in ("JPEG", "MPO")
    remarks = []
    if not is_photograph and getattr(image, "is_animated", False):
        remarks.append(f"Only the first {'page' if image.format == 'TIFF' else 'frame'} is shown.")
    try:
        image, (width, height), is_stretched = _reduced(image, max(longest_sides))
    except MemoryError:
        raise Refusal("This picture needs too much memory to be drawn. Save a smaller copy.") from None
    if is_stretched:
        remarks.append("The contrast is stretched for display.")
    drawings = []
    for side in longest_sides:
        copy = image.copy()
        copy.thumbnail((side, side), Image.Resampling.LANCZOS)
        drawings.append(_png(copy) if always_png else _jpeg(copy) if is_photograph else _png_or_jpeg(copy))
    return {"width": width, "height": height, "drawings": drawings, "remark": " ".join(remarks)}


def _open(content: bytes) -> Image.Image | None:
    kind = picture_format(content)
    if kind != "TIFF":
        return Image.open(BytesIO(content), formats=[str(kind)])
    try:
        image = TiffImagePlugin.TiffImageFile(BytesIO(content))
    except SyntaxError as error:
        # A sound TIFF can hold what Pillow cannot draw, such as a camera's raw data. Only the text tells.
        if "unknown pixel mode" in str(error):
            return None
        raise
    tags, tile = image.tag_v2, image.tile[0]
    layout: Any = tile.args
    if tile.codec_name == "libtiff" and layout[0] in _NATIVE_ORDER:
        image.tile = [tile._replace(args=(_NATIVE_ORDER[layout[0]], *layout[1:]))]
    in_planes = tile.codec_name == "raw" and tags.get(TiffImagePlugin.PLANAR_CONFIGURATION) == 2
    # Pillow would read each 16-bit value of such a plane as two pixels.
    return None if in_planes and 16 in tags.get(TiffImagePlugin.BITSPERSAMPLE, ()) else image


def _reduced(image: Image.Image, side: int) -> tuple[Image.Image, tuple[int, int], bool]:
    """Upright, in 8-bit grey or sRGB. With its upright size before, and whether its contrast changed."""
    tags = getattr(image, "tag_v2", {})
    profile, size = image.info.get("icc_profile"), image.size
    has_deep_colours = "RGB;16" in str(getattr(image, "tile", ""))
    is_signed = tags.get(TiffImagePlugin.SAMPLEFORMAT, (1,))[0] == 2
    image.draft(None, (side, side))  # A JPEG is then decoded at a fraction of its size.
    image.load()  # This turns a TIFF upright.
    orientation = _orientation(image)
    is_stretched = image.mode in _DEEP_GREYS or is_signed
    if is_stretched:
        image = _stretched(image, is_signed=is_signed)
        if tags.get(TiffImagePlugin.PHOTOMETRIC_INTERPRETATION) == 0:  # Zero is white.
            image = ImageOps.invert(image)
    elif image.has_transparency_data:
        image = image if image.mode == "RGBA" else image.convert("RGBA")
    elif image.mode not in ("L", "RGB", "CMYK"):
        image = image.convert("L" if image.mode == "1" else "RGB")
    image.thumbnail((side, side), Image.Resampling.LANCZOS)
    if has_deep_colours and image.mode == "RGB":
        # A camera of 12 or 14 bits leaves the upper part of the range empty.
        is_stretched = image.convert("L").getextrema()[1] < 64  # type: ignore[operator]
        image = ImageOps.autocontrast(image, preserve_tone=True) if is_stretched else image
    image = _in_srgb(image, profile)
    image.info.clear()
    image = image.transpose(_TURNS[orientation]) if orientation in _TURNS else image
    return image, size[::-1] if orientation > 4 else size, is_stretched


def _orientation(image: Image.Image) -> int:
    """As EXIF numbers it: 1 is upright, and from 5 on the picture lies on its side."""
    with suppress(Exception):  # Damaged notes do not spoil the pixels.
        if (found := image.getexif().get(ExifTags.Base.Orientation)) in _TURNS:
            return int(found)
    return 1


def _stretched(image: Image.Image, *, is_signed: bool) -> Image.Image:
    """A detector fills any part of its range, so the greys that occur are spread from black to white."""
    import numpy as np  # Only here, since it takes longer to load than most pictures take to draw.

    values = np.asarray(image)
    image.close()
    if values.dtype == (np.uint8 if is_signed else np.int32):  # Pillow has one kind of each size.
        values = values.view(np.int8 if is_signed else np.uint32)
    sample = values.ravel()[:: values.size // 1_000_000 | 1].astype(float)
    sample = sample[np.isfinite(sample)]
    low, high = (sample.min(), sample.max()) if sample.size else (0.0, 0.0)
    # A microscope writes its data bar in pure black and white, far outside the greys of the picture.
    between = sample[(sample > low) & (sample < high)]
    if between.size > sample.size / 4:
        darkest, lightest = np.percentile(between, [_CLIPPED_PERCENT, 100 - _CLIPPED_PERCENT])
        low, high = (darkest, lightest) if darkest < lightest else (low, high)
    greys = np.full(values.shape, 128, np.uint8)
    if low < high:
        for top in range(0, len(values), 256):  # In strips, to save memory.
            share = np.nan_to_num((values[top : top + 256].astype(float) - low) / (high - low))
            greys[top : top + 256] = np.rint(255 * share.clip(0, 1))
    return Image.fromarray(greys)


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    mode = "RGB" if image.mode == "CMYK" else image.mode
    if profile and mode != "L":
        with suppress(ImageCms.PyCMSError):  # With a damaged profile, the colours are taken as they are.
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, BytesIO(profile), srgb, outputMode=mode) or image
    return image.convert(mode)


def _png_or_jpeg(image: Image.Image) -> bytes:
    png = _png(image)
    return png if len(png) < 10_000 + _PNG_BYTES_A_PIXEL * image.width * image.height else _jpeg(image)


def _png(image: Image.Image) -> bytes:
    image.save(file := BytesIO(), "PNG")
    return file.getvalue()


def _jpeg(image: Image.Image) -> bytes:
    if image.mode == "RGBA":
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    image.save(file := BytesIO(), "JPEG", quality=88)
    return file.getvalue()
