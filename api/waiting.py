"""`Prefer: wait=N` (RFC 7240) holds a request until its job has ended."""

import re
import threading
import time

from rest_framework.request import Request

from specimens.models import Job
from specimens.models.job import ACTIVE

MAX_SECONDS = 25
# Each occupies one of the server's threads, of which a process has at least four.
_places = threading.BoundedSemaphore(3)


def wait_as_preferred(request: Request, model: type[Job], key: str) -> int:
    """The time that was granted, in seconds; 0 if none was."""
    asked = re.search(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+)', request.headers.get("Prefer", ""), re.IGNORECASE)
    if not asked or not _places.acquire(blocking=False):
        return 0
    try:
        seconds = int(min(float(asked[1]), MAX_SECONDS))
        deadline = time.monotonic() + seconds
        while (
            time.monotonic() < deadline and model._default_manager.filter(pk=key, status__in=ACTIVE).exists()
        ):
            time.sleep(0.1)
    finally:
        _places.release()
    return seconds
