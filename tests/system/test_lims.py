import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
import requests

from models_engine import fit
from tests.system.harness.clients import administrator
from tests.system.harness.sites import CHECKOUT, Solo, Team


@pytest.fixture(scope="module", params=[Solo, Team])
def site(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("lims")) as site:
        site.api = administrator(site).api()
        yield site


def at_once(site, route, **request):
    gate = threading.Barrier(4)

    def send(_):
        with requests.Session() as session:
            session.trust_env = False
            session.headers.update(site.api.headers)
            gate.wait()
            return session.post(site.api.base + route, timeout=60, **request)

    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(send, range(4)))


def test_the_walk_through_runs_as_written(site, tmp_path):
    scripts = dict(
        re.findall(r"```(bash|python)\n(.*?)```", (CHECKOUT / "docs/rest.md").read_text(), re.DOTALL)
    )
    token = site.api.headers["Authorization"].split()[1]
    env = {**site.env, "STRIATION_URL": site.url, "STRIATION_TOKEN": token, "no_proxy": "127.0.0.1"}
    curve = fit(
        "basquin",
        stress=[400, 400, 340, 340, 290, 250],
        cycles=[21e3, 34e3, 98e3, 151e3, 420e3, 2e6],
        runout=[False] * 5 + [True],
    )
    for language, program in (("bash", "bash"), ("python", sys.executable)):
        folder = tmp_path / language
        folder.mkdir()
        for runs_fetched in (6, 0):
            done = subprocess.run(
                [program, "-c", scripts[language]],
                cwd=folder,
                env=env,
                capture_output=True,
                text=True,
                timeout=120,
            )
            assert done.returncode == 0, done.stdout + done.stderr
            life = float(re.search(r"Design life: (\S+)", done.stdout)[1])
            assert life == pytest.approx(curve.life(320, 0.9, 0.95), rel=1e-6)
            assert done.stdout.count("test-run R") == runs_fetched
        assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")


def test_copies_that_arrive_at_once_are_stored_once(site, campaign):
    for round_ in range(3):
        named = at_once(site, "projects/", json={"name": "Twin", "external_id": f"twin-{round_}"})
        assert sorted(one.status_code for one in named) == [200, 200, 200, 201]
    project = named[0].json()["id"]

    keyed = at_once(
        site, "series/", json={"project": project, "name": "Twin"}, headers={"Idempotency-Key": "a"}
    )
    assert {(one.status_code, one.text) for one in keyed} == {(201, keyed[0].text)}
    assert site.api.get(f"series/?project={project}").json()["count"] == 1

    form = {
        "data": {"project": project, "allow_duplicate": True},
        "files": {"file": ("a.csv", campaign.path.read_bytes())},
    }
    uploads = at_once(site, "imports/", headers={"Idempotency-Key": "b"}, **form)
    assert {(one.status_code, one.text) for one in uploads} == {(202, uploads[0].text)}
    series = site.api.finished(uploads[0].headers["Location"])["summary"]["series"][0]["id"]
    assert site.api.get(f"test-runs/?project={project}").json()["count"] == 20

    waiting = {"Idempotency-Key": "c", "Prefer": "wait=25"}
    analysis = site.api.post("analyses/", json={"series": [series]}, headers=waiting, expect=201).json()
    assert analysis["result"]["parameters"] == pytest.approx(dict(fit("basquin", **campaign.runs).parameters))


# SQLite has one writer at a time, so there no transaction can overtake another.
@pytest.mark.parametrize("site", [Team], indirect=True)
def test_the_feed_has_a_change_that_commits_late(site):
    def changes(cursor):
        page = site.api.get("changes/", params={"cursor": cursor, "project": project}).json()
        return page["cursor"], [one["record"]["name"] for one in page["results"]]

    project = site.api.post("projects/", json={"name": "Early"}, expect=201).json()["id"]
    with psycopg.connect(site.postgres.url) as slow:
        slow.execute(
            "UPDATE accounts_project SET name = 'Late', version = version + 1 WHERE id = %s", [project]
        )
        site.api.post("series/", json={"project": project, "name": "Quick"}, expect=201)
        cursor, names = changes(0)
        assert names == ["Quick"]
    assert changes(cursor)[1] == ["Late"]
