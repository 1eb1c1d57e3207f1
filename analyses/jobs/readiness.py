"""Whether work that is handed in now would get done."""

from dataclasses import dataclass

from django.conf import settings
from django.db import Error

from analyses.jobs.dispatch import broker_answers
from analyses.jobs.models import Worker
from analyses.jobs.presence import live_workers


@dataclass(frozen=True)
class Readiness:
    """A part that could not be asked is None."""

    database: str
    broker: str | None = None
    workers: dict[str, int] | None = None

    @property
    def faults(self) -> list[str]:
        down = [f"The {part} is down." for part in ("database", "broker") if getattr(self, part) == "down"]
        return down + [f"No {duty} worker is alive." for duty, n in (self.workers or {}).items() if not n]


def readiness(host: str | None = None) -> Readiness:
    broker = "unused" if not settings.REDIS_URL else "ok" if broker_answers() else "down"
    try:
        Worker.objects.exists()  # A table, so that a database that was never migrated does not pass.
        return Readiness("ok", broker, live_workers(host))
    except Error:
        return Readiness("down", broker)
