"""A site seen from behind: its database, its workers' children, and jobs long enough to be hit midway."""

import os
import shlex
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from uuid import uuid4

import numpy as np
import psycopg
import yaml
from requests import Request

from tests.system.harness.clients import administrator
from tests.system.harness.process import wait_for
from tests.system.harness.sites import CHECKOUT, Team

SHORT_LEASES = {"STRIATION_JOB_LEASE_SECONDS": "3", "STRIATION_JOB_SWEEP_SECONDS": "0.3"}
MANY_RUNS = 12_000
_TABLES = {"analyses": "analyses_analysis", "imports": "specimens_import"}


def compose_worker(site, kind, name, **env):
    """The worker that docker-compose.yml gives to a queue. Not yet started."""
    services = yaml.safe_load((CHECKOUT / "docker-compose.yml").read_text())["services"]
    command = shlex.split(services[f"{kind}-worker"]["command"])
    worker = site.process(name, sys.executable, "-m", *command, ready=" ready.")
    worker.env = {**site.env, **env}
    return worker


def children(process):
    listed = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True)
    pairs = (map(int, line.split()) for line in listed.stdout.splitlines())
    return [pid for pid, parent in pairs if parent == process.pid]


def send_signal(pids, number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


@contextmanager
def frozen(*pids):
    send_signal(pids, signal.SIGSTOP)
    try:
        yield
    finally:
        send_signal(pids, signal.SIGCONT)


class Lab:
    """Hands in simulated work over REST, and checks in the database what became of it."""

    def __init__(self, site):
        self.site = site
        self.pages = administrator(site)
        self.api = self.pages.api()
        self.series = self.api.finished(self.upload(70, levels=5))["summary"]["series"][0]["id"]
        self.settle()

    def connect(self):
        if isinstance(self.site, Team):
            return psycopg.connect(self.site.postgres.url, autocommit=True)
        path = self.site.folder / "data" / "striation.sqlite3"
        return closing(sqlite3.connect(path, timeout=60, isolation_level=None))

    def sql(self, statement):
        with self.connect() as database:
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def upload(self, runs=MANY_RUNS, levels=1):
        """At one level there is no curve, so no long fit follows a large import."""
        stress = np.resize(np.linspace(400, 240, levels), runs)
        life = 10 ** (25 - 8 * np.log10(stress) + np.random.default_rng(8).normal(0, 0.15, runs))
        rows = (f"{s:g},{n:.0f},failure" for s, n in zip(stress, life, strict=True))
        path = self.site.folder / f"simulated-{uuid4().hex}.csv"
        path.write_text("\n".join(["stress,cycles,outcome", *rows]))
        return self.api.upload(path)

    def fit(self, model="basquin", **options):
        order = {"series": [self.series], "model": model, "options": options}
        return self.api.post("analyses/", json=order, expect=202).headers["Location"]

    def fit_under_way(self):
        return self._under_way(self.fit("random_fatigue_limit", leave_one_out=True), 0)

    def import_under_way(self):
        """Some of its runs are written, and none is committed."""
        if not isinstance(self.site, Team):
            return self._under_way(self.upload(), 0.15)
        job = self.upload()
        wait_for(self.runs_are_being_written, "the first runs to be written")
        return job

    def runs_are_being_written(self):
        locks = "SELECT mode FROM pg_locks WHERE relation = 'specimens_testrun'::regclass"
        return ("RowExclusiveLock",) in self.sql(locks)

    def _under_way(self, job, past):
        wait_for(lambda: self.api.get(job).json()["progress"] > past, "the job to get going")
        assert self.api.get(job).json()["status"] == "running"
        return job

    def _key(self, job):
        key = job.split("/")[-2]
        return key if isinstance(self.site, Team) else key.replace("-", "")

    def attempts(self, job):
        return self.sql(f"SELECT attempts FROM {_TABLES[job.split('/')[-3]]} WHERE id = '{self._key(job)}'")[
            0
        ][0]

    def stored(self, job):
        """How many series, runs and history entries of runs the import's project has."""
        project = f"(SELECT project_id FROM specimens_import WHERE id = '{self._key(job)}')"
        return tuple(
            self.sql(f"SELECT count(*) FROM specimens_{table} WHERE project_id = {project}")[0][0]
            for table in ("series", "testrun", "historicaltestrun")
        )

    def settle(self):
        active = " UNION ALL ".join(
            f"SELECT 1 FROM {table} WHERE status IN ('queued', 'running')" for table in _TABLES.values()
        )
        wait_for(lambda: not self.sql(active), "every job to end")

    def readiness(self):
        """The status and the body of /readyz, whatever they are."""
        response = self.api.send(
            self.api.prepare_request(Request("GET", f"{self.site.url}/readyz")), timeout=30
        )
        return response.status_code, response.json()
