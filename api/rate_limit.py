"""Requests a minute, counted in this process' memory, so that a read needs no write and no Redis."""

import threading
from time import monotonic
from typing import Any

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

_WINDOW_SECONDS = 60
_lock = threading.Lock()
# Each caller's minute starts with its first request, so these stand in the order in which they end.
_windows: dict[object, tuple[float, int]] = {}


class RequestsAMinute(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        caller = getattr(request.auth, "pk", None) or request.session.session_key
        with _lock:
            now = monotonic()
            while _windows and _windows[oldest := next(iter(_windows))][0] <= now:
                del _windows[oldest]
            end, count = _windows.get(caller, (now + _WINDOW_SECONDS, 0))
            _windows[caller] = end, count + 1
        self._seconds_left = end - now
        return count < settings.API_REQUESTS_A_MINUTE

    def wait(self) -> float:
        return self._seconds_left
