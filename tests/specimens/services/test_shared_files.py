"""Attachments among the other records: in the table of bytes, and in the activity feed."""

from datetime import timedelta

import pytest
from django.utils import timezone

from analyses.services.uploads import imports
from analyses.services.uploads.import_job import IMPORT_JOB
from specimens.models import Import, OriginalFile, Step
from specimens.services.activity import activity
from specimens.services.attachments import NewFile, archive_attachment, attach, attach_all, update_attachment
from tests.specimens.pictures import specimen_of

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("by_hand", [True, False])
def test_a_dropped_draft_leaves_the_bytes_that_an_attachment_holds(manager, project, tidy, by_hand):
    file = attach(actor=manager, to=project, file_name="results.csv", content=tidy)
    for content in (tidy, tidy + b"\n"):
        upload = imports.prepare_import(actor=manager, project=project, file_name="a.csv", content=content)
        draft = imports.save_draft(upload=upload)
        if by_hand:
            imports.discard_draft(actor=manager, draft=draft)
    Import.objects.update(updated_at=timezone.now() - timedelta(days=365))
    IMPORT_JOB.tidy()
    assert not Import.objects.exists()
    assert OriginalFile.objects.get().pk == file.original_id


def test_the_feed_tells_of_files(manager, project):
    specimen = specimen_of(project)
    first, _ = attach_all(actor=manager, to=specimen, files=[NewFile("a.txt", b"a"), NewFile("b.txt", b"b")])
    update_attachment(actor=manager, record=first, changes={"caption": "Log"})
    archive_attachment(actor=manager, record=first, reason="Wrong specimen")
    Step.objects.filter(series=None).delete()  # The project's own making, a moment ago.
    attach_all(actor=manager, to=project, files=[NewFile("order.txt", b"c"), NewFile("offer.txt", b"d")])
    entries = activity(manager, project=project).entries[:4]
    assert [str(one) for one in entries] == [
        "manager attached 2 files",
        "manager archived 1 file in Batch",
        "manager changed 1 file in Batch",
        "manager attached 2 files in Batch",
    ]
    assert [(one.name, one.text) for one in entries[3].items] == [
        ("a.txt", "specimen A1"),
        ("b.txt", "specimen A1"),
    ]
