import io
import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from pathlib import Path

import openpyxl
import pytest
from django.http import Http404

from accounts.models import Lab
from accounts.records import Conflict
from analyses.examples import catalog as examples
from analyses.models import Analysis
from analyses.procedures.catalog import PROCEDURES
from analyses.reports import figures, report_file, typesetting
from analyses.reports.equations import typst_math
from analyses.results import charts
from analyses.results.checksum import checksum
from analyses.services import change_run, request_analysis
from analyses.services.load_histories import store_history
from specimens.models import Material, TestRun
from specimens.services import create_record, update_record
from tests.analyses.reports.customer.reading import bundle_of, said_in

NAMES = ["<script>", "=1+1", "#import", "$x$", "../a", "<r>&</r>", "_a", '"\\frac{']
SIGNAL = b"stress (MPa)\n" + b"\n".join(b"%d" % (70 * value) for value in (-2, 1, -3, 5, -1, 3, -4, 4, -2))


def pdf_text(analysis):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext, of Poppler, is not installed")
    content = report_file(analysis, "pdf").content
    done = subprocess.run(["pdftotext", "-layout", "-", "-"], input=content, capture_output=True, check=True)
    return " ".join(done.stdout.decode().split())


def sheets(analysis):
    book = openpyxl.load_workbook(io.BytesIO(report_file(analysis, "xlsx").content))
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    found = {}
    for sheet in book:
        name = sheet.title.split(" ", 1)[-1]
        found[sheet.title if name in found else name] = list(sheet.values)
    return found


OWN_FILES = {
    "staircase": examples.simulated_staircase,
    "walker": examples.simulated_ratios,
    "strain_life": examples.simulated_strain_control,
    "life_distribution": examples.simulated_parts,
}


@pytest.fixture
def analyse(manager, work):
    def run(series, model="basquin", **more):
        analysis = request_analysis(actor=manager, series=series, model=model, **more)
        work()
        analysis.refresh_from_db()
        assert analysis.status == "done", analysis.error
        return analysis

    return run


@pytest.fixture
def analysis(series, analyse):
    return analyse([series])


@pytest.fixture
def example_of(store, tidy, analyse, manager, project):
    def stored(content):
        return list(store(content).created_series.order_by("name"))

    def make(name):
        procedure = PROCEDURES[name]
        if procedure.is_entered or procedure.needs_entered_curve:
            table = {"points": "400\t1e4\n200\t1e6", "load_quantity": "stress_amplitude", "survival": 0.9}
            curve = analyse([], "entered_curve", project=project, options=table)
            return curve if procedure.is_entered else analyse(stored(tidy), name, curve=curve)
        if procedure.takes_history:
            history = store_history(actor=manager, project=project, file_name="road.csv", content=SIGNAL)
            curve = analyse(stored(tidy)) if procedure.takes_curve else None
            return analyse([], name, load_history=history, curve=curve)
        content, options = tidy, {}
        if name in ("crack_rates", "nisitani", "paris"):
            content = examples.simulated_small_cracks()
            options = (
                {"geometry": "constant_factor", "geometry_factor": 1, "stress_ratio": -1}
                if name == "paris"
                else {}
            )
        elif name in OWN_FILES:
            content = OWN_FILES[name]()
        elif name in ("fatigue_equations", "gatts", "exponential", "hyperbolic"):
            content, options = examples.paper_table("selvakumar.csv"), {"measured_limit": 240}
        elif name == "block_life":
            content, options = examples.paper_table("jabur-two-step.csv"), {"preset": "jabur"}
        elif procedure.pools_series and name != "compare_models":
            content = examples.paper_table("jabur-corrected.csv")
            options = {"preset": "jabur"} if name == "check_preset" else {}
        series = stored(content)
        if name == "tanaka_mura_paris":
            steel = create_record(actor=manager, model=Material, fields=examples.LI_STEEL)
            for one in series:
                update_record(actor=manager, record=one, changes={"material": steel, "stress_ratio": -1})
        curve = analyse(stored(tidy)) if procedure.takes_curve else None
        return analyse(series, name, options=options, curve=curve)

    return make


@pytest.mark.one_database
@pytest.mark.parametrize("name", PROCEDURES)
def test_every_kind_of_analysis_has_its_reports(example_of, name):
    analysis = example_of(name)
    assert len(sheets(analysis)) >= 1 + len(analysis.result["tables"])
    assert json.loads(report_file(analysis, "json").content)["result"] == analysis.result
    assert_a_customer_is_told_the_answer(analysis)
    assert_the_pdf_shows_everything(analysis)


