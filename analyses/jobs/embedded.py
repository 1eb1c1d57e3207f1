"""Jobs without Redis: threads in the web process. One a queue, so a fit never queues behind an import."""

import ctypes
import logging
import threading
from contextlib import suppress
from functools import cache
from typing import Any, NoReturn

from django.db import DEFAULT_DB_ALIAS, close_old_connections, connection, connections

from analyses.jobs.dispatch import WAKE_EVENTS
from analyses.jobs.lease import Lease
from analyses.jobs.presence import SWEEP, thread_name
from analyses.jobs.queues import QUEUES
from analyses.jobs.runner import claim_next, run_claimed
from analyses.jobs.sweep import sweep_forever

log = logging.getLogger(__name__)

# Jobs queued by another process, such as a management command, set no event here.
_POLL_SECONDS = 2
# How long a job that should stop is given to notice that by itself.
GRACE_SECONDS = 2.0


@cache
def start() -> None:
    for queue in QUEUES:
        threading.Thread(target=_work, args=[queue], name=thread_name(queue), daemon=True).start()
    threading.Thread(target=sweep_forever, name=thread_name(SWEEP), daemon=True).start()


def _work(queue: str) -> NoReturn:
    while True:
        WAKE_EVENTS[queue].clear()
        try:
            close_old_connections()
            if lease := claim_next(queue):
                supervise(lease)
                continue
        except Exception:
            log.exception("The %s thread will try again", queue)
            connection.close()
        WAKE_EVENTS[queue].wait(_POLL_SECONDS)


def supervise(lease: Lease) -> None:
    """Run a job in a thread of its own, and return in time even if that thread never does."""
    job = _JobThread(lease)
    job.start()
    while job.is_alive() and not (lease.lost or lease.overdue):
        job.join(0.25)
    job.join(GRACE_SECONDS)
    if job.is_alive():
        log.warning("The %s %s did not stop, and is interrupted", lease.job.route_name(), lease.job.pk)
        job.interrupt()
    if lease.overdue:
        lease.time_out()


class _JobThread(threading.Thread):
    def __init__(self, lease: Lease) -> None:
        super().__init__(name="job", daemon=True)
        self._lease = lease
        self._database: Any = None

    def run(self) -> None:
        self._database = connections[DEFAULT_DB_ALIAS]
        try:
            run_claimed(self._lease)
        except SystemExit:
            pass
        except Exception:
            log.exception("The job %s was broken off", self._lease.job.pk)
        finally:
            connection.close()

    def interrupt(self) -> None:
        """Stop a job's thread.

        Python code ends at once, a query is aborted, and any other call ends the thread as it returns.
        """
        self._lease.lost = True
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(self.ident or 0), ctypes.py_object(SystemExit)
        )
        if driver := getattr(self._database, "connection", None):
            with suppress(self._database.Database.Error):  # It has just been closed.
                (driver.interrupt if self._database.vendor == "sqlite" else driver.cancel)()
