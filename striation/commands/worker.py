"""`striation worker`: a Celery worker. It takes the flags of `celery worker`."""

from django.conf import settings
from django.utils.module_loading import import_string

from striation.commands import CommandError
from striation.commands.database import using_settings

# A flag that is given again takes the later value.
_DEFAULTS = ["--concurrency", "2", "--loglevel", "INFO"]


def run(arguments: list[str]) -> int:
    with using_settings():
        if not settings.REDIS_URL and "--help" not in arguments:
            raise CommandError("A worker needs REDIS_URL. Without Redis, the server runs the jobs itself.")
    return int(import_string(settings.CELERY_APP).worker_main(["worker", *_DEFAULTS, *arguments]) or 0)
