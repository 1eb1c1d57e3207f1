"""`striation serve`: the whole app in one process."""

import argparse

import waitress
from django.conf import settings
from django.core.management import call_command
from django.core.servers.basehttp import get_internal_wsgi_application

from specimens.importing.limits import MAX_BYTES
from striation.archive.migration_copy import copying_before_migration
from striation.archive.schema import applied_migrations
from striation.commands import CommandError
from striation.commands.database import using_database


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; default: 127.0.0.1")
    parser.add_argument("--demo", action="store_true", help="load the examples")


def run(arguments: argparse.Namespace) -> int:
    if not 0 <= arguments.port <= 65535:
        raise CommandError("The port must be between 0 and 65535.")
    with using_database():
        applied_migrations()  # Refuses the database of a newer release.
        with copying_before_migration():
            call_command("migrate", verbosity=0)

    # These hold models, which cannot be imported before Django has started.
    from accounts.services import setup_path
    from analyses.examples.loading import load_examples

    if arguments.demo:
        load_examples(actor=None)

    application = get_internal_wsgi_application()

    try:
        server = waitress.create_server(
            application,
            host=arguments.host,
            port=arguments.port,
            threads=8,
            # Waitress takes in a whole body before Django can refuse it with a proper message.
            max_request_body_size=4 * MAX_BYTES,
            # Behind an HTTPS proxy, Django reads X-Forwarded-Proto itself.
            clear_untrusted_proxy_headers=not settings.PUBLIC_URL,
        )
    except (OSError, ValueError) as error:
        where = f"{arguments.host}:{arguments.port}"
        raise CommandError(f"Cannot listen on {where}: {error}. Choose another --port.") from error
    port = getattr(server, "effective_port", arguments.port)
    address = settings.PUBLIC_URL or f"http://{arguments.host}:{port}"
    print(f"Striation is at {address}/ (stop it with Ctrl+C)")
    if path := setup_path():
        print(f"Create the administrator at {address}{path}")
    server.run()
    return 0
