"""A file that is uploaded again after it has grown. All runs are made up, unless from another lab's file."""

import io
import random

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.services.uploads import imports
from analyses.services.uploads.undoing import undo_import
from specimens.importing import ReadError
from specimens.models import Import, Series, TestRun
from specimens.services import archive_record

ROWS = [
    (400, 21000, "failure"),
    (400, 34000, "failure"),
    (340, 98000, "failure"),
    (340, 151000, "failure"),
    (290, 420000, "failure"),
    (250, 2000000, "runout"),
    (250, 2000000, "runout"),
]
MORE = [(250, 2000000, "runout"), (400, 21000, "failure"), (290, 690000, "failure")]


def file(rows, labels=None):
    lines = [("stress", "cycles", "outcome"), *rows]
    if labels:
        lines = [(label, *line) for label, line in zip(["specimen", *labels], lines, strict=False)]
    return "\n".join(",".join(map(str, line)) for line in lines).encode()


def results(series):
    runs = TestRun.objects.filter(specimen__series=series, archived_at=None)
    return sorted(runs.values_list("load", "cycles", "outcome"))


@pytest.fixture
def read(manager, project):
    def call(content, **given):
        draft = imports.prepare_import(
            actor=manager, project=project, file_name="a.csv", content=content, **given
        )
        return imports.read_import(draft)

    return call


@pytest.fixture(params=[None, "ABCDEFGHIJ"], ids=["unlabelled", "labelled"])
def labels(request):
    return request.param


@pytest.fixture
def first(store, labels):
    return store(file(ROWS, labels)).created_series.get()


def test_only_the_difference_is_stored_and_replicates_survive(store, first, labels):
    upload = store(file(ROWS + MORE, labels), target_series=first)
    assert "Against “results”: 7 already stored, 3 new, 0 changed." in upload.summary["assumptions"]
    assert results(first) == sorted(ROWS + MORE)
    assert first.specimens.count() == 10


def test_the_order_of_the_rows_and_their_numbers_do_not_matter(store):
    series, rows, generator = (
        store(file(ROWS, range(1, 99))).created_series.get(),
        list(ROWS),
        random.Random(1),
    )
    for more in (MORE[:1], MORE[1:], [(270, 1234000, "failure")]):
        rows += more
        generator.shuffle(rows)
        store(file(rows, range(1, 99)), target_series=series)
        assert results(series) == sorted(rows)
        assert series.specimens.count() == len(rows)


def test_a_file_of_new_runs_alone_is_added_whole(store, first, labels):
    new = [(250, 2000000, "runout"), (290, 690000, "failure")]
    store(file(new, labels and "XY"), target_series=first)
    assert results(first) == sorted(ROWS + new)


@pytest.mark.parametrize(
    "edited", [(340, 89000, "failure"), (345, 98000, "failure"), (345, 89000, "failure")]
)
def test_a_changed_row_is_offered_as_a_correction(store, read, first, labels, edited, manager):
    rows = [*ROWS[:2], edited, *ROWS[3:], MORE[2]]
    reading = read(file(rows, labels), target_series=first)
    assert str(reading.updates["a"].difference) == "6 already stored, 1 new, 1 changed"
    (question,) = reading.problems
    assert (question.row, list(question.choices)) == (4, ["correct", "keep", "add"])
    for answer, expected in (("correct", rows), ("keep", [*ROWS, MORE[2]]), ("add", [*rows, ROWS[2]])):
        mapping = {"changes": {question.key.partition(".")[2]: answer}}
        upload = store(file(rows, labels), target_series=first, mapping=mapping)
        assert results(first) == sorted(expected)
        undo_import(actor=manager, upload=upload)
        assert results(first) == sorted(ROWS)
    assert TestRun.history.filter(history_change_reason="Corrected by results.csv").count() == 1


def test_a_run_out_that_went_on_to_fail_is_no_second_run(read, first, labels):
    (question,) = read(file([*ROWS[:-1], (250, 2600000, "failure")], labels), target_series=first).problems
    assert "cycles from 2,000,000 to 2,600,000 and outcome from run-out to failure" in question.message


def test_details_that_were_measured_later_are_corrections_too(store, series, tidy):
    header, *lines = tidy.decode().split()
    content = "\n".join([f"{header},Ra,Date", *(f"{line},0.4,2026-03-14" for line in lines)]).encode()
    with pytest.raises(ReadError, match=r"12 rows differ .* Ra from nothing to 0.4"):
        store(content, target_series=series)
    upload = store(content, target_series=series, mapping={"changes": {"all": "correct"}})
    assert set(series.specimens.values_list("ra", flat=True)) == {0.4}
    undo_import(actor=upload.created_by, upload=upload)
    assert set(TestRun.objects.values_list("specimen__ra", "date")) == {(None, None)}


