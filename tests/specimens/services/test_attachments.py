import hashlib

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.access import visible
from accounts.records import Conflict
from accounts.services import create_project
from analyses.services.moving import move_series
from specimens.models import Attachment, OriginalFile
from specimens.services import archive_record, attachments
from specimens.services.attachments import NewFile, archive_attachment, attach, attach_all, update_attachment
from specimens.services.history import changes_of
from tests.specimens.pictures import PNG, flag, opened, saved, specimen_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def specimen(project):
    return specimen_of(project)


def note(actor, to, content=b"A note"):
    return attach(actor=actor, to=to, file_name="note.txt", content=content)


def test_a_picture_is_known_by_its_content_and_gets_two_drawings(manager, specimen):
    content = saved(flag((2400, 1200)), "JPEG")
    attach(actor=manager, to=specimen, file_name=r"C:\photos\A1.txt", content=content, caption="Origin")
    attach(actor=manager, to=specimen, file_name="not really.png", content=b"<svg/>")
    picture = Attachment.objects.pictures().get()
    assert (picture.file_name, picture.media_type, picture.size) == ("A1.txt", "image/jpeg", len(content))
    assert (picture.project, picture.series) == (specimen.project, specimen.series)
    assert (picture.original_id, picture.original.content) == (hashlib.sha256(content).hexdigest(), content)
    assert opened(picture.preview.content).size == (1600, 800)
    assert opened(picture.thumbnail.content).size == (400, 200)
    archive_record(actor=manager, record=specimen)
    assert not Attachment.objects.pictures()


def test_several_files_are_stored_all_or_not_at_all_and_each_fault_is_named(manager, project):
    files = [NewFile("good.txt", b"x"), NewFile("cut.png", PNG[:70]), NewFile("empty.txt", b"")]
    with pytest.raises(ValidationError) as refusal:
        attach_all(actor=manager, to=project, files=files)
    assert [one.split(":")[0] for one in refusal.value.messages] == ["“cut.png”", "“empty.txt”"]
    with pytest.raises(ValidationError, match="external id"):
        attach_all(actor=manager, to=project, files=[NewFile("a", b"x", external_id="same")] * 2)
    assert not Attachment.objects.exists()
    assert not OriginalFile.objects.exists()


def test_the_limits_on_count_and_size(manager, project, monkeypatch):
    monkeypatch.setattr(attachments, "MAX_BYTES", 20)
    assert len(attach_all(actor=manager, to=project, files=[NewFile("a", b"x")] * 20)) == 20
    with pytest.raises(ValidationError, match="These are 21 files"):
        attach_all(actor=manager, to=project, files=[NewFile("a", b"x")] * 21)
    with pytest.raises(ValidationError, match="At most 50 MB"):
        attach_all(actor=manager, to=project, files=[NewFile("a", b"x" * 11)] * 2)


@pytest.mark.parametrize(
    ("given", "kept"),
    [("../../a.txt", "a.txt"), ("A1\u202egpj.exe", "A1 gpj.exe"), ("a\r\n\0b", "a   b"), ("", "file")],
)
def test_a_name_loses_its_folders_and_invisible_signs(given, kept):
    assert attachments.plain_name(given) == kept


def test_files_and_the_right_to_change_them_move_with_their_series(manager, editor, specimen):
    file, stays = note(editor, specimen), note(editor, specimen.project)
    other = create_project(actor=manager, fields={"name": "Other"})
    move_series(actor=manager, series=specimen.series, project=other)
    assert list(visible(editor, Attachment)) == [stays]
    with pytest.raises(PermissionDenied):  # With the records as they were read before the move.
        note(editor, specimen)
    with pytest.raises(PermissionDenied):
        update_attachment(actor=editor, record=file, changes={"caption": "Mine"})
    assert note(manager, specimen).project == other


def test_the_files_of_an_archived_series_rest_and_come_back_with_it(manager, specimen):
    kept, dropped = note(manager, specimen), note(manager, specimen)
    archive_attachment(actor=manager, record=dropped)
    with pytest.raises(Conflict, match="Restore it first"):
        update_attachment(actor=manager, record=dropped, changes={"caption": "New"})
    series = archive_record(actor=manager, record=specimen.series)
    assert not Attachment.objects.live()
    assert list(attachments.shown_with(series)) == [kept]
    for change in (
        lambda: note(manager, specimen),
        lambda: update_attachment(actor=manager, record=kept, changes={"caption": "New"}),
        lambda: archive_attachment(actor=manager, record=dropped, archived=False),
    ):
        with pytest.raises(ValidationError, match="This specimen is archived"):
            change()
    archive_record(actor=manager, record=series, archived=False)
    assert list(Attachment.objects.live()) == [kept]


def test_only_the_caption_and_external_id_change_and_the_history_has_it(manager, project):
    file = note(manager, project)
    with pytest.raises(ValidationError, match="cannot change"):
        update_attachment(actor=manager, record=file, changes={"file_name": "other"})
    update_attachment(actor=manager, record=file, changes={"caption": "Drawing"}, reason="Forgotten")
    newest = changes_of(file)[0]
    assert (newest.who, newest.why, newest.fields[0]["after"]) == ("manager", "Forgotten", "Drawing")
