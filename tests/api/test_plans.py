import pytest

from analyses.models import Plan
from specimens.models import Series
from specimens.services import create_record

PLANS = "/api/v1/plans/"
PLAN = {"kind": "strength", "life": 1e6, "specimens": 12, "guess_strength": 300, "guess_life": 1e6}


@pytest.fixture
def bare(project, manager):
    fields = {"project": project, "name": "Shafts", "runout_limit": 1e7, "frequency": 50}
    return create_record(actor=manager, model=Series, fields=fields)


def test_a_stored_plan_gives_what_calculating_gave(api, bare):
    tried = api.post(f"{PLANS}calculate/", {**PLAN, "runout_limit": 1e7, "frequency": 50}).json()
    assert not Plan.objects.exists()
    made = api.post(PLANS, {**PLAN, "series": bare.pk})
    assert (made.status_code, made["ETag"]) == (201, '"1"')
    assert api.get(made["Location"] + "outlook/").json() == tried
    assert [test["load"] for test in tried["tests"][:2]] == [400, 300]


def test_a_test_with_no_failures(api):
    asked = {"kind": "no_failures", "life": 1e6, "specimens": 29, "frequency": 10}
    found = api.post(f"{PLANS}calculate/", asked).json()
    assert (found["campaign"], found["no_failures"]["cycles"]) == (None, 1e6)
    assert found["time"]["hours"] == pytest.approx(29e6 / 36_000)


def test_an_external_id_updates_a_second_plan_conflicts_and_a_stale_change_fails(api, bare):
    sent = {**PLAN, "series": bare.pk, "external_id": "P1"}
    address = api.post(PLANS, sent)["Location"]
    again = api.post(PLANS, {**sent, "specimens": 20})
    assert (again.status_code, again.json()["version"]) == (200, 2)
    assert api.post(PLANS, {**sent, "external_id": "P2"}).status_code == 409
    assert api.patch(address, {"specimens": 9}, headers={"If-Match": '"1"'}).status_code == 412
    assert api.patch(address, {"kind": "limit"}).json()["life"] is None
    assert api.delete(address).status_code == 204
    assert [
        api.get(f"{PLANS}?series={bare.pk}{more}").json()["count"] for more in ("", "&archived=true")
    ] == [0, 1]


@pytest.mark.parametrize(
    ("sent", "field"),
    [
        ({"survival": 90}, "survival"),
        ({"load": 300}, "load"),
        ({"guess_life": None}, "guess_life"),
        ({"guess_scatter": 5}, "guess_scatter"),
        ({"machines": 0}, "machines"),
    ],
)
def test_it_rejects_a_field_by_name(api, bare, sent, field):
    response = api.post(PLANS, {**PLAN, "series": bare.pk, **sent})
    assert (response.status_code, response.json()["error"]["details"][0]["field"]) == (400, field)
    assert not Plan.objects.exists()


def test_a_guess_from_an_earlier_series_is_kept_as_numbers_and_needs_sight_of_it(
    api, api_of, outsider, bare, series
):
    sent = {"kind": "strength", "life": 2e5, "specimens": 12, "guess_from": series.pk}
    made = api.post(PLANS, {**sent, "series": bare.pk})
    parameters = series.analyses.get().read_result()["parameters"]
    strength = (10 ** parameters["intercept"] / 2e5) ** (1 / parameters["slope"])
    assert made.json()["guess_strength"] == pytest.approx(strength, rel=0.005)
    assert (
        str(series.pk) not in made.content.decode() + api.get(made["Location"] + "history/").content.decode()
    )
    refused = api_of(outsider).post(f"{PLANS}calculate/", {**sent, "runout_limit": 1e7})
    assert refused.json()["error"]["details"][0]["field"] == "guess_from"
