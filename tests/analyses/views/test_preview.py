import re
from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Project
from accounts.services import create_project
from analyses.examples import loading as examples
from analyses.jobs.runner import run_next
from specimens.models import Import, LoadHistory, Material, OriginalFile, SavedMapping, Series, TestRun

pytestmark = pytest.mark.one_database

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
        elif tag == "input" and (given.get("type") not in ("radio", "checkbox") or "checked" in given):
            self.values[given["name"]] = given.get("value", "on" if "checked" in given else "")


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
    key = SavedMapping.objects.get().pk
    page = submit(paste(CELLS.replace("21000", "23000")), "mapping/use", saved=key)
    assert (page.context["reading"].series[0].runouts, "Your answers" in page.text) == (1, True)
    submit(page, "mapping/use", forget=key)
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


PLAIN = "stress\tcycles\n400\t21000\n300\t98000\n250\t912000\n"
TWO = "series\tstress\tcycles\tR\nA\t400\t21000\t0.1\nA\t300\t98000\t0.1\nB\t207\t912000\t0.5\n"
TYPED = {"material": "S355 <b>", "stress_ratio": "−0,5", "loading_type": "axial", "temperature": "20"}


def test_a_new_project_takes_its_name_from_the_form(pages, project):
    def errors(**given):
        page = pages.post("/imports/new/", {"pasted": PLAIN, **given})
        return list(page.context["form"].errors) if page.status_code == 200 else []

    assert errors(project_name=" ") == errors(project_name="Axles", project=project.pk) == ["project_name"]
    assert errors(project_name="Axles") == errors(project_name="", project=project.pk) == errors() == []
    assert [name[:6] for name in Project.objects.values_list("name", flat=True)] == [
        "Axles",
        "Shafts",
        "Tests,",
    ]


def test_what_a_report_wants_is_typed_and_stored_in_one_step(paste, submit):
    submit(paste(PLAIN), "confirm", **TYPED, simulated="on")
    run_next("import")
    stored = Series.objects.values_list("material__name", "stress_ratio", "loading_type", "temperature")
    assert (stored.get(), Series.objects.get().simulated) == (("S355 <b>", -0.5, "axial", 20), True)


def test_only_what_the_file_leaves_out_is_asked_and_a_known_material_is_used(paste, submit):
    steel = Material.objects.create(name="S355")
    page = paste(TWO)
    assert list(page.context["conditions"].fields) == ["material", "loading_type", "temperature", "simulated"]
    submit(page, "confirm", material="s355", stress_ratio="-1")
    run_next("import")
    assert set(Series.objects.values_list("material", "stress_ratio")) == {(steel.pk, 0.1), (steel.pk, 0.5)}


def test_a_bad_value_is_marked_and_the_others_stay(paste, submit):
    page = submit(paste(PLAIN), "confirm", **TYPED | {"temperature": "-300"})
    assert (list(page.context["conditions"].errors), Import.objects.get().status) == (
        ["temperature"],
        "draft",
    )
    assert Controls(page.text).values["material"] == "S355 <b>"
    assert "Confirm and import" in page.text


def test_no_button_loses_what_was_typed_and_no_saved_mapping_gains_it(paste, submit):
    page = submit(paste(PLAIN), "mapping", units_load="ksi")
    page = submit(page, "mapping/save", name="Rig 2", **TYPED)
    saved = SavedMapping.objects.get()
    assert saved.mapping == {"units": {"load": "ksi"}}
    presses = [
        ("mapping", {"reset": ""}),
        ("mapping/use", {"saved": saved.pk}),
        ("mapping/use", {"forget": saved.pk}),
        ("update", {}),
        ("confirm", {"version": 0}),
    ]
    for number, (action, button) in enumerate(presses):
        typed = {"temperature": str(number), "name": f"Rig {number}"}
        page = submit(page, action, **button, **typed)
        kept = TYPED | ({"temperature": "0"} if "reset" in button else typed)
        assert Controls(page.text).values.items() >= kept.items()


def test_a_mapping_that_was_edited_is_shown_before_it_is_confirmed(paste, submit):
    page = submit(paste(PLAIN), "confirm", units_load="ksi", temperature="20")
    assert (Import.objects.get().status, "You changed the mapping" in page.text) == ("draft", True)
    assert Import.objects.get().mapping == {"units": {"load": "ksi"}, "conditions": {"temperature": "20"}}


def test_a_history_is_marked_as_simulated(paste, submit):
    page = paste("Stress (MPa)\n1\n-2\n3\n-1\n2")
    assert list(page.context["conditions"].fields) == ["simulated"]
    submit(page, "confirm", simulated="on")
    run_next("import")
    assert LoadHistory.objects.get().simulated


def test_the_mapping_is_folded_unless_something_is_wrong(paste):
    page = paste(TWO)
    assert ('class="fold">' in page.text, "207 to 207" in page.text, "300 to 400" in page.text) == (
        True,
        False,
        True,
    )
    assert 'class="fold" open>' in paste(CELLS).text


def test_a_viewer_s_preview_is_read_only(paste, browser_of, viewer):
    url, browser = paste(CELLS).context["record"].get_absolute_url(), browser_of(viewer)
    for address in ("/load-histories/new/", url):
        main = browser.get(address).text.partition("<main")[2]
        controls = re.findall(r"<(?:button|select|input)[^>]*>", main)
        assert controls
        assert all("disabled" in one or 'type="hidden"' in one for one in controls)


def test_several_series_end_on_their_overlaid_curves(paste, submit, pages):
    url = submit(paste(TWO), "confirm").context["record"].get_absolute_url()
    run_next("import")
    first, second = Series.objects.order_by("name")
    assert pages.get(url).url == f"/series/compare/?series={first.pk}&series={second.pk}"
    assert f"/series/compare/?series={first.pk}&amp;series={second.pk}" in pages.get(url).text
