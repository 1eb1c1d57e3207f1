from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from accounts.services import setup_path


class Command(BaseCommand):
    help = "Print the one-time link that creates the administrator, if there is no account yet."

    def handle(self, *args: Any, **options: Any) -> None:
        if path := setup_path():
            self.stdout.write(
                f"Create the administrator at {settings.PUBLIC_URL or 'http://127.0.0.1:8000'}{path}"
            )
        else:
            self.stdout.write("An administrator exists already.")
