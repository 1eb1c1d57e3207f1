import io
from urllib.parse import urlencode

import pytest
from python_calamine import CalamineWorkbook

from analyses.services import dashboard_analyses
from specimens.exporting.series_file import export_series
from specimens.importing import Mapping, read_results
from specimens.models import Specimen, TestRun

FILE = b"""specimen,stress,cycles,outcome,Failure origin,Fracture location,notes,Machine
A,250,2000000,runout,,,,Pulser
B,400,21000,failure,surface,<b>shoulder</b>,fretting marks,Pulser
C,340,98000,failure,fish-eye,,,
D,340,9000,failure,grip,,,
E,290,420000,failure,,,,
A,300,350000,failure,pore,middle,,
"""


@pytest.fixture
def series(store):
    return store(FILE).created_series.get()


def shown(series):
    analysis = dashboard_analyses(series)[0]
    assert not analysis.outdated
    return analysis.read_result()


def test_a_grip_failure_is_offered_as_a_run_out_and_can_be_taken_back(series, pages, work, api, manager):
    run, before = TestRun.objects.get(specimen__label="D"), shown(series)
    assert run.outcome == "failure"
    assert (
        "1 failure in the grip" in api.get(f"/api/v1/analyses/{series.analyses.get().pk}/").content.decode()
    )
    for record in (series, run.specimen, run):
        assert "Count as a run-out and refit" in pages.get(record.get_absolute_url()).text

    def count_as(outcome, key=run.pk):
        page = pages.post(f"/series/{series.pk}/grip/", {"runs": key, "outcome": outcome}, follow=True)
        work()
        return page.text

    assert "Now counted as a run-out: D." in count_as("runout")
    after, change = shown(series), run.history.first()
    assert (change.outcome, change.cycles, change.history_user) == ("runout", 9000, manager)
    assert "Broke in the grip" in change.history_change_reason
    assert (after["failures"], after["runouts"]) == (4, 2)
    assert not any("grip" in one for one in after["warnings"])
    count_as("runout")
    assert series.analyses.count() == 2
    assert "have changed" in count_as("runout", TestRun.objects.get(specimen__label="B").pk)

    refused = pages.post(f"/specimens/{run.specimen_id}/origin/", {"failure_origin": ""}, follow=True)
    assert "Count it as a failure first" in refused.text
    count_as("failure")
    assert shown(series)["parameters"] == before["parameters"] != after["parameters"]


def test_an_origin_is_set_at_its_point_and_the_chart_follows(series, pages, work, browser_of, viewer):
    def panel(label, x, y):
        query = urlencode({"label": label, "layer": "", "x": x, "y": y})
        return pages.get(f"/series/{series.pk}/point/?{query}").text

    assert "Location: &lt;b&gt;shoulder".lower() in panel("B", 21000, 400).lower()
    assert '"pore" selected' in panel("A", 350000, 300)
    assert "Failure origin" not in panel("A", 2e6, 250)
    address = f"/specimens/{series.specimens.get(label='E').pk}/origin/"
    assert "not a valid choice" in pages.post(address, {"failure_origin": "rust"}, follow=True).text
    pages.post(address, {"failure_origin": "other"})
    work()
    failures = next(one for one in shown(series)["charts"][0]["layers"] if one["name"] == "Failure")
    assert failures["origins"] == ["surface", "inclusion", "grip", "other", "pore"]

    browser_of(viewer)
    assert "Failure origin: Other" in panel("E", 420000, 290)
    page = pages.get(series.get_absolute_url()).text
    assert "D broke in the grip" in page
    assert "Count as" not in page


def test_origins_are_searched_listed_reported_and_exported(series, pages, api):
    for query, labels in {
        "search=inclusion": ["C"],
        "search=SHOULDER": ["B"],
        "search=fretting+surface": ["B"],
        "failure_origin=grip": ["D"],
        "failure_location=midd": ["A"],
    }.items():
        assert [one["label"] for one in api.get(f"/api/v1/specimens/?{query}").json()["results"]] == labels
    found = pages.get("/search/?search=fretting", follow=True).context["table"]["rows"]
    assert [row["record"] for row in found] == [Specimen.objects.get(label="B")]

    expected = ["", "Surface", "Inclusion", "Grip", "", "Pore"]
    listed = pages.get(f"{series.get_absolute_url()}?tab=runs").context["page"]
    assert [run.cells[0][1] for run in listed] == expected
    report = api.get(f"/api/v1/analyses/{series.analyses.get().pk}/report/xlsx/").getvalue()
    book = CalamineWorkbook.from_filelike(io.BytesIO(report))
    header, *rows = book.get_sheet_by_name(book.sheet_names[-1]).to_python()
    assert [row[header.index("Failure origin")] for row in rows[:6]] == expected
    assert rows[5][header.index("Failure location")] == "middle"

    (again,) = read_results(export_series(series, "csv"), "a.csv", Mapping()).require_sound().series
    second = again.runs[1]
    assert (
        second.specimen["failure_origin"],
        second.specimen["failure_location"],
        second.run["machine"],
    ) == (
        "surface",
        "<b>shoulder</b>",
        "Pulser",
    )
