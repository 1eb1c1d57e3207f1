"""The `striation` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from config import __version__
from models_engine import FitError
from specimens.importing import ReadError
from striation.archive import ArchiveError
from striation.commands import CommandError, backup, fit, preset, rainflow, restore, serve, validate
from striation.commands.input_files import explain


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe cannot encode σ or ⁶, and a server's link must appear at once.
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return _manage(arguments[1:]) if arguments[:1] == ["manage"] else _run(arguments)
    except (ArchiveError, CommandError, FitError, ReadError) as error:
        print(f"striation: {explain(error) if isinstance(error, ReadError) else error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _manage(arguments: list[str]) -> int:
    from django.core.management import execute_from_command_line

    from striation.archive.migration_copy import copying_before_migration

    with copying_before_migration():
        execute_from_command_line(["striation manage", *arguments])
    return 0


def _run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="striation", description="Fatigue-life estimation for test labs.")
    parser.add_argument("--version", action="version", version=f"striation {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (serve, fit, rainflow, preset, validate, backup, restore):
        command.declare(commands.add_parser)
    commands.add_parser("manage", help="run one of Django's commands")
    parsed = parser.parse_args(arguments)
    return int(parsed.run(parsed))
