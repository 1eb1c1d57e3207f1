import json
import socket
from dataclasses import asdict, replace
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from analyses.jobs.presence import DUTIES
from analyses.jobs.readiness import readiness


class Command(BaseCommand):
    help = "Report the database, the broker and the workers, and exit with 1 if one is missing."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--duty", choices=DUTIES, help="of the workers, ask only for this one, on this host"
        )

    def handle(self, *args: Any, duty: str | None, **options: Any) -> None:
        found = readiness(socket.gethostname() if duty else None)
        if not settings.REDIS_URL:
            found = replace(
                found, workers=None
            )  # They are threads of the server, which only /readyz can see.
        elif duty and found.workers:
            found = replace(found, workers={duty: found.workers[duty]})
        self.stdout.write(json.dumps(asdict(found)))
        if found.faults:
            raise CommandError(" ".join(found.faults))
