"""The `striation` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from config import __version__
from config.commands import CommandError, fit, preset, rainflow, serve, validate
from config.commands.files import explain
from models_engine import FitError
from specimens.importing import ReadError


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe cannot encode σ or ⁶, and a server's link must appear at once.
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    if arguments[:1] == ["manage"]:
        from django.core.management import execute_from_command_line

        execute_from_command_line(["striation manage", *arguments[1:]])
        return 0

    parser = argparse.ArgumentParser(prog="striation", description="Fatigue-life estimation for test labs.")
    parser.add_argument("--version", action="version", version=f"striation {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (serve, fit, rainflow, preset, validate):
        command.declare(commands.add_parser)
    commands.add_parser("manage", help="run one of Django's commands")
    parsed = parser.parse_args(arguments)
    try:
        return int(parsed.run(parsed))
    except (CommandError, FitError, ReadError) as error:
        print(f"striation: {explain(error) if isinstance(error, ReadError) else error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