def assert_a_customer_is_told_the_answer(analysis):
    said, result = (
        said_in(bundle_of(analysis, sections=["conditions", "tables", "runs", "method"])),
        analysis.result,
    )
    (answer,) = said["answers"]
    stored = [one["value"] for one in result["key_figures"] if one["key"] != "next_load"]
    assert [one["value"] for one in answer["figures"]] == stored
    assert len(answer["warnings"]) + len(said["notices"]) >= len(result["warnings"])
    words = [
        answer["headline"],
        answer["tested"],
        *answer["warnings"],
        *(one["detail"] for one in answer["figures"]),
    ]
    assert not re.search(r"AICc|[a-z]_[a-z]", " ".join(words))


def assert_the_pdf_shows_everything(analysis):
    text, result = pdf_text(analysis), analysis.result
    shown = [
        result["summary"],
        *result["warnings"],
        *(one["title"] for one in result["charts"] + result["tables"]),
    ]
    letters = re.sub(r"\W", "", text)
    assert [one for one in shown if re.sub(r"\W", "", one) not in letters] == []
    assert text.count(f"Report {analysis.pk} Page") == int(re.search(r"Page 1 of (\d+)", text)[1])
    inputs = analysis.inputs
    assert ("whole length, 2a" in text) == any(inputs["runs"]["crack_readings"])
    assert ("MPa x cycles" in text) == any(inputs["runs"]["blocks"])
    assert ("Runs of the curve" in text) == bool(inputs["curve"] and inputs["curve"]["inputs"]["series"])
    assert ("Load history: road" in text) == bool(inputs["history"])


def test_the_pdf_has_what_a_signer_needs(series, manager, analyse):
    Lab.objects.create(id=1, name="North Lab", address="1 Mill Lane")
    changes = {"excluded": True, "exclusion_reason": "Broke in the grip"}
    change_run(actor=manager, record=TestRun.objects.get(specimen__label="A2"), changes=changes)
    analysis = analyse([series])
    text = pdf_text(analysis)
    assert text.count("A2 400 34 000 failure Broke in the grip") == 2
    for part in ("North Lab", "1 Mill Lane", "Run by manager", "9 failures, 2 run-outs, 1 excluded run"):
        assert part in text
    for part in (f"Striation {analysis.software_version}", checksum(analysis.inputs), "Approved by"):
        assert part in text
    design = analysis.result["key_figures"][0]
    assert text.index("North Lab") < text.index(design["title"]) < text.index("Run by")
    assert "Outdated" not in text
    assert "imulated" not in text

    update_record(actor=manager, record=TestRun.objects.get(specimen__label="A1"), changes={"cycles": 5e4})
    later = pdf_text(analysis)
    assert "Outdated: the data has changed" in later
    assert "A1 400 21 000 failure" in later
    assert json.loads(report_file(analysis, "json").content)["outdated"]


def test_simulated_data_is_labelled_on_every_page_and_sheet(series, manager, analyse):
    update_record(actor=manager, record=series, changes={"simulated": True})
    analysis = analyse([series])
    text = pdf_text(analysis)
    assert text.count("Simulated data") > text.count(" Page ") > 1
    assert all("Simulated data" in str(rows) for rows in sheets(analysis).values())
    assert "(simulated)" in report_file(analysis, "json")["Content-Disposition"]


def test_the_workbook_holds_unrounded_numbers(analysis):
    found = sheets(analysis)
    assert found["Runs"][:2] == [
        ("Specimen", "Stress amplitude (MPa)", "Cycles", "Outcome"),
        ("A1", 400, 21000, "failure"),
    ]
    assert analysis.result["parameters"]["slope"] in [row[1] for row in found["Parameters"]]
    assert ("Failures", 10) in found["Summary"]


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text(series, manager, analyse, monkeypatch):
    name = " ".join([*NAMES, "疲労"])
    update_record(actor=manager, record=series, changes={"name": name})
    for run, label in zip(TestRun.objects.order_by("sequence"), NAMES, strict=False):
        update_record(actor=manager, record=run.specimen, changes={"label": label})
    analysis = analyse([series])
    analysis.result["charts"][0]["layers"][-1] |= {"name": "_$y$ <b>&\x01疲労", "legend": True}
    assert [row[0] for row in sheets(analysis)["Runs"][1 : 1 + len(NAMES)]] == NAMES
    saved_as = report_file(analysis, "json")["Content-Disposition"]
    assert not re.search(r'[/\\<>"]|%2F|%5C|%3C', saved_as)
    for fonts in (typesetting._fonts, partial(typesetting._fonts, of_system=False)):
        monkeypatch.setattr(typesetting, "_fonts", fonts)
        text = pdf_text(analysis)
        assert f"Series: {' '.join(NAMES)}" in text
        assert "_$y$ <b>&" in text
        assert all(re.search(rf"{re.escape(label)} \d\d0", text) for label in NAMES)


