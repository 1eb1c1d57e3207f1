import random

from django.apps import apps

from accounts.models import Record
from api.models import ChangeBatch
from api.views.changes import KINDS
from specimens.models import TestRun


def page(api, **query):
    return api.get("/api/v1/changes/", query).json()


def drain(api, cursor="0", **query):
    results = []
    while True:
        found = page(api, cursor=cursor, **query)
        results, cursor = results + found["results"], found["cursor"]
        if not found["has_more"]:
            return results, cursor


def test_every_kind_of_record_is_in_the_feed():
    assert {view.model for view in KINDS.values()} == {
        one for one in apps.get_models() if issubclass(one, Record)
    }


def test_it_gives_everything_once_and_then_only_changes(api, series):
    results, cursor = drain(api, page_size=5)
    kinds = ["project", "import", "series", *["specimen"] * 12, *["test-run"] * 12, "analysis"]
    assert [one["kind"] for one in results] == kinds
    assert drain(api, cursor) == ([], cursor)
    assert drain(api, page_size=7)[0] == results

    api.delete(f"/api/v1/specimens/{series.specimens.first().pk}/")
    archived = [(one["kind"], bool(one["record"]["archived_at"])) for one in drain(api, cursor)[0]]
    assert archived == [("specimen", True), ("test-run", True)]


def test_readers_keep_up_with_changes_between_their_pages(api, series):
    chance, keys = random.Random(1), [str(run.pk) for run in TestRun.objects.all()]
    cursors, copies = ["0", "0"], [{}, {}]
    for step in range(40):
        api.patch(f"/api/v1/test-runs/{chance.choice(keys)}/", {"cycles": 1000 + step})
        reader = chance.randrange(2)
        found = page(api, cursor=cursors[reader], page_size=chance.randint(1, 4))
        cursors[reader] = found["cursor"]
        copies[reader] |= {one["record"]["id"]: one["record"] for one in found["results"]}
    for cursor, copy in zip(cursors, copies, strict=True):
        copy |= {one["record"]["id"]: one["record"] for one in drain(api, cursor)[0]}
        assert [copy[key]["cycles"] for key in keys] == [run.cycles for run in TestRun.objects.all()]


def test_it_keeps_to_the_callers_projects(api, api_of, outsider, series):
    other = api.post("/api/v1/projects/", {"name": "Other"}).json()
    assert [one["record"] for one in drain(api, project=other["id"])[0]] == [other]
    stranger = api_of(outsider)
    assert drain(stranger)[0] == []
    assert page(stranger, project=series.project_id)["error"]["code"] == "not_found"


def test_a_cursor_from_after_a_restored_backup_is_refused(api, project):
    _, before = drain(api)
    api.post("/api/v1/materials/", {"name": "Lost"})
    _, after = drain(api, before)
    ChangeBatch.objects.filter(last__gt=before).delete()
    apps.get_model("specimens.Material").objects.all().delete()

    api.post("/api/v1/materials/bulk/", [{"name": "New"}] * 3)
    assert len(drain(api, before)[0]) == 3
    assert page(api, cursor=after)["error"]["code"] == "cursor_gone"
