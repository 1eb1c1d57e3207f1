from concurrent.futures import ThreadPoolExecutor

import requests
from urllib3 import encode_multipart_formdata

from api.size_limit import MAX_JSON_BYTES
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


def test_gunicorn_takes_a_body_in_chunks(team, campaign):
    api = administrator(team).api()
    project = api.post("projects/", json={"name": "Shafts"}, expect=201).json()["id"]

    def in_chunks(method, address, body, content_type="application/json", expect=200):
        pieces = (body[start : start + 65_536] for start in range(0, len(body), 65_536))
        response = api.request(
            method, address, data=pieces, headers={"Content-Type": content_type}, expect=expect
        )
        assert response.request.headers["Transfer-Encoding"] == "chunked"
        return response.json()

    assert in_chunks("PATCH", f"projects/{project}/", b'{"name": "Axles"}')["name"] == "Axles"
    form = encode_multipart_formdata(
        {"project": project, "file": ("simulated.csv", campaign.path.read_bytes())}
    )
    upload = in_chunks("POST", "imports/", *form, expect=202)
    assert api.finished(f"imports/{upload['id']}/")["summary"]["series"][0]["failures"] > 15
    refusal = in_chunks("PATCH", f"projects/{project}/", b" " * (MAX_JSON_BYTES + 10), expect=413)
    assert refusal["error"]["code"] == "body_too_large"
