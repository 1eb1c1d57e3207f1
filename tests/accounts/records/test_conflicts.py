import pytest

from specimens.models import Material, TestRun
from specimens.services import archive_record, create_record, update_record
from specimens.services.history import changes_of


def fields_of(response, **typed):
    """What a browser would send from the page's form."""
    values = {field.name: field.value() for field in response.context["form"]} | typed
    return {name: "" if value is None else value for name, value in values.items() if value is not False}


@pytest.fixture
def run(series):
    return TestRun.objects.get(specimen__label="A1")


def test_the_second_editor_is_told_and_both_edits_survive(pages, editor, run):
    url = f"{run.get_absolute_url()}edit/"
    mine = fields_of(pages.get(url), load="4e2", cycles="23000", operator="Mine", reason="Logbook")
    theirs = {"load": 410.0, "cycles": 22000.0, "excluded": True, "exclusion_reason": "Grip"}
    update_record(actor=editor, record=run, changes=theirs, reason="<b>Recount")

    told = pages.post(url, mine)
    run.refresh_from_db()
    assert (run.cycles, run.operator) == (22000, "")
    assert "&lt;b&gt;Recount" in told.text
    clashes = [row for row in told.context["merge"].rows if row["clash"]]
    assert [(row["before"], row["theirs"], row["mine"]) for row in clashes] == [("21000", "22000", "23000")]

    assert pages.post(url, fields_of(told)).status_code == 302
    run.refresh_from_db()
    assert (run.load, run.cycles, run.operator, run.excluded) == (410, 23000, "Mine", True)
    assert changes_of(run)[0].why == "Logbook"


def test_a_cleared_box_and_a_new_material_are_kept(pages, editor, series):
    update_record(actor=editor, record=series, changes={"simulated": True, "notes": "one\ntwo"})
    url = f"{series.get_absolute_url()}edit/"
    mine = fields_of(pages.get(url), name="Mine", notes="one\r\ntwo")
    steel = create_record(actor=editor, model=Material, fields={"name": "C45"})
    update_record(actor=editor, record=series, changes={"simulated": False, "material": steel, "notes": ""})
    pages.post(url, fields_of(pages.post(url, mine)))
    series.refresh_from_db()
    assert (series.name, series.simulated, series.material, series.notes) == ("Mine", False, steel, "")
    assert "→ C45" in pages.get(f"{series.get_absolute_url()}history/").text


@pytest.mark.parametrize("version", ["", "x", "0", "7", "9" * 30])
def test_a_form_without_a_true_version_is_not_saved_unseen(pages, project, version):
    told = pages.post(f"{project.get_absolute_url()}edit/", {"name": "Axles", "read_version": version})
    project.refresh_from_db()
    assert project.name == "Shafts"
    assert [(row["theirs"], row["mine"]) for row in told.context["merge"].rows] == [("Shafts", "Axles")]


def test_typing_survives_the_record_being_archived(pages, editor, run):
    url = f"{run.get_absolute_url()}edit/"
    mine = fields_of(pages.get(url), operator="Mine")
    archive_record(actor=editor, record=run)
    told = pages.post(url, mine)
    assert "now archived" in told.text
    assert 'value="Mine"' in pages.post(url, fields_of(told)).text


def test_archiving_needs_a_reason_and_can_be_found_and_undone(pages, run):
    url = f"{run.get_absolute_url()}archive/"
    assert "Say why" in pages.post(url, {"reason": " "}, follow=True).text
    pages.post(url, {"reason": "Twice"})
    assert [row["record"] for row in pages.get("/test-runs/?archived=true").context["table"]["rows"]] == [run]
    pages.post(url, {"restore": ""})
    assert [(one.action, one.why) for one in changes_of(run)[:2]] == [("restored", ""), ("archived", "Twice")]
