"""Made-up pictures for tests."""

from io import BytesIO

from PIL import Image

RED, BLUE = (220, 30, 30), (30, 30, 220)


def flag(size=(60, 40)):
    """Blue, with a red top left quarter that shows which way up it is."""
    image = Image.new("RGB", size, BLUE)
    image.paste(RED, (0, 0, size[0] // 2, size[1] // 2))
    return image


def saved(image, kind="PNG", **options):
    image.save(file := BytesIO(), kind, **options)
    return file.getvalue()


def opened(content):
    return Image.open(BytesIO(content))


PNG = saved(flag())


def specimen_of(project, **fields):
    """Something to attach them to, in a new series with these fields."""
    from specimens.models import Series, Specimen
    from specimens.services import create_record

    fields = {"project": project, "name": "Batch", "load_quantity": "stress_amplitude", **fields}
    series = create_record(actor=None, model=Series, fields=fields)
    return create_record(actor=None, model=Specimen, fields={"series": series, "label": "A1"})
