"""Striation in its two set-ups, started with the commands that docs/team.md gives."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from tests.system.harness.process import Process, free_port, wait_for
from tests.system.harness.services import Postgres, Redis

CHECKOUT = Path(__file__).resolve().parents[3]
_NOT_INHERITED = ("STRIATION_", "DJANGO_", "CELERY_", "DATABASE_URL", "REDIS_URL")


class Site:
    """One installation with its own data folder. `env` adds settings, such as a shorter lease."""

    def __init__(self, folder, env=None, striation=(sys.executable, "-m", "striation")):
        self.folder, self.port, self._striation = folder, free_port(), striation
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = {
            **{name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)},
            "PYTHONPATH": str(CHECKOUT),
            "PYTHONUNBUFFERED": "1",
            "STRIATION_DATA_DIR": str(folder / "data"),
            **(env or {}),
        }
        self._services, self._processes = ExitStack(), ExitStack()

    def __enter__(self):
        try:
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        with self._services:
            self._processes.close()

    def run(self, *arguments):
        """Run `striation` to its end, and return what it printed."""
        command = [*self._striation, *arguments]
        done = subprocess.run(
            command, cwd=self.folder, env=self.env, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def process(self, name, *command, ready=""):
        """Not yet started. It ends with the site, and pytest shows its log if the test fails."""
        process = Process(name, command, self.folder, self.env, ready)
        self._processes.callback(lambda: print(f"--- {name}\n{process.output}"))
        self._processes.callback(process.kill)
        return process

    def _start(self):
        raise NotImplementedError


def _link_in(text):
    return re.search(r"http\S+/setup/\S+", text)[0]


class Solo(Site):
    """`striation serve` on SQLite, as `server`."""

    def __init__(self, folder, *arguments, **options):
        super().__init__(folder, **options)
        command = [*self._striation, "serve", "--port", self.port, *arguments]
        self.server = self.process("server", *command, ready="Striation is at")

    def _start(self):
        self.server.start()

    def setup_link(self):
        return _link_in(wait_for(lambda: "/setup/" in (text := self.server.output) and text, "the link"))


class Team(Site):
    """`postgres`, `redis`, `web`, `worker` and `sweep`."""

    def __init__(self, folder, **options):
        super().__init__(folder, **options)
        self.postgres, self.redis = Postgres(), Redis(folder)
        self.env |= {
            "DATABASE_URL": self.postgres.url,
            "REDIS_URL": self.redis.url,
            "STRIATION_URL": self.url,
        }
        web = f"web --bind 127.0.0.1:{self.port} --workers 1"
        self.web = self.process("web", *self._striation, *web.split(), ready="Listening at")
        self.worker = self.new_worker("worker")
        self.sweep = self.process("sweep", *self._striation, "manage", "sweep_jobs")

    def new_worker(self, name, *flags):
        worker = ["worker", "--concurrency", "1", "--hostname", name, *flags]
        return self.process(name, *self._striation, *worker, ready=" ready.")

    def _start(self):
        self._services.enter_context(self.postgres)
        self._services.enter_context(self.redis)
        self.web.start(wait=False)
        self.worker.start(wait=False)
        self.run("manage", "migrate", "--no-input")
        self.sweep.start()
        self.web.wait_until_ready()
        self.worker.wait_until_ready()

    def setup_link(self):
        return _link_in(self.run("manage", "setup_link"))
