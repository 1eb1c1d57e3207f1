import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from api import rate_limit, waiting
from api.size_limit import MAX_JSON_BYTES


def test_a_read_only_token_reads_and_predicts(api_of, manager, series):
    api, analysis = api_of(manager, read_only=True), series.analyses.get()
    assert api.post(f"/api/v1/analyses/{analysis.pk}/predict/", {"load": 300}).status_code == 200
    assert api.post("/api/v1/presets/unknown/evaluate/", {"inputs": {}}).status_code == 404
    assert api.get("/api/v1/changes/").status_code == 200
    paths = api.get("/api/v1/schema/?format=json").json()["paths"]
    for path, operations in paths.items():
        for method in operations.keys() - {"get"}:
            if not path.endswith(("predict/", "evaluate/", "calculate/")):
                response = api.generic(method, path.replace("{id}", str(series.pk)))
                assert response.json()["error"]["message"] == "This token is read-only.", (method, path)


def test_the_rate_is_counted_for_each_token(api, api_of, manager, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 2
    monkeypatch.setattr(rate_limit, "_windows", {})
    answers = []
    for second in (0, 10, 20, 60):
        monkeypatch.setattr(rate_limit, "monotonic", lambda second=second: second)
        answers.append(api.get("/api/v1/projects/"))
        assert api_of(manager).get("/api/v1/projects/").status_code == 200
    assert [one.status_code for one in answers] == [200, 200, 429, 200]
    assert (answers[2]["Retry-After"], answers[2].json()["error"]["code"]) == ("40", "throttled")


@pytest.mark.parametrize(("extra", "status"), [(0, 201), (1, 413)])
def test_the_size_of_a_body(api, extra, status):
    body = '{"name": "A"}'.ljust(MAX_JSON_BYTES + extra)
    assert api.post("/api/v1/projects/", body, content_type="application/json").status_code == status


@pytest.mark.parametrize(
    "value",
    [
        r'"\u0000"',
        r'"\ud800"',
        r'{"\udfff": 1}',
        "1e999",
        "9" * 400,
        "9" * 5000,
        "NaN",
        "[" * 50 + "]" * 50,
        "[" * 50_000,
    ],
    ids=range(9),
)
def test_what_cannot_be_stored_is_refused(api, series, tidy, value):
    for route, body in (
        ("specimens", f'{{"series": "{series.pk}", "label": "Z", "extra": {{"a": {value}}}}}'),
        ("analyses", f'{{"series": "{series.pk}", "options": {{"kept_aside": {value}}}}}'),
    ):
        assert api.post(f"/api/v1/{route}/", body, content_type="application/json").status_code == 400
    form = {
        "project": series.project_id,
        "file": SimpleUploadedFile("a.csv", tidy),
        "mapping": f'{{"sheet": {value}}}',
    }
    assert api.post("/api/v1/imports/", form, format="multipart").json()["error"]["code"] == "invalid"


def test_a_nul_in_a_query_is_refused(api):
    assert api.get("/api/v1/series/?search=%00").status_code == 400


def test_a_wait_ends_with_the_work_or_at_its_cap(api, series, work, monkeypatch):
    def ask(seconds):
        return api.post(
            "/api/v1/analyses/",
            {"series": [series.pk]},
            headers={"Prefer": f"wait={seconds}", "Idempotency-Key": "k"},
        )

    monkeypatch.setattr(waiting, "MAX_SECONDS", 1)
    late = ask("9" * 30)
    assert (late.status_code, late["Preference-Applied"], late.json()["result"]) == (202, "wait=1", None)
    work()
    ready = ask(1)
    assert (ready.status_code, ready["Location"], ready.json()["result"]["failures"]) == (
        201,
        late["Location"],
        10,
    )
    assert "Preference-Applied" not in ask("soon")
