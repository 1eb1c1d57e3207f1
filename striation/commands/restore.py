"""`striation restore`: a backup into an empty database."""

import argparse
from pathlib import Path

from striation.commands import CommandError
from striation.commands.database import using_database


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a file that `striation backup` wrote")


def run(arguments: argparse.Namespace) -> int:
    with using_database():
        from striation.archive.restoring import restore_archive

        try:
            manifest = restore_archive(arguments.file)
        except OSError as error:
            raise CommandError(f"{arguments.file} cannot be read: {error.strerror}.") from error
    print(
        f"Restored {manifest.rows:,} rows, as Striation {manifest.software_version} "
        f"backed them up at {manifest.created_at}."
    )
    return 0
