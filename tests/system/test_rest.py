import json

import pytest

from models_engine import fit
from tests.system.harness.clients import Api, administrator


def test_rest_the_engine_and_the_command_give_the_same_numbers(team, campaign):
    api = administrator(team).api()
    Api(team.url, "stn_not-a-token").get("projects/", expect=401)

    upload = api.finished(api.upload(campaign.path))
    address = f"analyses/{upload['summary']['series'][0]['analysis']}/"
    parameters = api.finished(address)["result"]["parameters"]

    curve = fit("basquin", **campaign.runs)
    (printed,) = json.loads(team.run("fit", campaign.path, "--json"))["results"]
    assert parameters == pytest.approx(dict(curve.parameters), rel=1e-9)
    assert parameters == pytest.approx(printed["parameters"], rel=1e-9)
    assert parameters["slope"] == pytest.approx(8, abs=1)

    answer = api.post(f"{address}predict/", json={"load": 300, "survival": 0.9, "confidence": 0.95}).json()
    assert answer["cycles"] == pytest.approx(curve.life(300, 0.9, 0.95), rel=1e-6)
    assert answer["unlimited"] is False
    beyond = api.post(f"{address}predict/", json={"load": 500}).json()
    assert len(beyond["warnings"]) > len(answer["warnings"])
