"""The PDF for a customer, read as text and held against the stored results."""

import io
import re
from datetime import date

import pytest
from PIL import Image

from accounts.models import Lab
from analyses.models import Analysis
from analyses.models.report import Report
from analyses.reports.contents import Contents
from analyses.reports.customer import DEFAULT_SECTIONS, runs, typeset
from analyses.reports.customer.entries import Entry, results_named
from analyses.reports.printing import Pictures
from analyses.services import change_run, request_analysis
from specimens.models import PlannedRun, Series, Specimen, TestRun
from specimens.services import archive_record, create_record, update_record
from specimens.services.attachments import attach
from tests.analyses.reports.customer.reading import APPROVAL, bundle_of, pages_of, poppler, said_in

MARKUP = '#import "a" $x$ *b* <c> @d \\ = Prüfung Усталость'


def picture(width, height):
    file = io.BytesIO()
    Image.new("RGB", (width, height), "grey").save(file, "PNG")
    return file.getvalue()


def run_of(label):
    return TestRun.objects.get(specimen__label=label)


@pytest.fixture
def analyse(manager, work):
    def run(series, **more):
        analysis = request_analysis(actor=manager, series=[series], model="basquin", **more)
        work()
        return Analysis.objects.get(pk=analysis.pk)

    return run


@pytest.fixture
def analysis(series):
    return series.dashboards.get()


@pytest.mark.one_database
def test_page_one_is_for_the_customer_and_the_rest_follows(analysis, manager, project):
    Lab.objects.create(id=1, name="North Lab", address="1 Mill Lane", logo=picture(20, 300))
    details = {"date": date(2026, 2, 1), "operator": "Night shift", "machine": "Rig 2"}
    update_record(actor=manager, record=run_of("A4"), changes=details)
    photo = attach(
        actor=manager, to=run_of("A4").specimen, file_name="a.png", content=picture(90, 60), caption=MARKUP
    )
    earlier = Report.objects.create(project=project, number="R-7", status="done")
    shares = []
    bundle = bundle_of(
        analysis,
        photographs=[photo],
        progress=shares.append,
        sections=DEFAULT_SECTIONS,
        **{"number": "R-7", "revision": 2, "supersedes": earlier, "revision_note": "A4 was recounted."},
        **{"customer": "Axles Ltd", "order_number": "PO 12", "conclusion": f"Fit for use.\r\n\r\n{MARKUP}"},
    )
    pdf = typeset(bundle, APPROVAL)
    first, *rest = pages = pages_of(pdf)

    assert shares
    assert all(0 < share < 1 for share in shares)
    for words in (
        *("North Lab 1 Mill Lane", "Customer Axles Ltd", "Order number PO 12", f"Fit for use. {MARKUP}"),
        *("Approved by The manager, 2026-03-04", "Supersedes Report R-7, revision 1", "A4 was recounted."),
        *("12 runs in 1 series", "10 failures, 2 run-outs"),
        "R90/C95: With 95 % confidence, 90 % of parts reach the design value.",
    ):
        assert words in first
    for figure in analysis.result["key_figures"]:
        assert " ".join(f"{figure['text']} {figure['unit']}".split()) in first
    for internal in (str(analysis.pk), analysis.inputs_sha256, "Log-likelihood"):
        assert internal not in first
        assert internal in " ".join(rest)
    assert "A4 340 98 000 failure 2026-02-01 Night shift Rig 2" in " ".join(rest)
    assert f"Specimen A4, results. {MARKUP}" in " ".join(rest)
    for number, page in enumerate(pages, 1):
        assert f"Report R-7, revision 2 Page {number} of {len(pages)}" in page
        assert not re.search("draft|simulated|outdated", page, re.IGNORECASE)
    assert re.findall(r"image +(\d+) +(\d+)", poppler("pdfimages", "-list", "-", pdf=pdf)) == [
        ("20", "300"),
        ("90", "60"),
    ]
    assert re.search("Title: +Shafts\n", poppler("pdfinfo", "-", pdf=pdf))
    assert b"/Outlines" in pdf


@pytest.mark.one_database
def test_every_page_says_draft_and_simulated_and_approval_needs_only_the_bundle(
    series, manager, analyse, django_assert_num_queries
):
    update_record(actor=manager, record=series, changes={"simulated": True})
    words = [f"word{number}" for number in range(1100)]
    bundle = bundle_of(analyse(series), conclusion=" ".join(words))
    with django_assert_num_queries(0):
        draft, approved = pages_of(typeset(bundle, None)), pages_of(typeset(bundle, APPROVAL))
    assert len(draft) == len(approved) > 1
    assert all("DRAFT: not approved" in page and "Simulated data" in page for page in draft)
    assert all("DRAFT" not in page and "Simulated data" in page for page in approved)
    assert re.findall(r"word\d+", " ".join(approved)) == words


