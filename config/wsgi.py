"""The web process. Without Redis it also runs the jobs."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()

if not settings.REDIS_URL:
    from analyses.jobs import embedded

    embedded.start()
