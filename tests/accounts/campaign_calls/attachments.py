from functools import cache
from unittest.mock import patch

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Lab
from specimens.importing.files import pictures
from specimens.services.attachments import attach
from tests.accounts.call import Call
from tests.specimens.pictures import PNG

_BYTES = ("original", "thumbnail", "preview")
_draw_once = cache(pictures.draw)


def _note(ids):
    return {"file": SimpleUploadedFile("note.txt", b"A note")}


def _caption(ids):
    return {"caption": "New"}


CALLS = [
    *(Call(f"{kind}-attach", "editor") for kind in ("project", "series", "specimen")),
    *(Call(f"{kind}-attach", "editor", "post", _note) for kind in ("project", "series", "specimen")),
    Call("attachment", "viewer"),
    *(Call(f"attachment-{part}", "viewer") for part in ("history", *_BYTES)),
    Call("attachment-edit", "editor"),
    Call("attachment-edit", "editor", "post", lambda ids: {"caption": "New", "read_version": 1}),
    Call("attachment-archive", "editor", "post", lambda ids: {"reason": "x"}),
    Call("logo", "outsider"),
    # The walk does not see this write. The tests of the logo do.
    Call("logo-change", "administrator", "post", lambda ids: {"remove": ""}, writes=False),
    Call("api:attachment-list", "outsider"),
    Call("api:attachment-list", "editor", "post", lambda ids: {**_note(ids), "specimen": ids["specimen"]}),
    *(Call(f"api:attachment-{part}", "viewer") for part in ("detail", "history", *_BYTES)),
    *(Call("api:attachment-detail", "editor", method, _caption) for method in ("put", "patch", "delete")),
    Call("api:attachment-restore", "editor", "post", archived=True),
]


def records(world, actor, secret):
    Lab.objects.update_or_create(id=1, defaults={"logo": PNG})
    with patch.object(pictures, "draw", _draw_once):
        picture = attach(actor=actor, to=world["specimen"], file_name=secret, content=PNG, caption=secret)
    return {"attachment": picture}
