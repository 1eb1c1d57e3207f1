from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from analyses.jobs.sweep import sweep, sweep_forever


class Command(BaseCommand):
    help = "Requeue jobs that were never delivered or whose worker died. Runs until stopped."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="sweep once and exit")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["once"]:
            sweep()
        else:
            sweep_forever()
