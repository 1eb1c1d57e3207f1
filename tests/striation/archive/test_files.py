import random

import pytest
from django.core.management import call_command

from accounts.models import Lab
from specimens.models import Attachment
from specimens.services.attachments import NewFile, attach_all
from striation.cli import main
from tests.specimens.pictures import PNG, opened


@pytest.mark.django_db(transaction=True)
def test_attachments_and_the_logo_come_back(manager, project, tmp_path):
    large = random.Random(1).randbytes(3 * 2**20)  # More than a block of the archive, or a batch of rows.
    attach_all(actor=manager, to=project, files=[NewFile("raw.dat", large), NewFile("a.png", PNG)])
    Lab.objects.create(id=1, logo=PNG)
    assert main(["backup", str(tmp_path / "lab.zip")]) == 0
    call_command("flush", interactive=False, verbosity=0)
    assert main(["restore", str(tmp_path / "lab.zip")]) == 0
    assert Attachment.objects.get(file_name="raw.dat").original.content == large
    assert opened(Attachment.objects.pictures().get().thumbnail.content).size == (60, 40)
    assert Lab.current().logo == PNG
