"""`striation backup`: the whole installation in one file."""

import argparse
from pathlib import Path

from striation.commands import AddParser, CommandError
from striation.commands.database import using_database


def declare(add_parser: AddParser) -> None:
    parser = add_parser("backup", help="write everything to one file; the app may be running")
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, such as lab.zip")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    with using_database():
        from striation.archive.writing import write_archive

        try:
            manifest = write_archive(arguments.file)
        except OSError as error:
            raise CommandError(f"{arguments.file} cannot be written: {error.strerror}.") from error
    print(f"Backed up {manifest.rows:,} rows to {arguments.file}.")
    return 0
