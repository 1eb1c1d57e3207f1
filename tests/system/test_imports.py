from concurrent.futures import ThreadPoolExecutor

import requests

from tests.system.harness.clients import administrator


def test_one_file_sent_four_times_at_once_is_stored_once(team, campaign):
    api = administrator(team).api()
    project = api.post("projects/", json={"name": "Shafts"}, expect=201).json()["id"]

    def send(_):
        with requests.Session() as session:
            session.trust_env, session.headers = False, api.headers
            files = {"file": ("simulated.csv", campaign.path.read_bytes())}
            return session.post(f"{api.base}imports/", {"project": project}, files=files, timeout=60)

    with ThreadPoolExecutor(4) as pool:
        responses = sorted(pool.map(send, range(4)), key=lambda response: response.status_code)
    assert [response.status_code for response in responses] == [202, 409, 409, 409]
    api.finished(responses[0].headers["Location"])
    assert api.get("test-runs/").json()["count"] == 20
