"""The archive as a file: a ZIP of one member a table, and a manifest that vouches for them."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

from analyses.version import VERSION
from striation.archive import ArchiveError

FORMAT = "striation-backup"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
_MAX_MANIFEST_BYTES = 2**22
_BLOCK = 2**20
# What zipfile raises depends on which byte is wrong.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, TypeError, ValueError)


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    software_version: str
    created_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def _member(label: str) -> str:
    return f"tables/{label}.jsonl"


def write_table(archive: zipfile.ZipFile, label: str, columns: list[str], lines: Iterable[bytes]) -> Table:
    digest, rows = hashlib.sha256(), 0
    member: Any = archive.open(_member(label), "w", force_zip64=True)
    with io.BufferedWriter(member, _BLOCK) as buffered:
        for line in lines:
            buffered.write(line)
            digest.update(line)
            rows += 1
    return Table(columns, rows, digest.hexdigest())


def write_manifest(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    content = {"format": FORMAT, "format_version": FORMAT_VERSION, **asdict(manifest)}
    archive.writestr(MANIFEST, json.dumps(content, indent=1))


def table_lines(archive: zipfile.ZipFile, label: str) -> Iterator[bytes]:
    member: Any = archive.open(_member(label))
    with io.BufferedReader(member, _BLOCK) as buffered:
        yield from buffered


@contextmanager
def open_checked(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Yields only after every table has been read and has matched its checksum."""
    with path.open("rb") as file:
        try:
            archive = _open_zip(file, path)
            manifest = _read_manifest(archive, path)
            for label, table in manifest.tables.items():
                _check_table(archive, label, table)
        except _DAMAGE as error:
            raise ArchiveError(f"{path} is damaged or cut short ({error}). Use another copy.") from error
        with archive:
            yield archive, manifest


def _foreign(path: Path) -> ArchiveError:
    return ArchiveError(f"{path} is not a Striation backup. Name a file that `striation backup` wrote.")


def _open_zip(file: IO[bytes], path: Path) -> zipfile.ZipFile:
    if file.read(2) != b"PK":
        raise _foreign(path)
    return zipfile.ZipFile(file)


def _read_manifest(archive: zipfile.ZipFile, path: Path) -> Manifest:
    if MANIFEST not in archive.namelist() and not any(one.endswith(".jsonl") for one in archive.namelist()):
        raise _foreign(path)
    with archive.open(MANIFEST) as member:
        content = json.loads(member.read(_MAX_MANIFEST_BYTES))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise _foreign(path)
    if content["format_version"] > FORMAT_VERSION:
        raise newer_archive(path, content["software_version"], f"format {content['format_version']}")
    return Manifest(
        content["software_version"],
        content["created_at"],
        [(str(app), str(name)) for app, name in content["migrations"]],
        {label: Table(**table) for label, table in dict(content["tables"]).items()},
    )


def newer_archive(path: Path, version: str, unknown: str) -> ArchiveError:
    return ArchiveError(
        f"{path} comes from a newer Striation, {version}: this one, {VERSION}, does not know its "
        f"{unknown}. Upgrade, and restore it then."
    )


def _check_table(archive: zipfile.ZipFile, label: str, table: Table) -> None:
    digest, rows = hashlib.sha256(), 0
    with archive.open(_member(label)) as member:
        while block := member.read(_BLOCK):
            digest.update(block)
            rows += block.count(b"\n")
    if (digest.hexdigest(), rows) != (table.sha256, table.rows):
        raise ValueError(f"the table {label} does not match its checksum")