@pytest.mark.one_database
def test_a_long_list_is_cut_openly_and_hides_no_exclusion(analysis):
    runs = {name: column * 100 for name, column in analysis.inputs["runs"].items()}
    runs["excluded"][-1], runs["exclusion_reason"][-1] = True, "Power cut"
    analysis.inputs["runs"] = runs
    text = pdf_text(analysis)
    assert "the first 500 rows of 1 200 rows" in text
    assert "Power cut" in text
    assert sheets(analysis)["Runs"][1200][-1] == "Power cut"


def as_jsonb(data):
    """PostgreSQL keeps a number's decimal digits, but not its exponent or the sign of zero."""
    if isinstance(data, dict):
        keys = sorted(data, key=lambda key: (len(key), key))
        return "{" + ", ".join(f"{json.dumps(key)}: {as_jsonb(data[key])}" for key in keys) + "}"
    if isinstance(data, list):
        return f"[{', '.join(map(as_jsonb, data))}]"
    return f"{Decimal(repr(data + 0.0)):f}" if isinstance(data, float) else json.dumps(data)


def test_the_manual_recomputes_the_checksum(analysis, tmp_path):
    inputs = analysis.inputs
    inputs["runs"]["cycles"][:6] = [1e7, 1.0, 1e16, 1e23, 1.5e-7, 0.1 + 0.2]
    inputs["series"][0] |= {"stress_ratio": -0.0, "name": "Stahl 疲労"}
    before = checksum(inputs)
    script = re.search(r"```python\n(.*?)```", Path("docs/reports.md").read_text("utf-8"), re.DOTALL)[1]
    for stored in (inputs, json.loads(as_jsonb(inputs))):
        Analysis.objects.filter(pk=analysis.pk).update(inputs=stored)
        content = report_file(Analysis.objects.get(pk=analysis.pk), "json").content
        (tmp_path / "report.json").write_bytes(content)
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
        assert printed.strip() == json.loads(content)["inputs_sha256"] == before
    inputs["runs"]["cycles"][5] = 0.3
    assert checksum(inputs) != before


def test_who_may_download_what(analysis, browser_of, viewer, outsider):
    url = f"{analysis.get_absolute_url()}report/"
    assert browser_of(outsider).get(f"{url}json/").status_code == 404
    pages = browser_of(viewer)
    assert pages.get(f"{url}pdf/").content.startswith(b"%PDF")
    assert pages.get(f"{url}docx/").status_code == 404
    with pytest.raises(Http404):
        report_file(analysis, "docx")
    Analysis.objects.filter(pk=analysis.pk).update(status="failed")
    assert "has no report" in pages.get(f"{url}pdf/", follow=True).text
    with pytest.raises(Conflict):
        report_file(Analysis.objects.get(pk=analysis.pk), "json")


def test_equations_keep_their_structure():
    power = "<msup><mrow><mo>(</mo><mi>S</mi><mo>/</mo><mn>2</mn><mo>)</mo></mrow><mi>k</mi></msup>"
    assert typst_math(f"<math><mfrac><mi>Ra</mi>{power}</mfrac></math>") == (
        'frac("Ra", attach(lr(\\( S \\/ "2" \\)), tr: k))'
    )
    rows = "<mtr><mtd><mi>a</mi></mtd><mtd><mi>b</mi></mtd></mtr><mtr><mtd><mi>c</mi></mtd><mtd/></mtr>"
    assert typst_math(f"<math><mtable>{rows}</mtable></math>").endswith(' a, b; c, "")')
    assert typst_math("<math><menclose><mi>a</mi></menclose></math>") == "a"


def test_charts_are_drawn_as_described_from_many_threads():
    def described(name):
        layers = [charts.points(name, [1e4, 1e6], [400, 250], arrow="right")]
        return charts.chart(
            "sn", "", charts.axis("N", "log", (1e3, 1e7)), charts.axis("S", limits=(200, 500)), layers
        )

    axes = figures.draw(described("A")).axes[0]
    assert (axes.get_xscale(), axes.get_xlim(), axes.get_ylim()) == ("log", (1e3, 1e7), (200, 500))
    assert [label.get_text() for label in axes.get_xticklabels()] == ["10³", "10⁴", "10⁵", "10⁶", "10⁷"]
    assert axes.lines[1].get_xydata().tolist() == [[1e4, 400], [1e6, 250]]
    assert axes.lines[1].get_markerfacecolor() == "none"
    names = [f"$x_{number}$" for number in range(4)]
    with ThreadPoolExecutor(4) as pool:
        drawn = pool.map(figures.svg, map(described, names))
    assert [re.findall(r"\$x_\d\$", one.decode()) for one in drawn] == [[name] for name in names]


@pytest.mark.one_database
def test_a_short_table_of_long_texts_loses_no_row(analysis):
    reasons = [f"{'Broke in the grip. ' * 50}End{number}." for number in range(12)]
    analysis.inputs["runs"] |= {"excluded": [True] * 12, "exclusion_reason": reasons}
    text = pdf_text(analysis)
    assert [text.count(f"End{number}.") for number in range(12)] == [2] * 12
