import pytest

from specimens.models import Specimen, TestRun


def created(api, route, **body):
    response = api.post(f"/api/v1/{route}/", body)
    assert response.status_code == 201, response.data
    assert api.get(response["Location"]).json() == response.json()
    return response.json()


@pytest.fixture
def specimen(api, project):
    series = created(api, "series", project=project.pk, name="Polished")
    return created(api, "specimens", series=series["id"], label="P1", ra=0.4, external_id="L-1")


def test_it_creates_edits_and_finds_a_run(api, specimen):
    run = created(api, "test-runs", specimen=specimen["id"], load=300, cycles=1e5, outcome="failure")
    assert (run["sequence"], run["load_unit"], run["project"]) == (1, "MPa", specimen["project"])
    changed = api.patch(f"/api/v1/test-runs/{run['id']}/", {"cycles": 2e5, "reason": "typo"}).json()
    assert (changed["cycles"], changed["version"]) == (2e5, 2)
    found = api.get("/api/v1/test-runs/?search=polished p1").json()
    assert found == {"count": 1, "next": None, "previous": None, "results": [changed]}
    assert api.get("/api/v1/test-runs/?search=turned").json()["count"] == 0


def test_what_was_read_can_be_put_back(api, specimen):
    response = api.put(f"/api/v1/specimens/{specimen['id']}/", {**specimen, "rz": 3})
    assert (response.status_code, response.json()["rz"]) == (200, 3)


@pytest.mark.parametrize("field", ["load", "cycles"])
@pytest.mark.parametrize("value", [0, -1, "NaN", "Infinity", 1e300, True, None, "many"])
def test_it_rejects_a_number_that_is_no_measurement(api, specimen, field, value):
    body = {"specimen": specimen["id"], "load": 300, "cycles": 1e5, "outcome": "failure", field: value}
    error = api.post("/api/v1/test-runs/", body).json()["error"]
    assert (error["code"], error["details"][0]["field"]) == ("invalid", field)
    assert not TestRun.objects.exists()


def test_it_rejects_a_misspelt_field(api, specimen):
    error = api.patch(f"/api/v1/specimens/{specimen['id']}/", {"Ra": 3}).json()["error"]
    assert error["details"] == [{"field": "Ra", "message": "There is no such field."}]


def test_it_rejects_a_label_twice_in_a_series(api, specimen):
    response = api.post("/api/v1/specimens/", {"series": specimen["series"], "label": "P1"})
    assert "already has a specimen with this label" in response.json()["error"]["message"]


def test_delete_archives_and_restore_brings_back(api, specimen):
    url = f"/api/v1/series/{specimen['series']}/"
    assert api.delete(url).status_code == 204
    assert api.get("/api/v1/specimens/").json()["count"] == 0
    assert api.get("/api/v1/specimens/?archived=true").json()["count"] == Specimen.objects.count() == 1
    assert api.patch(url, {"name": "x"}).json()["error"]["code"] == "conflict"
    assert api.post(f"{url}restore/").json()["archived_at"] is None
    assert api.get("/api/v1/specimens/").json()["count"] == 1


def test_errors_have_one_shape(api, client):
    responses = {
        "not_authenticated": client.get("/api/v1/series/"),
        "authentication_failed": client.get("/api/v1/series/", HTTP_AUTHORIZATION="Bearer stn_wrong"),
        "not_found": api.get("/api/v1/series"),
        "parse_error": api.post("/api/v1/projects/", '{"name": NaN}', content_type="application/json"),
        "method_not_allowed": api.delete("/api/v1/models/basquin/"),
        "invalid": api.get("/api/v1/series/?project=7"),
    }
    for code, response in responses.items():
        error = response.json()["error"]
        assert (error["code"], sorted(error)) == (code, ["code", "details", "message"])
