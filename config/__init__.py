"""Settings, URLs, WSGI, the Celery app and middleware: what joins the other packages into a site."""

from analyses.version import VERSION

__version__ = VERSION
