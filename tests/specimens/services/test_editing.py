import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError

from specimens.models import Material, Series, Specimen, TestRun
from specimens.services import archive_record, create_record, update_record


def test_records_are_created_and_edited_in_pages(pages, project):
    pages.post("/materials/new/", {"name": "C45", "tensile_strength": "661"})
    body = {"project": project.pk, "name": "Turned", "load_quantity": "stress_range"}
    pages.post("/series/new/", {**body, "material": Material.objects.get().pk})
    pages.post("/specimens/new/", {"series": Series.objects.get().pk, "label": "T1"})
    run = {"specimen": Specimen.objects.get().pk, "load": "300", "cycles": "1e5", "outcome": "runout"}
    assert "greater than zero" in pages.post("/test-runs/new/", {**run, "load": "0"}).text
    assert "Stress range (MPa)" in pages.post("/test-runs/new/", run, follow=True).text
    pages.post(
        f"{TestRun.objects.get().get_absolute_url()}edit/", {**run, "cycles": "2e5", "read_version": 1}
    )
    assert TestRun.objects.get().cycles == 2e5
    for record in (project, *(model.objects.get() for model in (Material, Series, Specimen, TestRun))):
        for page in ("", "edit/"):
            assert pages.get(record.get_absolute_url() + page).status_code == 200


@pytest.mark.parametrize(
    "changes", [{"load": 0}, {"cycles": float("inf")}, {"outcome": "x"}, {"excluded": True}]
)
def test_the_database_itself_refuses_an_impossible_run(series, changes):
    with pytest.raises(IntegrityError):
        TestRun.objects.update(**changes)


def test_restoring_a_series_leaves_what_was_archived_before(manager, series):
    archive_record(actor=manager, record=series.specimens.get(label="A1"))
    archive_record(actor=manager, record=series)
    assert not TestRun.objects.filter(archived_at=None).exists()
    archive_record(actor=manager, record=series, archived=False)
    assert TestRun.objects.filter(archived_at=None).count() == 11


def test_a_specimen_stays_in_its_series(manager, project, series):
    other = create_record(actor=manager, model=Series, fields={"project": project, "name": "Other"})
    with pytest.raises(ValidationError, match="cannot move"):
        update_record(actor=manager, record=series.specimens.first(), changes={"series": other})


def test_a_viewer_changes_nothing(viewer, series):
    with pytest.raises(PermissionDenied):
        update_record(actor=viewer, record=series, changes={"name": "Mine"})


def test_runs_are_added_to_a_series_after_its_own(store, series, tidy):
    store(b"stress,cycles\n310,250000\n330,120000", target_series=series)
    assert list(
        TestRun.objects.filter(sequence__gt=12).order_by("sequence").values_list("load", flat=True)
    ) == [310, 330]
    assert series.analyses.first().result["failures"] == 12
    assert not store(tidy + b"\n", target_series=series).created_runs.exists()
