"""What a request states is used, refused, or named as ignored."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from specimens.models import TestRun

pytestmark = pytest.mark.one_database

KSI = 6.894757


@pytest.fixture
def run(api, series):
    return api.get(f"/api/v1/test-runs/{TestRun.objects.get(cycles=21000).pk}/").json()


def patch(api, run, **body):
    return api.patch(f"/api/v1/test-runs/{run['id']}/", body)


def ignored(response):
    assert response.status_code < 300
    names = [one["field"] for one in response.json().get("ignored", [])]
    assert response.get("Striation-Ignored", "") == ", ".join(names)
    return names


def test_a_stated_unit_is_converted_on_every_route(api, run, project):
    body = {"load": 60, "load_unit": "ksi", "cycles": 1e5, "outcome": "failure"}
    new = {**body, "specimen": run["specimen"], "external_id": "R"}
    assert patch(api, run, **body).json()["load_unit"] == "MPa"
    api.post("/api/v1/test-runs/", new)
    assert api.post("/api/v1/test-runs/bulk/", [new]).json()["results"][0]["effect"] == "unchanged"
    bare = {name: value for name, value in body.items() if name != "load_unit"}
    specimen = {"external_id": "S", "label": "1", "runs": [{**bare, "external_id": "R2"}]}
    series = {
        "project": project.pk,
        "external_id": "L",
        "name": "Lot",
        "load_unit": "ksi",
        "specimens": [specimen],
    }
    api.post("/api/v1/series/submit/", series)
    assert list(TestRun.objects.filter(cycles=1e5).values_list("load", flat=True)) == pytest.approx(
        [60 * KSI] * 3
    )


def test_blocks_and_a_stated_quantity_are_converted(api, run):
    assert patch(api, run, load=500, load_quantity="stress_range").json()["load"] == 250
    blocks = patch(
        api,
        run,
        load=None,
        blocks=[{"load": 0.4, "cycles": 100}, {"load": 0.3, "cycles": None}],
        load_unit="GPa",
    ).json()["blocks"]
    assert [block["load"] for block in blocks] == [400, 300]


@pytest.mark.parametrize(
    "body",
    [
        {"load": 60, "load_unit": "kN"},
        {"load": 60, "load_unit": "furlongs"},
        {"load_unit": "ksi"},
        {"load": 60, "load_quantity": "stress_maximum"},
        {"load": 60, "load_quantity": "big"},
    ],
)
def test_what_cannot_be_converted_is_refused(api, run, body):
    response = patch(api, run, **body)
    assert (response.status_code, response.json()["error"]["details"][0]["field"]) == (400, list(body)[-1])
    assert TestRun.objects.get(pk=run["id"]).load == 400


def test_a_series_keeps_its_own_unit(api, series):
    address = f"/api/v1/series/{series.pk}/"
    assert api.patch(address, {"load_unit": "ksi"}).status_code == 400
    assert (
        api.put(address, {**api.get(address).json(), "load_quantity": "force_range"}).json()["load_unit"]
        == "kN"
    )


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("seris=1", "Did you mean series?"),
        ("updated_since=2026-01-01", "use changes/"),
        ("series=", "empty"),
        ("outcome=runout&outcome=failure", "only the last"),
        ("page_size=5000", "1000 is used"),
    ],
)
def test_a_parameter_with_no_effect_is_named(api, series, query, advice):
    response = api.get(f"/api/v1/test-runs/?{query}")
    assert ignored(response) == [query.partition("=")[0]]
    assert advice in response.json()["ignored"][0]["message"]
    assert response.json()["count"] >= 10


def test_every_parameter_in_the_schema_is_known_to_its_route(api, series):
    paths = api.get("/api/v1/schema/?format=json").json()["paths"]
    for path in (path for path in paths if "{" not in path and "get" in paths[path]):
        names = [one["name"] for one in paths[path]["get"].get("parameters", ()) if one["in"] == "query"]
        answer = api.get(path, dict.fromkeys(names, "")).json()
        assert not [one for one in answer.get("ignored", ()) if "no such parameter" in one["message"]]


def test_a_stale_version_is_named_and_a_record_sent_back_is_not(api, run):
    address = f"/api/v1/test-runs/{run['id']}/"
    assert ignored(api.put(address, {**run, "cycles": 22000})) == []
    stale = patch(api, run, version=run["version"], cycles=23000)
    assert (ignored(stale), stale.json()["cycles"]) == (["version"], 23000)
    assert ignored(api.put(address, stale.json())) == []


def test_an_answer_with_no_body_names_it_in_a_header(api, run):
    response = api.delete(f"/api/v1/test-runs/{run['id']}/?force=1", {"reason": "A typo"})
    assert (response.status_code, response["Striation-Ignored"]) == (204, "force, body")


def test_a_replayed_answer_names_the_same(api):
    for _ in range(2):
        response = api.post("/api/v1/projects/", {"name": "P", "version": 9}, HTTP_IDEMPOTENCY_KEY="k")
        assert ignored(response) == ["version"]


def test_a_dry_run_has_the_warnings_of_the_preview(api, pages, project, series, tidy):
    def body():
        return {
            "project": project.pk,
            "file": SimpleUploadedFile("b.csv", tidy.replace(b"A3,400", b"A3,4000")),
        }

    dry = api.post("/api/v1/imports/", {**body(), "dry_run": True}, format="multipart").json()["warnings"]
    assert dry == pages.post("/imports/new/", body(), follow=True).context["warnings"]
    assert any("Specimen A3 has a load of 4" in warning for warning in dry)
