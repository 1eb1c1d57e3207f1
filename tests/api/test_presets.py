import pytest

from models_engine.presets import PRESETS


def evaluate(api, name, **inputs):
    return api.post(f"/api/v1/presets/{name}/evaluate/", {"inputs": inputs}, format="json")


def test_presets_are_listed_and_read(api):
    assert [one["name"] for one in api.get("/api/v1/presets/").json()["results"]] == list(PRESETS)
    assert api.get("/api/v1/presets/li/").json()["ranges"][1] == {"input": "ra", "low": 0.4, "high": 1.6}
    assert evaluate(api, "unknown").status_code == 404


def test_a_viewer_may_evaluate(api_of, viewer):
    found = evaluate(api_of(viewer), "jabur", stress=235, ra=18).json()
    assert found["outputs"]["life"]["value"] == pytest.approx(575072, abs=1)
    assert not found["extrapolated"]


def test_an_unlimited_life_is_null_with_a_flag(api):
    found = evaluate(api, "li", stress=200).json()
    assert found["outputs"]["life"] == {"title": "Life", "value": None, "unit": "cycles", "unlimited": True}
    assert found["extrapolated"]


@pytest.mark.parametrize("inputs", [{"ra": 0}, {"ra": None}, {"ra": True}, {"ra": [1]}, {"rz": 1}])
def test_bad_input_is_named(api, inputs):
    response = evaluate(api, "li", **inputs)
    assert response.status_code == 400
    assert next(iter(inputs)) in response.json()["error"]["message"]
