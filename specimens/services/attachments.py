"""Attaching photographs and other files to a project, a series or a specimen."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from accounts import records
from accounts.access import has_role, require_role
from accounts.models import Project, Role, User
from specimens.importing.files import pictures
from specimens.importing.limits import MAX_BYTES, MAX_PIXELS
from specimens.importing.problems import ReadError
from specimens.models import Attachment, OriginalFile, Series, Specimen
from specimens.services import stored_files
from specimens.services.activity import note_edit

Owner = Project | Series | Specimen

MOST_AT_ONCE = 20
PREVIEW_SIDE = 1600
THUMBNAIL_SIDE = 400
MEGABYTES = MAX_BYTES // 2**20
PICTURE_LIMITS = f"A picture ({pictures.FORMATS}) may have {MAX_PIXELS / 1e6:g} megapixels."
TOO_LARGE = f"At most {MEGABYTES} MB and {MOST_AT_ONCE} files can be sent at a time. Send less."
_CHANGEABLE = {"caption", "external_id"}


@dataclass(frozen=True)
class NewFile:
    name: str
    content: bytes
    caption: str = ""
    external_id: str = ""


def attach(
    *, actor: User | None, to: Owner, file_name: str, content: bytes, caption: str = "", external_id: str = ""
) -> Attachment:
    return attach_all(actor=actor, to=to, files=[NewFile(file_name, content, caption, external_id)])[0]


def attach_all(*, actor: User | None, to: Owner, files: Sequence[NewFile]) -> list[Attachment]:
    """All of them, or none. Pictures are drawn before the transaction, so that no writer waits for that."""
    return store(actor=actor, to=to, attachments=prepare(actor=actor, to=to, files=files))


def prepare(*, actor: User | None, to: Owner, files: Sequence[NewFile]) -> list[Attachment]:
    """Attachments that are not saved yet, for `store`. The error names every file that is at fault."""
    require_role(actor, project_id_of(to), Role.EDITOR)
    _require_live(to)
    if len(files) > MOST_AT_ONCE:
        raise ValidationError({"file": f"These are {len(files)} files. Attach {MOST_AT_ONCE} at a time."})
    if sum(len(one.content) for one in files) > MAX_BYTES:
        raise ValidationError({"file": TOO_LARGE})
    prepared, faults = [], []
    for file in files:
        try:
            prepared.append(_read(file))
        except ReadError as error:
            faults.append(f"“{plain_name(file.name)}”: {error}")
    if faults:
        raise ValidationError({"file": faults})
    return prepared


@transaction.atomic
def store(*, actor: User | None, to: Owner, attachments: list[Attachment]) -> list[Attachment]:
    to = _lock_as_editor(actor, to)
    _require_live(to)
    held = (file for one in attachments for file in (one.original, one.preview, one.thumbnail))
    stored_files.keep([file for file in held if file])
    for one in attachments:
        one.project_id, one.created_at = project_id_of(to), timezone.now()
        one.specimen = to if isinstance(to, Specimen) else None
        one.series = to.series if isinstance(to, Specimen) else to if isinstance(to, Series) else None
        records.write(one, actor=actor)
        note_edit(one, "created", actor=actor, reason="")
    return attachments


@transaction.atomic
def update_attachment(
    *,
    actor: User | None,
    record: Attachment,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> Attachment:
    owner = _lock_as_editor(actor, record.owner)
    record = records.lock(record, expected_version)
    changed = records.assign(record, changes)
    if not changed:
        return record
    if fixed := changed - _CHANGEABLE:
        raise ValidationError(dict.fromkeys(fixed, "This cannot change. Attach the file anew instead."))
    if record.archived_at:
        raise records.Conflict("This attachment is archived. Restore it first.")
    _require_live(owner)
    records.write(record, actor=actor, reason=reason)
    note_edit(record, "changed", actor=actor, reason=reason)
    return record


@transaction.atomic
def archive_attachment(
    *,
    actor: User | None,
    record: Attachment,
    archived: bool = True,
    reason: str = "",
    expected_version: int | None = None,
) -> Attachment:
    owner = _lock_as_editor(actor, record.owner)
    record = records.lock(record, expected_version)
    if archived == (record.archived_at is not None):
        return record
    if not archived:
        _require_live(owner)
    record.archived_at = timezone.now() if archived else None
    records.write(record, actor=actor, reason=reason)
    note_edit(record, "archived" if archived else "restored", actor=actor, reason=reason)
    return record


def may_attach(user: User, owner: Owner) -> bool:
    return not owner.archived_at and has_role(user, project_id_of(owner), Role.EDITOR)


def shown_with(owner: Owner, *, archived: bool = False) -> QuerySet[Attachment]:
    """What its page shows: its own files, and for a series then those of its specimens."""
    found = owner.attachments.filter(archived_at__isnull=not archived).select_related("series", "specimen")
    if isinstance(owner, Project):
        return found.filter(series=None)
    if isinstance(owner, Series):
        # An archived series shows the specimens that were archived with it.
        found = found.filter(Q(specimen=None) | Q(specimen__archived_at=owner.archived_at))
    return found.order_by(F("specimen__created_at").asc(nulls_first=True), "specimen_id", "created_at", "id")


def plain_name(name: str) -> str:
    """Without its folders, and without the invisible signs that can disguise its ending."""
    letters = unicodedata.normalize("NFC", PureWindowsPath(f"./{name}").name)
    shown = "".join(letter if letter.isprintable() else " " for letter in letters)
    return shown.strip()[-255:] or "file"


def _read(file: NewFile) -> Attachment:
    if not file.content:
        raise ReadError("This file is empty.")
    attachment = Attachment(
        file_name=plain_name(file.name),
        caption=file.caption,
        external_id=file.external_id,
        original=OriginalFile.of(file.content),
        size=len(file.content),
        media_type=pictures.media_type(file.content),
    )
    if picture := pictures.draw(file.content, (PREVIEW_SIDE, THUMBNAIL_SIDE)):
        attachment.preview, attachment.thumbnail = map(OriginalFile.of, picture.drawings)
        attachment.width, attachment.height, attachment.remark = picture.width, picture.height, picture.remark
    elif attachment.media_type.startswith("image/"):
        attachment.remark = "Its kind of pixels cannot be drawn, so it is kept as a plain file."
    return attachment


def project_id_of(owner: Owner) -> UUID:
    return owner.pk if isinstance(owner, Project) else owner.project_id


def _lock_as_editor(actor: User | None, owner: Owner) -> Owner:
    """The owner as it is now: a series cannot move or be archived until the transaction ends."""
    if isinstance(owner, Specimen):
        records.lock(owner.series)
    owner = records.lock(owner)
    require_role(actor, project_id_of(owner), Role.EDITOR)
    return owner


def _require_live(owner: Owner) -> None:
    if owner.archived_at:
        kind = owner.route_name()
        raise ValidationError({kind: f"This {kind} is archived. Restore it first."})
