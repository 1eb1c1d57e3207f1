"""`striation backup`: the whole installation in one file."""

import argparse
from pathlib import Path

from striation.commands import CommandError
from striation.commands.database import using_database


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, such as lab.zip")


def run(arguments: argparse.Namespace) -> int:
    with using_database():
        from striation.archive.writing import write_archive

        try:
            manifest = write_archive(arguments.file)
        except OSError as error:
            raise CommandError(f"{arguments.file} cannot be written: {error.strerror}.") from error
    print(f"Backed up {manifest.rows:,} rows to {arguments.file}.")
    return 0
