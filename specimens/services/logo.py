"""The lab's logo, which heads its reports."""

from django.core.exceptions import ValidationError

from accounts.access import require_administrator
from accounts.models import Lab, User
from specimens.importing.files import pictures
from specimens.importing.problems import ReadError

LOGO_SIDE = 1000


def set_logo(*, actor: User, content: bytes) -> None:
    require_administrator(actor)
    try:
        picture = pictures.draw(content, [LOGO_SIDE], always_png=True)
    except ReadError as error:
        raise ValidationError(str(error)) from error
    if picture is None:
        raise ValidationError(f"A logo must be a {pictures.FORMATS} picture. Export this one as PNG.")
    Lab.objects.update_or_create(id=1, defaults={"logo": picture.drawings[0]})


def remove_logo(*, actor: User) -> None:
    require_administrator(actor)
    Lab.objects.update(logo=None)
