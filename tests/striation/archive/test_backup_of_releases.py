"""Every release must open the archive of every release before it."""

import hashlib
import io
import json

import openpyxl
import pytest
from django.apps import apps
from django.db import connection
from django.test import Client

from accounts.models import Record, User
from analyses.models import Analysis
from analyses.version import VERSION
from specimens.models import Series
from striation.cli import main
from tests.fixtures.contents import ARCHIVES
from tests.fixtures.sample_lab import runs_of


def test_this_release_has_its_archive():
    assert f"release-{VERSION}.zip" in [one.name for one in ARCHIVES]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_the_archive_opens_with_its_recorded_values_pages_and_reports(archive, client, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    recorded = json.loads(archive.with_suffix(".json").read_text())
    assert main(["restore", str(archive)]) == 0

    counts = {label: apps.get_model(label)._base_manager.count() for label in recorded["counts"]}
    assert counts == recorded["counts"]
    assert {str(series.pk): runs_of(series) for series in Series.objects.all()} == recorded["runs"]
    user = User.objects.get(username=recorded["username"])
    assert user.check_password(recorded["password"])

    api = Client(headers={"Authorization": f"Bearer {recorded['token']}"})
    for key, expected in recorded["analyses"].items():
        found = api.get(f"/api/v1/analyses/{key}/").json()
        assert found["model"] == expected.pop("model")
        assert {name: found["result"][name] for name in expected} == expected
    asked = recorded["prediction"]
    answer = api.get(f"/api/v1/analyses/{asked['analysis']}/predict/", asked["question"]).json()
    assert answer["cycles"] == pytest.approx(asked["cycles"], rel=1e-6)
    assert api.get("/api/v1/changes/", {"cursor": recorded["cursor"]}).json()["results"] == []

    client.force_login(user)
    for key, digest in recorded["files"].items():
        assert hashlib.sha256(client.get(f"/imports/{key}/original/").getvalue()).hexdigest() == digest
    for model in apps.get_models():
        if issubclass(model, Record) and model.__name__ != "SavedMapping":  # That one has no page.
            for record in model.objects.all()[: 20 if model is Series else 2]:
                assert client.get(record.get_absolute_url(), follow=True).status_code == 200
    for analysis in {one.model: one for one in Analysis.objects.all()}.values():
        url = analysis.get_absolute_url()
        assert "data-chart=" in client.get(url).text, analysis.model
        assert openpyxl.load_workbook(io.BytesIO(client.get(f"{url}report/xlsx/").getvalue())).sheetnames
        # A PDF is slow to draw. The tests of reports draw one of each kind from this release's own results.
        if connection.vendor == "sqlite" and analysis.software_version != VERSION:
            assert client.get(f"{url}report/pdf/").getvalue().startswith(b"%PDF"), analysis.model
