import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from specimens.models import Attachment
from specimens.services import archive_record
from tests.specimens.pictures import PNG, opened, specimen_of

URL = "/api/v1/attachments/"


@pytest.fixture
def specimen(project):
    return specimen_of(project)


def post(api, content=b"A note", name="note.txt", headers=None, **fields):
    data = {"file": SimpleUploadedFile(name, content, "text/html"), **fields}
    return api.post(URL, data, format="multipart", headers=headers)


def test_a_picture_from_upload_to_archive(api, specimen):
    answer = post(api, PNG, "A1.html", specimen=specimen.pk, caption="Origin")
    made, address = answer.json(), answer["Location"]
    assert answer.status_code == 201
    assert (made["media_type"], made["is_picture"], made["width"]) == ("image/png", True, 60)
    assert (made["series"], made["sha256"]) == (str(specimen.series_id), hashlib.sha256(PNG).hexdigest())
    assert api.get(f"{address}original/").content == PNG
    assert opened(api.get(f"{address}thumbnail/", headers={"Accept": "image/*"}).content).size == (60, 40)
    guard = {"If-Match": answer["ETag"]}
    assert api.patch(address, {"caption": "Pore"}, headers=guard).json()["caption"] == "Pore"
    assert api.delete(address, headers=guard).status_code == 412
    assert api.put(address, api.get(address).json()).json()["version"] == 2
    assert api.delete(address).status_code == 204
    assert api.get(URL).json()["count"] == 0
    assert api.post(f"{address}restore/").json()["archived_at"] is None


def test_the_filters(api, manager, specimen):
    def names(**query):
        return "".join(one["file_name"] for one in api.get(URL, query).json()["results"])

    post(api, name="p", project=specimen.project_id, caption="The order")
    post(api, name="s", series=specimen.series_id, external_id="7")
    post(api, PNG, "x", specimen=specimen.pk, project=specimen.project_id)
    assert (names(project=specimen.project_id), names(series=specimen.series_id)) == ("psx", "sx")
    assert (names(specimen=specimen.pk), names(search="order"), names(external_id="7")) == ("x", "p", "s")
    assert [names(attached_to=kind) for kind in ("project", "series", "specimen")] == ["p", "s", "x"]
    assert (names(is_picture="true"), names(is_picture="false")) == ("x", "ps")
    assert api.get(URL, {"is_picture": "maybe"}).status_code == 400
    archive_record(actor=manager, record=specimen)
    assert (names(), names(archived="any")) == ("ps", "psx")


def test_a_retry_stores_nothing_twice(api, specimen):
    first = post(api, specimen=specimen.pk, external_id="F1")
    again = post(api, specimen=specimen.pk, external_id="F1", caption="Later")
    assert (again.status_code, again.json()["id"], again.json()["caption"]) == (
        200,
        first.json()["id"],
        "Later",
    )
    assert post(api, b"Other", specimen=specimen.pk, external_id="F1").status_code == 409
    assert post(api, series=specimen.series_id, external_id="F1").status_code == 409
    key = {"Idempotency-Key": "once"}
    keyed = [post(api, specimen=specimen.pk, headers=key).json() for _ in range(2)]
    assert keyed[0] == keyed[1]
    assert post(api, b"Other", specimen=specimen.pk, headers=key).status_code == 422
    assert Attachment.objects.count() == 2


def test_it_refuses_what_is_unclear_or_too_large(api, specimen, monkeypatch):
    def refusal(answer):
        return answer.status_code, answer.json()["error"]["message"]

    assert refusal(post(api)) == (400, "Name the project, series or specimen to attach the file to.")
    elsewhere = specimen_of(specimen.project, name="Other").series_id
    assert "not in this series" in refusal(post(api, specimen=specimen.pk, series=elsewhere))[1]
    two = [SimpleUploadedFile(name, b"x") for name in "ab"]
    assert "one file in each" in refusal(post(api, specimen=specimen.pk, file=two))[1]
    declared = api.post(URL, b"", content_type="multipart/form-data", CONTENT_LENGTH=str(2**30))
    monkeypatch.setattr("api.views.campaigns.attachments.MAX_BYTES", 3)
    for answer in (declared, post(api, specimen=specimen.pk)):
        assert (answer.status_code, answer.json()["error"]["code"]) == (413, "file_too_large")
        assert refusal(answer)[1].startswith("At most 50 MB")
    assert not Attachment.objects.exists()
