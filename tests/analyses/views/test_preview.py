from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.services import create_project
from analyses.examples import loading as examples
from specimens.models import Import, OriginalFile, SavedMapping, TestRun

CELLS = (
    "stress\tcycles\toutcome\tsecond\n400\t21000\tfailure\t40\n300\t98000\tqq\t30\n250\t900000\tfailure\t25\n"
)


class Controls(HTMLParser):
    """What a browser would send for the page's named controls, left as they are."""

    def __init__(self, page):
        super().__init__()
        self.values, self._select = {}, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self._select] = given["value"]
        elif tag == "input" and (given.get("type") != "radio" or "checked" in given):
            self.values[given["name"]] = given.get("value", "")


@pytest.fixture
def paste(pages, project):
    return lambda cells: pages.post("/imports/new/", {"pasted": cells, "project": project.pk}, follow=True)


@pytest.fixture
def submit(pages):
    def send(page, action, **changes):
        url = page.context["record"].get_absolute_url()
        return pages.post(f"{url}{action}/", Controls(page.text).values | changes, follow=True)

    return send


def answer(page, value):
    form = page.context["form"]
    (field,) = form.open_questions or form.answers
    values = [choice for choice, _ in form.asked[form.keys[field.name]]["choices"]]
    return {field.name: values.index(value)}


def test_a_question_is_answered_and_the_answer_can_be_changed(paste, submit, work):
    page = paste(CELLS)
    assert (Import.objects.get().file_name, "Confirm and import" in page.text) == ("Pasted cells", False)
    page = submit(page, "mapping", **answer(page, "failure"))
    assert "Your answers" in page.text
    page = submit(page, "mapping", **answer(page, "runout"))
    submit(page, "confirm")
    work()
    assert TestRun.objects.get(outcome="runout").cycles == 98000


def test_only_the_mapping_that_was_shown_is_confirmed(paste, submit):
    shown = paste(CELLS.replace("qq", "failure"))
    submit(shown, "mapping", units_load="ksi")
    assert "changed after you saw it" in submit(shown, "confirm").text
    assert (Import.objects.get().status, Import.objects.get().mapping) == (
        "draft",
        {"units": {"load": "ksi"}},
    )


def test_a_unit_does_not_pass_to_another_column(paste, submit):
    page = submit(paste(CELLS.replace("qq", "failure")), "mapping", units_load="ksi")
    assert page.context["reading"].series[0].runs[0].load == pytest.approx(400 * 6.894757)
    assert "Two columns" in submit(page, "mapping", column_2="load", column_3="load").text
    submit(page, "mapping", column_3="load")
    assert Import.objects.get().mapping == {"columns": {"load": page.context["reading"].columns[3].reference}}


def test_a_mapping_that_breaks_the_reading_can_be_cleared(paste, submit):
    page = paste(CELLS.replace("qq", "failure"))
    assert "no known encoding" in submit(page, "mapping", encoding="nonsense").text
    page = submit(page, "mapping", encoding="utf-32")
    assert "Confirm and import" not in page.text
    assert "Confirm and import" in submit(page, "mapping", reset="").text


def test_a_saved_mapping_is_offered_for_the_same_headers(paste, submit):
    page = paste(CELLS)
    submit(submit(page, "mapping", **answer(page, "runout")), "mapping/save", name="Rig 2")
    assert "Rig 2" not in paste(CELLS.replace("second", "third")).text
    page = submit(paste(CELLS.replace("21000", "23000")), "mapping/use")
    assert (page.context["reading"].series[0].runouts, "Your answers" in page.text) == (1, True)
    submit(page, "mapping/use", forget="")
    assert SavedMapping.objects.get().archived_at


def test_a_second_upload_takes_an_explicit_import_again(paste, submit, series, tidy):
    page = paste(tidy.decode())
    assert series.source_import.get_absolute_url() in page.text
    assert submit(page, "confirm").context["record"].status == "draft"
    assert submit(page, "confirm", allow_duplicate="").context["record"].status == "queued"


def test_a_draft_is_discarded_with_its_file_by_an_editor_only(paste, submit, browser_of, viewer, editor):
    page = paste(CELLS)
    browser_of(viewer)
    for action in ("discard", "mapping", "confirm", "mapping/save", "mapping/use", "undo"):
        assert submit(page, action).status_code == 403
    browser_of(editor)
    submit(page, "discard")
    assert not OriginalFile.objects.exists()


def test_it_takes_a_file_or_cells_of_a_bounded_size(pages, tidy):
    assert "Choose a file, or paste" in pages.post("/imports/new/", {"pasted": " "}).text
    both = {"pasted": CELLS, "file": SimpleUploadedFile("a.csv", tidy)}
    assert "not both" in pages.post("/imports/new/", both).text
    refused = pages.post("/imports/new/", {"pasted": "1" * 3_000_000})
    assert (refused.status_code, "Save them as a file" in refused.text) == (413, True)


@pytest.mark.parametrize(("typed", "warned"), [(4700, True), (47, True), (470, False)])
def test_a_slipped_decimal_point_in_a_load_is_pointed_out(paste, typed, warned):
    runs = [(520, 2e4), (typed, 5e4), (420, 1e5), (380, 3e5), (340, 5e5), (300, 2e6)]
    page = paste("specimen\tstress\tcycles\n" + "".join(f"P{n}\t{s}\t{c}\n" for n, (s, c) in enumerate(runs)))
    assert (f"Specimen P1 has a load of {typed} MPa" in page.text) is warned


def test_an_upload_goes_to_the_usual_project_and_never_to_a_guess(pages, paste, project, manager):
    def proposed():
        return Controls(pages.get("/imports/new/").text).values["project"]

    create_project(actor=manager, fields={"name": examples.NAME, "description": examples.DESCRIPTION})
    assert proposed() == str(project.pk)
    create_project(actor=manager, fields={"name": "Another customer"})
    assert proposed() == ""
    paste(CELLS)
    assert proposed() == str(project.pk)
