"""Pictures as labs have them. Most are drawn in this process, which is quicker and runs the same code."""

import random
import struct
import zlib
from io import BytesIO

import numpy as np
import pytest
from PIL import Image, ImageCms

from specimens.importing import ReadError
from specimens.importing.files import pictures
from specimens.importing.files.isolated import pictures as drawing
from specimens.importing.limits import MAX_PIXELS
from tests.specimens.pictures import BLUE, PNG, RED, flag, opened, saved

ORIENTATION = 0x0112
RAMP = np.tile(np.linspace(0, 1, 200), (100, 1))


def drawn(content, side=1600):
    found = drawing.read(content, MAX_PIXELS, 0, side)
    return opened(found["drawings"][0]), found


def quarters(image):
    image = image.convert("RGB")
    return [image.getpixel((image.width * x // 4, image.height * y // 4)) for y in (1, 3) for x in (1, 3)]


def is_the_flag(image):
    return np.allclose(quarters(image), [RED, BLUE, BLUE, BLUE], atol=12)


@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *((kind, "RGB") for kind in ("JPEG", "PNG", "TIFF", "BMP", "GIF", "WEBP")),
        *(("JPEG", "CMYK"), ("TIFF", "CMYK"), ("PNG", "P"), ("PNG", "RGBA"), ("TIFF", "P")),
    ],
)
def test_each_format_keeps_its_colours(kind, mode):
    content = saved(flag().quantize() if mode == "P" else flag().convert(mode), kind)
    image, found = drawn(content)
    assert image.format in ("JPEG", "PNG")
    assert is_the_flag(image)
    assert (found["width"], found["height"], found["remark"]) == (60, 40, "")
    assert pictures.media_type(content) == f"image/{kind.lower()}"


# How the camera stored the upright picture, by the EXIF standard's table of where row 0 and column 0 lie.
STORED = {
    1: lambda a: a,
    2: lambda a: a[:, ::-1],
    3: lambda a: a[::-1, ::-1],
    4: lambda a: a[::-1],
    5: lambda a: a.swapaxes(0, 1),
    6: lambda a: a[:, ::-1].swapaxes(0, 1),
    7: lambda a: a[::-1, ::-1].swapaxes(0, 1),
    8: lambda a: a[::-1].swapaxes(0, 1),
}


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "PNG", "WEBP"])
def test_a_picture_is_turned_upright(kind):
    for orientation, stored in STORED.items():
        exif = Image.Exif()
        exif[ORIENTATION] = orientation
        content = saved(Image.fromarray(stored(np.asarray(flag((240, 160))))), kind, exif=exif)
        image, found = drawn(content, side=60)
        assert (image.size, found["width"], found["height"]) == ((60, 40), 240, 160), orientation
        assert is_the_flag(image), orientation
        assert not image.getexif()


def test_nothing_but_the_pixels_is_kept():
    exif = Image.Exif()
    exif[0x010E] = "secret place"
    content = saved(flag(), "JPEG", exif=exif, comment=b"secret remark") + b"<script>secret</script>"
    assert content.count(b"secret") == 3
    assert b"secret" not in drawn(content)[1]["drawings"][0]


def test_a_colour_profile_is_applied_and_a_damaged_one_is_not():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = profile.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    assert np.allclose(quarters(drawn(saved(flag(), icc_profile=swapped))[0])[:2], [BLUE, RED], atol=3)
    assert is_the_flag(drawn(saved(flag(), icc_profile=b"nonsense"))[0])


def test_transparency_is_kept_in_a_drawing_and_white_in_a_photograph():
    palette = Image.new("P", (20, 20))
    assert drawn(saved(palette, transparency=0))[0].getpixel((5, 5))[3] == 0
    noise = np.random.default_rng(1).integers(0, 256, (200, 200, 4), np.uint8)
    noise[:100] = 0
    image, _ = drawn(saved(Image.fromarray(noise)))
    assert (image.format, image.getpixel((50, 20))) == ("JPEG", (255, 255, 255))


@pytest.mark.parametrize(
    ("number", "low", "high", "kind"),
    [
        ("<u2", 0, 65535, "TIFF"),
        ("<u2", 100, 4000, "TIFF"),
        (">u2", 30000, 31000, "TIFF"),
        ("<u2", 100, 4000, "PNG"),
        ("<i4", -2e6, 3e6, "TIFF"),
        ("<f4", 0, 1, "TIFF"),
        ("<f4", -3e-9, 5e-9, "TIFF"),
        ("<f4", 2e4, 9e4, "TIFF"),
    ],
)
def test_deep_greys_run_from_black_to_white_whatever_their_range(number, low, high, kind):
    image, found = drawn(saved(Image.fromarray((low + (high - low) * RAMP).astype(number)), kind))
    assert np.allclose(np.asarray(image), 255 * RAMP, atol=4)
    assert found["remark"] == "The contrast is stretched for display."


