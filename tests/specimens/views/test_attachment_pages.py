import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.models import Lab, User
from specimens.models import Attachment
from specimens.services.attachments import NewFile, attach, attach_all
from tests.specimens.pictures import PNG, flag, opened, saved, specimen_of

pytestmark = pytest.mark.django_db
SCRIPT = "<script>alert(1)</script>"


@pytest.fixture
def specimen(project):
    return specimen_of(project, simulated=True)


def send(pages, owner, files, **fields):
    uploads = [SimpleUploadedFile(name, content, "image/png") for name, content in files]
    address = reverse(f"{owner.route_name()}-attach", args=[owner.pk])
    return pages.post(address, {"file": uploads, **fields}, follow=True)


def files_card(pages, owner, query=""):
    text = pages.get(f"{owner.get_absolute_url()}?tab=files{query}").text
    return text.partition('id="files"')[2].partition("</section>")[0]


def test_a_specimens_files_show_on_its_page_and_labelled_on_its_series(pages, specimen):
    answer = send(pages, specimen, [("origin.png", PNG), ("<b>log.txt", b"x")], caption=SCRIPT)
    assert "Attached 2 files." in answer.text
    picture = Attachment.objects.pictures().get()
    for owner in (specimen, specimen.series):
        card = files_card(pages, owner)
        assert card.count("<img") == 1
        assert reverse("attachment-thumbnail", args=[picture.pk]) in card
        assert card.count(">simulated<") == 2
        assert "&lt;b&gt;log.txt" in card
        assert SCRIPT not in card
        assert (">A1</a>" in card) == (owner != specimen)
    assert "origin.png" not in files_card(pages, specimen.project)
    larger = pages.get(picture.get_absolute_url()).text
    assert all(part in larger for part in ("60 × 40", ">simulated<", 'rel="next"', "&lt;script&gt;"))
    assert SCRIPT not in larger


def test_a_refusal_names_the_file_and_keeps_the_caption(pages, project):
    answer = send(pages, project, [("good.txt", b"x"), ("empty.txt", b"")], caption="Typed with care")
    assert all(part in answer.text for part in ("“empty.txt”: This file is empty.", "Typed with care"))
    assert "Choose one file or more." in send(pages, project, []).text
    too_many = send(pages, project, [("a", b"x")] * 101)
    assert (too_many.status_code, "20 files" in too_many.text) == (413, True)
    assert not Attachment.objects.exists()


def test_the_form_states_the_limits_and_a_viewer_has_none(browser_of, manager, viewer, project):
    card = files_card(browser_of(manager), project)
    assert all(limit in card for limit in ("20 files", "50 MB", "70 megapixels"))
    assert files_card(browser_of(viewer), project) == ""
    file = attach(actor=manager, to=project, file_name="order.pdf", content=b"%PDF-")
    assert "<form" not in files_card(browser_of(viewer), project)
    assert "Archive…" not in browser_of(viewer).get(file.get_absolute_url()).text


def test_an_archived_file_leaves_the_grid_and_can_be_found_and_restored(pages, manager, project):
    file = attach(actor=manager, to=project, file_name="order.pdf", content=b"%PDF-")
    archive = reverse("attachment-archive", args=[file.pk])
    pages.post(archive, {"reason": "Wrong order"})
    assert "order.pdf" not in files_card(pages, project)
    assert "Archived (1)" in files_card(pages, project)
    assert "order.pdf" in files_card(pages, project, "&files=archived")
    pages.post(archive, {"restore": ""})
    assert "order.pdf" in files_card(pages, project)


def test_markup_is_only_ever_a_download(pages, manager, project):
    file = attach(actor=manager, to=project, file_name='Prüfung";\r\nX: y.svg', content=SCRIPT.encode())
    answer = pages.get(reverse("attachment-original", args=[file.pk]))
    assert answer.content == SCRIPT.encode()
    assert answer["Content-Type"] == "application/octet-stream"
    assert answer["Content-Disposition"] == "attachment; filename*=utf-8''Pr%C3%BCfung__%20%20X_%20y.svg"
    assert answer["X-Content-Type-Options"] == "nosniff"
    assert answer["Content-Security-Policy"].startswith("sandbox; default-src 'none'")
    assert pages.get(reverse("attachment-preview", args=[file.pk])).status_code == 404


def test_a_cached_thumbnail_is_confirmed_only_while_access_lasts(browser_of, manager, viewer, project):
    file = attach(actor=manager, to=project, file_name="a.png", content=PNG)
    pages, address = browser_of(viewer), reverse("attachment-thumbnail", args=[file.pk])
    first = pages.get(address)
    assert (first["Content-Type"], first["Cache-Control"]) == ("image/png", "private, no-cache")
    with CaptureQueriesContext(connection) as queries:
        assert pages.get(address, headers={"If-None-Match": first["ETag"]}).status_code == 304
    assert "originalfile" not in str(queries.captured_queries)
    project.memberships.filter(user=viewer).delete()
    assert pages.get(address, headers={"If-None-Match": first["ETag"]}).status_code == 404


def test_a_grid_is_paged_and_reads_no_bytes_and_no_more_for_more_files(pages, manager, specimen):
    def queries():
        with CaptureQueriesContext(connection) as made:
            files_card(pages, specimen.series)
        assert "originalfile" not in str(made.captured_queries)
        return len(made)

    attach(actor=manager, to=specimen, file_name="first", content=b"x")
    few = queries()
    for _ in range(3):
        attach_all(actor=manager, to=specimen, files=[NewFile("more", b"x")] * 16)
    assert queries() == few
    assert files_card(pages, specimen.series, "&files_page=2").count("<li>") == 1


def test_an_administrator_sets_and_removes_the_logo(browser_of, manager):
    def upload(content):
        return pages.post(reverse("logo-change"), {"file": SimpleUploadedFile("a.png", content)}, follow=True)

    pages = browser_of(manager)
    assert upload(PNG).status_code == 403
    pages = browser_of(User.objects.create_superuser("administrator"))
    assert reverse("logo") in upload(saved(flag((2000, 500)).convert("CMYK"), "JPEG")).text
    assert "Export this one as PNG." in upload(b"<svg/>").text
    pages.post(reverse("lab"), {"name": "Fatigue lab"})
    logo = opened(pages.get(reverse("logo")).content)
    assert (logo.format, logo.mode, logo.size) == ("PNG", "RGB", (1000, 250))
    pages.post(reverse("logo-change"), {"remove": ""})
    assert (Lab.current().name, Lab.current().logo) == ("Fatigue lab", None)
