"""Jobs without Redis: threads in the web process. One a kind, so a long import holds up no fit."""

import logging
import threading
from functools import cache
from typing import NoReturn

from django.db import close_old_connections, connection

from analyses.jobs.dispatch import KINDS, WAKE_EVENTS
from analyses.jobs.runner import run_next
from analyses.jobs.sweep import sweep_forever

log = logging.getLogger(__name__)

# Jobs queued by another process, such as a management command, set no event here.
_POLL_SECONDS = 2


@cache
def start() -> None:
    for kind in KINDS:
        threading.Thread(target=_work, args=[kind], name=f"{kind}-jobs", daemon=True).start()
    threading.Thread(target=sweep_forever, name="job-sweep", daemon=True).start()


def _work(kind: str) -> NoReturn:
    while True:
        WAKE_EVENTS[kind].clear()
        try:
            close_old_connections()
            if run_next(kind):
                continue
        except Exception:
            log.exception("The %s thread will try again", kind)
            connection.close()
        WAKE_EVENTS[kind].wait(_POLL_SECONDS)