def tiff(values, *, deflated=False, in_planes=False):
    """Written by the TIFF 6.0 specification, in kinds that Pillow does not write."""
    order = ">" if values.dtype.byteorder == ">" else "<"
    data = zlib.compress(values.tobytes()) if deflated else values.tobytes()
    tags = {
        **{256: values.shape[1], 257: values.shape[0], 258: 8 * values.itemsize, 259: 8 if deflated else 1},
        **{262: 1 if values.ndim == 2 else 2, 273: 8, 277: values[0, 0].size, 279: len(data)},
        **{284: 2 if in_planes else 1, 339: "uif".index(values.dtype.kind) + 1},
    }
    head = (b"MM" if order == ">" else b"II") + struct.pack(f"{order}HI", 42, 8 + len(data))
    entries = b"".join(struct.pack(f"{order}HHII", tag, 4, 1, value) for tag, value in tags.items())
    return head + data + struct.pack(f"{order}H", len(tags)) + entries + bytes(4)


@pytest.mark.parametrize("deflated", [False, True])
def test_byte_order_and_sign_do_not_turn_a_micrograph_into_noise(deflated):
    spans = {"i1": (-120, 120), ">i2": (-3e4, 3e4), ">i4": (-2e9, 2e9), "<u4": (0, 4e9), ">f4": (0.1, 0.7)}
    for number, (low, high) in spans.items():
        image, _ = drawn(tiff((low + (high - low) * RAMP).astype(number), deflated=deflated))
        assert np.allclose(np.asarray(image), 255 * RAMP, atol=4), number


def test_twelve_bits_of_colour_in_sixteen_are_not_black():
    image, _ = drawn(tiff(np.dstack([4095 * RAMP] * 3).astype("u2")))
    assert np.allclose(np.asarray(image.convert("L")), 255 * RAMP, atol=18)


def test_a_sound_tiff_that_would_be_drawn_wrongly_is_not_drawn():
    for content in (tiff(RAMP), tiff(np.zeros((9, 9, 3), "u2"), in_planes=True)):
        assert drawing.read(content, MAX_PIXELS, 0, 100) is None


def test_a_data_bar_a_hot_pixel_and_missing_values_do_not_darken_a_micrograph():
    values = (100 + 3900 * RAMP).astype("f4")
    values[85:] = 0
    values[90:95, 20:120] = 65535
    values[0, :3] = 40000, np.nan, np.inf
    greys = np.asarray(drawn(saved(Image.fromarray(values), "TIFF"))[0])
    assert np.allclose(greys[1:85], 255 * RAMP[1:85], atol=4)
    assert (greys[99, 50], greys[92, 50]) == (0, 255)


def test_deep_greys_may_count_from_white():
    content = saved(Image.fromarray((4000 * RAMP).astype("u2")), "TIFF")
    black_is_zero = struct.pack("<HHIH", 262, 3, 1, 1)
    content = content.replace(black_is_zero, struct.pack("<HHIH", 262, 3, 1, 0))
    assert np.allclose(np.asarray(drawn(content)[0]), 255 * (1 - RAMP), atol=4)


@pytest.mark.parametrize(("kind", "noun"), [("TIFF", "page"), ("GIF", "frame"), ("WEBP", "frame")])
def test_of_several_pages_the_first_is_shown(kind, noun):
    image, found = drawn(saved(flag(), kind, save_all=True, append_images=[flag().rotate(180)]))
    assert is_the_flag(image)
    assert found["remark"] == f"Only the first {noun} is shown."


@pytest.mark.parametrize(
    "content",
    [
        b'<svg xmlns="http://www.w3.org/2000/svg"/>',
        b"%PDF-1.7",
        b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n",
        b"\0\0\0\x18ftypheic\0\0\0\0mif1heic",
        b"BMW crankshafts, second batch",
        saved(flag(), "PPM"),
        saved(flag(), "ICO"),
    ],
)
def test_no_other_format_is_decoded(content, monkeypatch):
    monkeypatch.delattr(pictures, "read_isolated")
    assert pictures.draw(content, [100]) is None


def test_a_picture_that_is_cut_short_is_never_drawn_in_part():
    cuts = random.Random(1)
    noise = Image.fromarray(np.random.default_rng(1).integers(0, 256, (60, 60, 3), np.uint8))
    for kind in ("JPEG", "PNG", "TIFF", "BMP", "GIF", "WEBP"):
        content = saved(noise, kind)
        for _ in range(5):
            with pytest.raises((OSError, ValueError, SyntaxError)):
                drawn(content[: cuts.randrange(200, len(content) * 9 // 10)])


def test_a_damaged_picture_gets_a_plain_message():
    with pytest.raises(ReadError, match=r"^This picture is damaged, or of a rare kind"):
        pictures.draw(PNG[:70], [100])


def test_too_many_pixels_are_refused_by_the_header_alone():
    file = BytesIO(PNG)
    header = b"IHDR" + struct.pack(">II", 50_000, 40_000) + PNG[24:29]
    file.seek(12)
    file.write(header + struct.pack(">I", zlib.crc32(header)))
    with pytest.raises(ReadError, match="50000 × 40000 pixels, and the limit is 70 megapixels"):
        pictures.draw(file.getvalue(), [100])