def test_what_limits_a_result_is_beside_it_whatever_the_sections(series, analysis, manager, analyse):
    change_run(actor=manager, record=run_of("A2"), changes={"excluded": True, "exclusion_reason": MARKUP})
    picked = analyse(
        series, runs=list(TestRun.objects.exclude(specimen__label="A1").values_list("pk", flat=True))
    )
    waiting = Specimen.objects.create(project=series.project, series=series, label="Waiting")
    PlannedRun.objects.create(project=series.project, specimen=waiting, load=333)
    first, *rest = pages_of(typeset(bundle_of(analysis, picked), APPROVAL))

    one, two = first.split("2. results (selected runs)")[:2]
    assert "▲ outdated" in one
    assert "Outdated: the data has changed" in one
    assert "▲ 1 run excluded · selected runs only" in two
    assert "utdated:" not in two
    assert f"Excluded from the analysis: specimen A2 ({MARKUP})." in two
    assert picked.result["warnings"]
    assert all(" ".join(text.split()) in first for text in picked.result["warnings"])
    assert "Only selected runs are analysed: 11 of the 12" in two
    assert "1 further test was unfinished at the time" in one
    assert rest
    assert all("Outdated data in result 1" in page for page in (first, *rest))
    assert f"A2 400 34 000 failure ▲ Excluded: {MARKUP}" in " ".join(rest)
    assert not re.search("Waiting|A3 400", " ".join([first, *rest]))


@pytest.mark.one_database
def test_many_results_are_listed_on_page_one_with_the_page_of_their_warnings(analysis):
    copies = []
    for number in range(1, 13):
        analysis.pk, analysis._state.adding, analysis.title = None, True, f"Basquin line: Lot {number}"
        analysis.result["warnings"] = [f"Mind lot {number}!", "Mind them all."]
        analysis.save()
        copies.append(Analysis.objects.get(pk=analysis.pk))
    pages = pages_of(typeset(bundle_of(*copies, conclusion="All are fit."), APPROVAL))

    assert "All are fit." in pages[0]
    assert " ".join(pages).count("Mind them all.") == pages[0].count("Mind them all.") == 1
    design = analysis.result["key_figures"][0]["text"]
    listed = re.findall(rf"Lot (\d+) .*? {design} MPa .*?▲ 2 warnings page (\d+)", pages[0])
    assert len(listed) == 12
    for number, page in listed:
        assert f"Mind lot {number}!" in pages[int(page) - 1]


def test_a_run_is_listed_once_and_no_cut_hides_an_exclusion(series, manager, analyse, monkeypatch):
    change_run(
        actor=manager, record=run_of("A12"), changes={"excluded": True, "exclusion_reason": "Power cut"}
    )
    whole = analyse(series)
    picked = analyse(
        series, runs=list(TestRun.objects.exclude(specimen__label="A1").values_list("pk", flat=True))
    )
    (table,) = said_in(bundle_of(whole, picked, sections=["runs"]))["runs"]
    assert [(row[0], row[-1]) for row in table["rows"][:2]] == [("A1", "1"), ("A2", "1, 2")]
    assert len(table["rows"]) == 12

    monkeypatch.setattr(runs, "MOST_ROWS", 3)
    (table,) = said_in(bundle_of(whole, sections=["runs"]))["runs"]
    assert table["note"].startswith("Cut: these are 3 runs of 12 runs")
    assert [row[0] for row in table["rows"]] == ["A1", "A2", "A12"]
    assert table["remarks"] == ["", "", "Excluded: Power cut"]


def test_an_archived_series_is_flagged(series, analysis, manager):
    archive_record(actor=manager, record=series)
    (answer,) = said_in(bundle_of(analysis))["answers"]
    assert "archived" in answer["flags"]
    assert "Archived: the series “results” has been taken out of use." in answer["warnings"]
    assert Contents(analysis).notices() == ["Archived: the series “results” has been taken out of use."]


def test_a_staircase_is_drawn_without_its_next_step(manager, project, work, monkeypatch):
    series = create_record(actor=manager, model=Series, fields={"project": project, "name": "Stairs"})
    for label, load in enumerate([300, 290, 300, 310, 300, 290, 280, 290, 300, 290]):
        specimen = Specimen.objects.create(project=project, series=series, label=str(label))
        broke = label in (0, 3, 4, 5, 8)
        ending = {"cycles": 1e6, "outcome": "failure"} if broke else {"cycles": 1e7, "outcome": "runout"}
        create_record(actor=manager, model=TestRun, fields={"specimen": specimen, "load": load, **ending})
    analysis = request_analysis(actor=manager, series=[series], model="staircase")
    work()
    analysis.refresh_from_db()
    drawn = []
    monkeypatch.setattr(Pictures, "chart", lambda self, chart: drawn.append(chart))
    bundle_of(analysis, sections=["charts"])
    stored = next(one for one in analysis.result["charts"] if one["key"] == drawn[0]["key"])
    assert [one["y"] for one in stored["layers"] if one not in drawn[0]["layers"]] == [[300]]


def test_results_are_named_by_their_numbers():
    def named(*numbers):
        return results_named(Entry(number, None) for number in numbers)

    assert (named(2), named(1, 2, 3)) == ("result 2", "results 1, 2 and 3")
    assert named(9, 1, 3, 4, 5, 6) == "results 1, 3 to 6 and 9"
