import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.services.uploads import imports
from specimens.importing import with_answer
from specimens.importing.limits import MAX_BYTES
from specimens.models import Import, OriginalFile, TestRun


@pytest.fixture
def upload(api, project):
    def send(content, **more):
        body = {"project": project.pk, "file": SimpleUploadedFile("results.csv", content), **more}
        return api.post("/api/v1/imports/", body, format="multipart")

    return send


def test_a_dry_run_counts_and_stores_nothing(upload, tidy):
    response = upload(tidy, dry_run=True)
    (series,) = response.json()["series"]
    assert (response.status_code, series["failures"], series["runouts"]) == (200, 10, 2)
    assert [column["role"] for column in response.json()["columns"]] == [
        "specimen",
        "load",
        "cycles",
        "outcome",
    ]
    assert not OriginalFile.objects.exists()


def test_a_question_is_answered_by_a_mapping_that_can_be_saved(upload, api, project, tidy, work):
    file = tidy.replace(b"runout", b"qq")
    (refusal,) = upload(file).json()["error"]["details"]
    dry = upload(file, dry_run=True).json()
    assert (refusal["key"], refusal["choices"]) == (dry["problems"][0]["key"], dry["problems"][0]["choices"])
    mapping = with_answer({}, refusal["key"], "runout")
    body = {"project": project.pk, "name": "Rig 2", "fingerprint": dry["fingerprint"]}
    assert api.post("/api/v1/saved-mappings/", {**body, "mapping": {"colums": {}}}).status_code == 400
    saved = api.post("/api/v1/saved-mappings/", {**body, "mapping": {**mapping, "header_row": 1}}).json()
    assert saved["mapping"] == mapping
    assert upload(file, dry_run=True).json()["saved_mappings"] == [saved["id"]]
    upload(file, saved_mapping=saved["id"], mapping=json.dumps({"units": {"cycles": "kcycles"}}))
    work()
    assert [run.cycles for run in TestRun.objects.filter(outcome="runout")] == [2e9, 2e9]


def test_the_same_file_is_refused_until_it_is_allowed_or_undone(upload, api, tidy, work):
    first = upload(tidy).json()["id"]
    refused = upload(tidy)
    error = refused.json()["error"]
    assert (refused.status_code, error["code"], error["details"][0]["import"]) == (
        409,
        "duplicate_file",
        first,
    )
    assert api.post(f"/api/v1/imports/{first}/undo/").status_code == 409
    work()
    assert api.post(f"/api/v1/imports/{first}/undo/").json()["undone_at"]
    assert upload(tidy).status_code == upload(tidy, allow_duplicate=True).status_code == 202


def test_files_are_served_whatever_is_accepted(api, api_of, outsider, series, tidy):
    original, export = (
        f"/api/v1/imports/{series.source_import_id}/original/",
        f"/api/v1/series/{series.pk}/export",
    )
    assert api.get(original, HTTP_ACCEPT="application/octet-stream").content == tidy
    assert len(api.get(f"{export}/csv/", HTTP_ACCEPT="text/csv").content.splitlines()) == 13
    assert api.get(f"{export}/pdf/").status_code == 404
    assert (
        api_of(outsider).get(original).status_code
        == api_of(outsider).get(f"{export}/csv/").status_code
        == 404
    )


def test_an_oversized_upload_is_refused_by_its_length(api, upload, tidy, monkeypatch):
    # The body is far shorter than declared, so reading it would fail.
    declared = api.post("/api/v1/imports/", {}, format="multipart", CONTENT_LENGTH=str(2 * MAX_BYTES))
    monkeypatch.setattr(imports, "MAX_BYTES", len(tidy) - 1)
    for response in (declared, upload(tidy)):
        assert (response.status_code, response.json()["error"]["code"]) == (413, "file_too_large")
    assert not Import.objects.exists()
