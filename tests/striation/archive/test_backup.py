import json
import os
import random
import stat
import tracemalloc
import zipfile

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection

from accounts.models import Membership, User
from analyses.models import Analysis
from specimens.models import OriginalFile
from striation.archive import container, restoring, rows
from striation.cli import main
from tests.fixtures.contents import APPS, add_awkward_values, everything

pytestmark = pytest.mark.django_db(transaction=True)


def empty_the_database():
    call_command("flush", interactive=False, verbosity=0)


@pytest.fixture
def archive(series, tmp_path):
    assert main(["backup", str(tmp_path / "lab.zip")]) == 0
    return tmp_path / "lab.zip"


@pytest.fixture
def refusal(capsys):
    def run(command, path):
        before = everything()
        assert main([command, str(path)]) == 2
        assert everything() == before
        return capsys.readouterr().err

    return run


def rewrite(path, change):
    """`change` gets the manifest and the other members."""
    with zipfile.ZipFile(path) as old:
        members = {name: old.read(name) for name in old.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as new:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            new.writestr(name, content)


def test_every_value_comes_back_exactly(series, tmp_path):
    add_awkward_values()
    before = everything()
    assert main(["backup", str(tmp_path / "lab.zip")]) == 0
    empty_the_database()
    assert main(["restore", str(tmp_path / "lab.zip")]) == 0
    assert everything() == before
    assert len(before["specimens.TestRun.blocks is NULL"]) == 11
    series.project.memberships.create(user=User.objects.create_user("viewer"), role="viewer")
    assert Membership.objects.count() == 2


def test_it_holds_every_model_but_those_of_the_running_installation(archive):
    with container.open_checked(archive) as (_, manifest):
        held = set(manifest.tables)
    models = [model._meta for model in apps.get_models(include_auto_created=True)]
    ours = {meta.label_lower for meta in models if meta.app_label in APPS}
    assert held == ours - {"analyses.worker"} | {"contenttypes.contenttype"}


def test_a_running_job_is_queued_again_and_finishes(series, tmp_path, work):
    result = Analysis.objects.get().result
    Analysis.objects.update(status="running", progress=0.5, result=None)
    main(["backup", str(tmp_path / "lab.zip")])
    empty_the_database()
    main(["restore", str(tmp_path / "lab.zip")])
    assert Analysis.objects.values_list("status", "progress").get() == ("queued", 0)
    work()
    assert Analysis.objects.get().result["parameters"] == result["parameters"]


def test_the_file_is_private_and_never_overwritten(archive, refusal):
    assert os.name != "posix" or stat.S_IMODE(archive.stat().st_mode) == 0o600
    content = archive.read_bytes()
    assert "already exists" in refusal("backup", archive)
    assert archive.read_bytes() == content
    assert list(archive.parent.iterdir()) == [archive]


def test_a_name_taken_during_the_backup_is_not_overwritten(tmp_path, refusal, monkeypatch):
    monkeypatch.setattr(container, "write_manifest", lambda *_: (tmp_path / "lab.zip").write_text("other"))
    assert "already exists" in refusal("backup", tmp_path / "lab.zip")
    assert [one.read_text() for one in tmp_path.iterdir()] == ["other"]


def test_a_full_disk_leaves_no_file(tmp_path, refusal, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(container, "write_manifest", fail)
    assert "No space left" in refusal("backup", tmp_path / "lab.zip")
    assert list(tmp_path.iterdir()) == []


def test_it_names_a_path_that_cannot_be_used(tmp_path, refusal):
    assert "lab.zip cannot be written" in refusal("backup", tmp_path / "missing" / "lab.zip")
    assert "lab.zip cannot be read" in refusal("restore", tmp_path / "lab.zip")


def test_it_refuses_a_target_with_records(archive, refusal):
    assert "is not empty" in refusal("restore", archive)


def test_it_refuses_the_database_of_another_program(archive, refusal):
    empty_the_database()
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE invoices AS SELECT 1 AS number")
        try:
            assert "invoices has records" in refusal("restore", archive)
        finally:
            cursor.execute("DROP TABLE invoices")


def test_it_refuses_foreign_files(tmp_path, refusal):
    for content in (b"", b"stress,cycles\n400,21000\n"):
        (tmp_path / "other").write_bytes(content)
        assert "not a Striation backup" in refusal("restore", tmp_path / "other")
    for member in ("xl/workbook.xml", "manifest.json"):
        with zipfile.ZipFile(tmp_path / "other", "w") as other:
            other.writestr(member, "{}")
        assert "not a Striation backup" in refusal("restore", tmp_path / "other")


def test_it_refuses_a_file_cut_anywhere(archive, refusal):
    content = archive.read_bytes()
    empty_the_database()
    for size in (2, 100, len(content) // 2, len(content) - 30, len(content) - 1):
        archive.write_bytes(content[:size])
        assert "damaged or cut short" in refusal("restore", archive)


def test_no_flipped_bit_changes_what_is_read(archive):
    def read():
        with container.open_checked(archive) as (opened, manifest):
            return manifest, [list(container.table_lines(opened, label)) for label in manifest.tables]

    content, sound, chance, refused = archive.read_bytes(), read(), random.Random(1), 0
    for _ in range(300):
        damaged = bytearray(content)
        damaged[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
        archive.write_bytes(damaged)
        try:
            assert read() == sound  # Some bits, such as a member's date, mean nothing.
        except container.ArchiveError:
            refused += 1
    assert refused > 200


def _edit_a_life(manifest, members):
    name = "tables/specimens.testrun.jsonl"
    members[name] = members[name].replace(b"21000.0", b"91000.0")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (_edit_a_life, "specimens.testrun does not match its checksum"),
        (lambda manifest, members: members.pop("tables/accounts.user.jsonl"), "damaged"),
        (lambda manifest, members: manifest["tables"].pop("api.changebatch"), "api.changebatch is not as"),
        (lambda manifest, members: manifest.update(format_version=2), "newer Striation"),
        (lambda manifest, members: manifest["migrations"].append(["api", "9999_later"]), "api.9999_later"),
    ],
)
def test_it_refuses_an_altered_or_newer_archive(archive, refusal, change, message):
    empty_the_database()
    rewrite(archive, change)
    assert message in refusal("restore", archive)


def test_a_broken_reference_restores_nothing(series, tmp_path, refusal, monkeypatch):
    read = rows.read_rows
    monkeypatch.setattr(rows, "read_rows", lambda model: [] if model.__name__ == "User" else read(model))
    main(["backup", str(tmp_path / "lab.zip")])
    empty_the_database()
    assert "refers to one that the archive lacks" in refusal("restore", tmp_path / "lab.zip")


def test_an_interruption_at_the_last_step_restores_nothing(archive, monkeypatch):
    def interrupt():
        assert User.objects.exists()
        raise KeyboardInterrupt

    empty_the_database()
    before = everything()
    monkeypatch.setattr(restoring, "_queue_running_jobs", interrupt)
    assert main(["restore", str(archive)]) == 130
    assert everything() == before


def test_memory_does_not_grow_with_the_archive(tmp_path):
    def peak(*arguments):
        tracemalloc.start()
        try:
            assert main([*arguments, str(tmp_path / "lab.zip")]) == 0
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    OriginalFile.objects.bulk_create(OriginalFile(str(number), bytes(500_000)) for number in range(80))
    assert peak("backup") < 20e6
    empty_the_database()
    assert peak("restore") < 20e6
    assert OriginalFile.objects.count() == 80
