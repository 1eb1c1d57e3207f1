import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from analyses.models import Analysis
from api.idempotency import KEPT_FOR
from api.models import StoredAnswer
from specimens.models import Import, LoadHistory, Material, Series, Specimen, TestRun


def post(api, route, body, key=None, **more):
    return api.post(f"/api/v1/{route}/", body, headers={"Idempotency-Key": key} if key else {}, **more)


def upload(api, route, content, key=None, **fields):
    return post(api, route, {"file": SimpleUploadedFile("a.csv", content), **fields}, key, format="multipart")


def faults(response):
    assert response.status_code == 400, response.content
    return [detail.get("field") for detail in response.json()["error"]["details"]]


@pytest.fixture
def submission(project, tidy):
    specimens = []
    for label, load, cycles, outcome in (line.split(",") for line in tidy.decode().split()[1:]):
        run = {"external_id": label, "load": load, "cycles": cycles, "outcome": outcome}
        specimens.append({"external_id": label, "label": label, "runs": [run]})
    return {"project": project.pk, "external_id": "LOT", "name": "Polished", "specimens": specimens}


@pytest.mark.parametrize("route", ["projects", "materials", "series", "saved-mappings"])
def test_an_external_id_updates_and_never_doubles(api, project, route):
    body = {"external_id": "X", "name": "First"}
    if route in ("series", "saved-mappings"):
        body["project"] = project.pk
    if route == "saved-mappings":
        body |= {"fingerprint": "f", "mapping": {"decimal_marks": {"load": ","}, "sheet": None}}
    answers = [post(api, route, {**body, "name": name}) for name in ("First", "First", "Second")]
    assert [(one.status_code, one["ETag"]) for one in answers] == [(201, '"1"'), (200, '"1"'), (200, '"2"')]
    (address,) = {one["Location"] for one in answers}

    api.delete(address)
    assert post(api, route, {**body, "name": "Second"}).json()["archived_at"]
    assert post(api, route, {**body, "name": "Third"}).status_code == 409
    assert api.get(address).json()["name"] == "Second"


def test_an_external_id_gives_no_way_into_a_project(api, api_of, viewer, outsider, project):
    post(api, "projects", {"external_id": "X", "name": "Secret"})
    refused = post(api_of(outsider), "projects", {"external_id": "X", "name": "Mine"})
    assert refused.status_code == 400
    assert b"Secret" not in refused.content
    body = {"project": project.pk, "external_id": "X", "name": "A"}
    post(api, "series", body)
    assert post(api_of(viewer), "series", body).status_code == 403


def test_files_and_analyses_come_back_or_are_refused(api, project, series, tidy):
    named = {"project": project.pk, "external_id": "X"}
    for route, content, new in (
        ("imports", tidy + b"B,300,9e4,failure\n", 202),
        ("load-histories", b"stress\n1\n5\n2\n7\n", 201),
    ):
        sent = [content, content, content.replace(b"5", b"6")]
        assert [upload(api, route, one, **named).status_code for one in sent] == [new, 200, 409]
    assert Import.objects.filter(external_id="X").count() == LoadHistory.objects.count() == 1

    runs = list(TestRun.objects.values_list("pk", flat=True))
    before = Analysis.objects.count()
    for order in ({"series": [series.pk], "external_id": "A"}, {"runs": runs[:9], "external_id": "B"}):
        sent = [order, order, {**order, "options": {"survival": 0.99}}]
        assert [post(api, "analyses", one).status_code for one in sent] == [202, 200, 409]
    assert Analysis.objects.count() == before + 2


def test_a_key_replays_for_its_user_and_request_until_it_expires(api, api_of, editor):
    assert post(api, "materials", {"name": ""}, "k").status_code == 400
    first, again = (post(api, "materials", {"name": "Steel"}, "k") for _ in range(2))
    assert (again.status_code, again.content, again["Location"]) == (201, first.content, first["Location"])
    assert again["Idempotent-Replayed"] == "true"
    assert post(api, "materials", {"name": "Brass"}, "k").status_code == 422
    assert post(api, "projects", {"name": "Steel"}, "k").status_code == 422
    assert faults(post(api, "materials", {"name": "Steel"}, "k" * 256)) == ["Idempotency-Key"]
    assert Material.objects.count() == 1

    post(api_of(editor), "materials", {"name": "Steel"}, "k")
    StoredAnswer.objects.update(created_at=timezone.now() - KEPT_FOR)
    post(api, "materials", {"name": "Steel"}, "k")
    assert Material.objects.count() == 3