def test_a_missing_row_is_pointed_out_and_stays(store, first, labels):
    upload = store(file(ROWS[1:], labels and labels[1:]), target_series=first)
    assert "(400 MPa, 21,000 cycles). Nothing is removed." in upload.summary["warnings"][0]
    assert results(first) == sorted(ROWS)


def test_an_archived_run_does_not_come_back(store, first, labels, manager):
    archive_record(actor=manager, record=TestRun.objects.get(cycles=98000))
    upload = store(file(ROWS + MORE[2:], labels), target_series=first)
    assert upload.created_runs.get().cycles == 690000
    assert "since archived" in upload.summary["warnings"][0]


def test_one_equal_round_life_is_asked_about(store, read):
    series = store(file(ROWS)).created_series.get()
    assert [one.key for one in read(file(ROWS[:1]), target_series=series).problems] == [
        "choices.already_stored"
    ]
    for answer, size in (("yes", 7), ("no", 8)):
        store(
            file(ROWS[:1]) + b"\n" * size,
            target_series=series,
            mapping={"choices": {"already_stored": answer}},
        )
        assert len(results(series)) == size


def test_a_run_out_is_not_taken_for_that_of_another_file(store, read):
    series = store(file(ROWS)).created_series.get()
    second = [(380, 41234, "failure"), (300, 312345, "failure")]
    store(file(second), target_series=series)
    reading = read(file([*second, ROWS[-1]]), target_series=series)
    assert [problem.key for problem in reading.problems] == ["choices.already_stored"]


def test_a_staircase_with_no_lives_grows_too(store):
    steps = ["stress,outcome", "300,F", "290,RO", "300,F", "290,RO", "300,RO", "310,F", "300,F"]
    series = store("\n".join(steps[:5]).encode()).created_series.get()
    store("\n".join(steps).encode(), target_series=series)
    assert len(results(series)) == 7


def test_two_imports_of_one_growth_store_it_once(first, labels, manager, project, work):
    for ending in (b"", b"\n"):
        content = file(ROWS + MORE, labels) + ending
        draft = imports.prepare_import(
            actor=manager, project=project, file_name="a", content=content, target_series=first
        )
        imports.confirm_import(actor=manager, upload=draft)
    project.analyses.filter(model="compare_models").delete()
    work()
    assert results(first) == sorted(ROWS + MORE)


def test_a_new_upload_offers_to_update_what_it_overlaps(store, pages, project, work):
    def two_series(rows):
        lines = [
            f"{name},{load * factor},{life},{end}"
            for name, factor in (("P", 1), ("Q", 2))
            for load, life, end in rows
        ]
        return "\n".join(["series,stress,cycles,outcome", *lines]).encode()

    store(two_series(ROWS))
    file = SimpleUploadedFile("renamed.csv", two_series(ROWS + MORE))
    page = pages.post("/imports/new/", {"project": project.pk, "file": file}, follow=True)
    assert page.text.count("<strong>7 already stored, 3 new, 0 changed") == 2
    assert "Update those series" in page.text
    for step in ("update", "confirm"):
        draft = Import.objects.get(file_name="renamed.csv")
        pages.post(f"/imports/{draft.pk}/{step}/", {"version": draft.version})
    work()
    assert [len(results(one)) for one in Series.objects.all()] == [10, 10]


def test_over_rest_an_overlap_is_named_and_can_be_updated(api, project, series, tidy, outsider):
    def dry_run(**more):
        file = SimpleUploadedFile("b.csv", tidy + b"A13,300,333000,failure")
        body = {"project": project.pk, "file": file, "dry_run": True, **more}
        return api.post("/api/v1/imports/", body, format="multipart").json()

    expected = {"series": str(series.pk), "already_stored": 12, "new": 1, "changed": 0, "missing": 0}
    found = dry_run()
    assert (found["series"][0]["overlap"], found["problems"]) == (expected, [])
    assert "repeats runs of the series “results”" in found["warnings"][0]
    assert dry_run(mapping=f'{{"updates": {{"b": "{series.pk}"}}}}')["series"][0]["difference"] == expected
    assert (
        "has no series"
        in dry_run(mapping=f'{{"updates": {{"b": "{project.pk}"}}}}')["problems"][0]["message"]
    )


def test_three_rows_added_to_another_lab_s_workbook(store, reference_data):
    content = (reference_data / "lab-files" / "notched-four-sheets.xlsx").read_bytes()
    series = store(content, "notched.xlsx").created_series.get()
    book, grown = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for number, row in enumerate([(10000249, 234.5, 0), (301200, 300, 1), (455100, 280, 1)], 36):
        for place, value in enumerate(row, 1):
            book["Data"].cell(number, place, value)
    book.save(grown)
    upload = store(grown.getvalue(), "notched.xlsx", target_series=series)
    assert "Against “notched”: 34 already stored, 3 new, 0 changed." in upload.summary["assumptions"]
    assert len(results(series)) == 37
