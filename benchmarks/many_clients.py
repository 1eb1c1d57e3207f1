"""Twenty clients write simulated runs and read them for a minute: `python -m benchmarks.many_clients`.

Needs PostgreSQL and Redis. Exits with 1 if a target is missed.
"""

import itertools
import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import psycopg
import requests

from benchmarks.targets import team, verdict
from tests.system.harness.clients import Api, Pages, administrator

CLIENTS, SECONDS, SHARED_SERIES = 20, 60, 4


@dataclass
class Tally:
    statuses: Counter[int] = field(default_factory=Counter)
    accepted_runs: list[str] = field(default_factory=list)
    accepted_edits: int = 0


def work(number: int, pages: Pages, api: Api, series: list[str], until: float) -> Tally:
    """Clients share a few series, so that they contend for the same locks."""
    chance, tally, session = random.Random(number), Tally(), requests.Session()
    session.trust_env = False

    def send(method: str, path: str, **body: Any) -> Any:
        response = session.request(
            method, api.base + path, json=body or None, headers=api.headers, timeout=60
        )
        tally.statuses[response.status_code] += 1
        return response.json() if response.ok else None

    for turn in itertools.count():
        if time.monotonic() > until:
            break
        chosen, load = chance.choice(series), chance.choice([400, 360, 320, 280])
        specimen = send("POST", "specimens/", series=chosen, label=f"{number}-{turn}")
        life = {"load": load, "cycles": round(1e25 / load**8 * 10 ** chance.gauss(0, 0.15))}
        run = specimen and send("POST", "test-runs/", specimen=specimen["id"], outcome="failure", **life)
        if run:
            tally.accepted_runs.append(run["id"])
            # An exclusion also queues a fit.
            excludes = chance.random() < 0.1
            edit = {"excluded": True, "exclusion_reason": "Simulated"} if excludes else {"operator": "A"}
            tally.accepted_edits += bool(send("PATCH", f"test-runs/{run['id']}/", **edit))
        send("GET", chance.choice([f"test-runs/?series={chosen}", "specimens/?search=1-", "changes/"]))
        page = chance.choice(["/", "/test-runs/", f"/series/{chosen}/"])
        shown = session.get(pages.base + page, cookies=pages.cookies, timeout=60, allow_redirects=False)
        tally.statuses[shown.status_code] += 1
    return tally


def main() -> int:
    with team() as site:
        pages = administrator(site)
        api = pages.api()
        project = api.post("projects/", json={"name": "Simulated"}, expect=201).json()["id"]
        fields = {"project": project, "name": "Simulated", "simulated": True}
        series = [api.post("series/", json=fields, expect=201).json()["id"] for _ in range(SHARED_SERIES)]
        until = time.monotonic() + SECONDS
        with ThreadPoolExecutor(CLIENTS) as pool:
            tallies = list(pool.map(lambda number: work(number, pages, api, series, until), range(CLIENTS)))
        with psycopg.connect(site.postgres.url) as database:
            stored = database.execute(
                "SELECT run.id::text, run.version, series_id, sequence FROM specimens_testrun run "
                "JOIN specimens_specimen specimen ON specimen.id = specimen_id"
            ).fetchall()
    statuses = sum((tally.statuses for tally in tallies), Counter[int]())
    accepted = sorted(key for tally in tallies for key in tally.accepted_runs)
    edits, stored_edits = sum(tally.accepted_edits for tally in tallies), sum(row[1] - 1 for row in stored)
    return verdict(
        {
            f"all {statuses.total()} requests succeed: {dict(statuses)}": set(statuses) == {200, 201},
            f"{len(accepted)} runs accepted, {len(stored)} stored": accepted
            == sorted(row[0] for row in stored),
            f"{edits} edits accepted, {stored_edits} stored": edits == stored_edits,
            "no two runs share a place in their series": len({row[2:] for row in stored}) == len(stored),
        }
    )


if __name__ == "__main__":
    sys.exit(main())