def test_a_key_covers_the_bytes_of_an_upload(api, project, tidy):
    sent = [tidy, tidy, tidy.replace(b"21000", b"21001")]
    assert [upload(api, "imports", one, "k", project=project.pk).status_code for one in sent] == [
        202,
        202,
        422,
    ]
    assert bytes(Import.objects.get().original.content) == tidy


def test_work_is_not_kept_without_its_answer(api, project, monkeypatch):
    monkeypatch.setattr(StoredAnswer, "save", lambda *args, **kwargs: 1 / 0)
    assert post(api, "materials", {"name": "Steel"}, "k").status_code == 500
    assert not Material.objects.exists()


def test_bulk_is_all_or_nothing_with_errors_by_item(api, series):
    def send(*items):
        return post(api, "specimens/bulk", [{"series": series.pk, **item} for item in items])

    good = {"label": "B1", "external_id": "B1"}
    assert faults(send(good, {"label": "B2", "ra": -1}, {})) == ["1.ra", "2.label"]
    assert faults(send(good, {"label": "A1"}, {**good, "label": "B3"})) == ["1", "2.external_id"]
    assert "1000" in send(*[good] * 1001).json()["error"]["message"]
    assert Specimen.objects.count() == Specimen.history.count() == 12
    send(good)
    results = send({"label": "B2"}, {**good, "ra": 2, "reason": "Measured"}).json()["results"]
    assert [one["effect"] for one in results] == ["created", "updated"]
    newest = api.get(f"/api/v1/specimens/{results[1]['id']}/history/").json()["results"][0]
    assert (newest["who"], newest["why"]) == ("manager", "Measured")
    assert [(one["name"], one["before"], one["after"]) for one in newest["fields"]] == [("ra", None, 2)]


def test_a_series_in_one_call_is_fitted_once_for_each_state(api, submission):
    first, again = (post(api, "series/submit", submission) for _ in range(2))
    assert (first.status_code, again.status_code) == (201, 200)
    assert {one["effect"] for one in again.json()["runs"]} == {"unchanged"}
    assert again.json()["analysis"] == first.json()["analysis"]
    assert sorted(Analysis.objects.values_list("model", flat=True)) == ["basquin", "compare_models"]

    submission["specimens"][3]["runs"][0] |= {"excluded": True, "exclusion_reason": "Grip slipped"}
    changed = post(api, "series/submit", submission).json()
    assert [place for place, one in enumerate(changed["runs"]) if one["effect"] == "updated"] == [3]
    assert sum(Analysis.objects.get(pk=changed["analysis"]).inputs["runs"]["excluded"]) == 1
    assert (Analysis.objects.count(), TestRun.objects.count()) == (3, 12)


def test_a_faulty_run_leaves_nothing_of_its_series(api, submission):
    del submission["specimens"][2]["runs"][0]["load"]
    submission["specimens"][5]["label"] = "A1"
    assert faults(post(api, "series/submit", submission)) == ["specimens.2.runs.0.load", "specimens.5"]
    assert not Series.objects.exists()


def test_if_match_guards_every_change(api, series):
    address = f"/api/v1/series/{series.pk}/"
    stale = {"If-Match": api.get(address)["ETag"]}
    fresh = {"If-Match": api.patch(address, {"name": "Mine"}, headers=stale)["ETag"]}
    for refused in (
        api.patch(address, {"name": "Theirs"}, headers=stale),
        api.put(address, {"name": "Theirs", "project": series.project_id}, headers=stale),
        api.delete(address, headers=stale),
        api.post(f"{address}restore/", headers={"If-Match": "nonsense"}),
    ):
        assert (refused.status_code, refused["ETag"]) == (412, fresh["If-Match"])
    assert api.get(address).json()["name"] == "Mine"
    assert api.delete(address, headers=fresh).status_code == 204


def test_a_submitted_run_needs_an_external_id(api, submission):
    del submission["specimens"][1]["runs"][0]["external_id"]
    assert faults(post(api, "series/submit", submission)) == ["specimens.1.runs.0.external_id"]


def test_a_load_history_keeps_what_was_read_from_its_file(api, project):
    address = upload(api, "load-histories", b"stress\n1\n5\n2\n", project=project.pk)["Location"]
    changed = api.put(address, {"name": "Road", "load_kind": "force"}).json()
    assert (changed["name"], changed["load_kind"]) == ("Road", "stress")
