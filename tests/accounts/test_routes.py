import re
import uuid

import pytest
from django.urls import URLResolver, get_resolver

OPEN = {"healthz", "sign-in", "setup", "no-such-route"}


def routes(patterns=None, prefix="/"):
    for entry in patterns or get_resolver().url_patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield entry.name, prefix + str(entry.pattern)


@pytest.mark.django_db
def test_nothing_else_is_open_without_a_login(client):
    for name, route in routes():
        if name not in OPEN:
            for send in (client.get, client.post):
                response = send(re.sub("<.*?>", str(uuid.uuid4()), route))
                assert response.status_code == 401 or response.url.startswith("/sign-in/"), route
