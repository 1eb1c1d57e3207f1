"""A file that appears whole or not at all, and never in another's place."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from striation.archive import ArchiveError


@contextmanager
def new_private_file(path: Path) -> Iterator[Path]:
    """Yields an empty file that only its owner can read. It gets the name `path` if the block ends well."""
    _require_free(path)
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name[:50]}.", suffix=".partial")
    os.close(handle)
    partial = Path(name)
    try:
        yield partial
        _flush(partial, os.O_RDWR)
        try:
            os.link(partial, path)  # Unlike a rename, this fails if the name has been taken meanwhile.
        except OSError:
            _require_free(path)
            partial.rename(path)  # Memory sticks and some network shares have no hard links.
    finally:
        partial.unlink(missing_ok=True)
    with suppress(OSError):  # Windows cannot open a folder.
        _flush(path.parent, os.O_RDONLY)


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise ArchiveError(f"{path} already exists, and is never overwritten. Name a new file.")


def _flush(path: Path, mode: int) -> None:
    handle = os.open(path, mode)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
