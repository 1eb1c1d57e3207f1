"""Which background processes are alive. With Redis each keeps rows fresh; without, they are threads here."""

import logging
import os
import socket
import threading
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from analyses.jobs.dispatch import broker_answers
from analyses.jobs.models import Worker
from analyses.jobs.queues import QUEUES

log = logging.getLogger(__name__)

SWEEP = "sweep"
DUTIES = (*QUEUES, SWEEP)


def thread_name(duty: str) -> str:
    return f"{duty}-duty"


def live_workers(host: str | None = None) -> dict[str, int]:
    """How many there are for each duty."""
    if not settings.REDIS_URL:
        names = Counter(thread.name for thread in threading.enumerate())
        return {duty: names[thread_name(duty)] for duty in DUTIES}
    alive = Worker.objects.filter(alive_until__gt=timezone.now())
    duties = Counter((alive.filter(host=host) if host else alive).values_list("duty", flat=True))
    return {duty: duties[duty] for duty in DUTIES}


def announce(duties: Iterable[str], seconds: float) -> None:
    until = timezone.now() + timedelta(seconds=seconds)
    Worker.objects.bulk_create(
        [
            Worker(host=socket.gethostname(), process_id=os.getpid(), duty=d, alive_until=until)
            for d in duties
        ],
        update_conflicts=True,
        unique_fields=["host", "process_id", "duty"],
        update_fields=["alive_until"],
    )


def forget_the_dead() -> None:
    Worker.objects.filter(alive_until__lt=timezone.now()).delete()


class Heartbeat(threading.Thread):
    """Announces a Celery worker, for as long as the broker could wake it."""

    def __init__(self, duties: Iterable[str]) -> None:
        super().__init__(name="heartbeat", daemon=True)
        self._duties = list(duties)
        self._ended = threading.Event()

    def run(self) -> None:
        while not self._ended.is_set():
            pause = settings.JOB_LEASE_SECONDS / 6
            try:
                if broker_answers():
                    announce(self._duties, settings.JOB_LEASE_SECONDS)
            except Error as error:
                log.warning("This worker could not report to the database, and will try again: %s", error)
                connection.close()
            self._ended.wait(pause)
        with suppress(Error):
            announce(self._duties, 0)

    def end(self) -> None:
        self._ended.set()
        self.join(5)
