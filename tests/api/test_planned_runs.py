import pytest

from specimens.models import PlannedRun, Series, Specimen, TestRun
from specimens.services import create_record

URL = "/api/v1/planned-runs/"


@pytest.fixture
def shafts(project, manager):
    fields = {"project": project, "name": "Shafts", "external_id": "S", "frequency": 50, "runout_limit": 9e6}
    return create_record(actor=manager, model=Series, fields=fields)


@pytest.fixture
def running(api, shafts):
    sent = {"series": shafts.pk, "label": "A1", "load": 317.25, "machine": "Rig 2", "external_id": "T-1"}
    return api.post(URL, {**sent, "started_at": "2024-05-01T14:00+02:00"}).json()


def submit(api, series, specimen, **run):
    runs = [{"load": 317.25, "cycles": 123456, "outcome": "failure", **run}]
    sent = {"project": series.project_id, "name": "Shafts", "external_id": "S"}
    return api.post("/api/v1/series/submit/", {**sent, "specimens": [{**specimen, "runs": runs}]})


def test_a_test_goes_from_the_plan_to_its_result(api, shafts):
    sent = {"series": shafts.pk, "load": 600, "load_quantity": "stress_range", "external_id": "T-1"}
    made, again = api.post(URL, sent), api.post(URL, sent)
    assert (made.status_code, again.status_code, again.json()["load"]) == (201, 200, 300)
    url = made["Location"]
    assert api.post(url + "start/", {}, headers={"If-Match": '"7"'}).status_code == 412
    started = api.post(url + "start/", {"machine": "Rig 2", "started_at": "2024-05-01T14:00+02:00"}).json()
    assert (started["due_at"], started["overdue"]) == ("2024-05-03T14:00:00Z", True)
    assert api.put(url, started).json() == started
    for query, count in {
        "state=running&machine=rig 2": 1,
        "state=planned": 0,
        f"series={shafts.pk}": 1,
    }.items():
        assert api.get(f"{URL}?{query}").json()["count"] == count
    assert (
        api.post(url + "finish/", {"outcome": "failure"}).json()["error"]["details"][0]["field"] == "cycles"
    )
    results = {api.post(url + "finish/", {"outcome": "runout"}).json()["result"] for _ in range(2)}
    assert results == {str(TestRun.objects.get(cycles=9e6, external_id="T-1").pk)}
    assert api.post(url + "finish/", {"outcome": "failure", "cycles": 5}).status_code == 409
    assert (api.delete(url).status_code, api.post(URL, sent).status_code) == (409, 200)
    assert api.post(url + "reopen/").json()["state"] == "running"


def test_a_released_client_receives_none(api, shafts, running, work):
    specimens = [
        {"label": key, "external_id": key, "runs": [{"external_id": key, "outcome": "failure", **result}]}
        for key, result in ((f"B{n}", {"load": 400 - 30 * n, "cycles": 21000 * 3**n + n}) for n in range(4))
    ]
    sent = {"project": shafts.project_id, "name": "Shafts", "external_id": "S", "specimens": specimens}
    receipt = api.post("/api/v1/series/submit/", sent)
    shafts.analyses.filter(model="compare_models").delete()
    work()
    fit = f"analyses/{receipt.json()['analysis']}/"
    routes = ("test-runs/", f"series/{shafts.pk}/export/csv/", fit, f"{fit}report/json/", "changes/")
    for answer in (receipt, *(api.get(f"/api/v1/{route}") for route in routes)):
        assert answer.status_code == 200
        assert not any(trace in answer.getvalue().decode() for trace in (running["id"], "317.25", "Rig 2"))
    assert api.get("/api/v1/test-runs/").json()["count"] == 4


@pytest.mark.parametrize("finished_here", [False, True])
@pytest.mark.parametrize(
    ("specimen", "run"),
    [
        ({"label": "A1", "external_id": "P-1"}, {"external_id": "T-1"}),
        ({"label": "A1", "external_id": "P-1"}, {"external_id": "R-77"}),
    ],
)
def test_a_lims_that_pushes_the_result_makes_one_run(api, shafts, running, specimen, run, finished_here):
    if finished_here:
        api.post(f"{URL}{running['id']}/finish/", {"outcome": "failure", "cycles": 123000})
    for _ in range(2):
        assert submit(api, shafts, specimen, **run).status_code == 200
    stored = TestRun.objects.get()
    assert (stored.cycles, stored.machine, PlannedRun.objects.get().result) == (123456, "Rig 2", stored)
    assert Specimen.objects.count() == 1


def test_a_run_with_no_id_finishes_its_specimens_test_once(api, running):
    sent = {"specimen": running["specimen"], "load": 317, "cycles": 9e6, "outcome": "runout"}
    assert [api.post("/api/v1/test-runs/", sent).status_code for _ in range(2)] == [201, 200]
    assert PlannedRun.objects.get().result == TestRun.objects.get(external_id="T-1")


def test_the_external_id_alone_ends_it_too(api, shafts, running):
    submit(api, shafts, {"label": "Their own", "external_id": "P-1"}, external_id="T-1")
    assert PlannedRun.objects.get().result == TestRun.objects.get()
