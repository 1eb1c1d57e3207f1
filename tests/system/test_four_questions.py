"""Four questions of an engineer, each from another lab's file to its answer, by clicking."""

import re
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import rainflow
from playwright.sync_api import expect

from analyses.results import formatting
from models_engine import compare_models
from models_engine.damage import damage_curve
from tests.system.harness.browser import click, look_at, watched_page
from tests.system.harness.clients import administrator
from tests.system.harness.sites import Solo

BOTH = ("light", "dark")


@pytest.fixture(scope="module")
def signed_in(tmp_path_factory):
    with Solo(tmp_path_factory.mktemp("site")) as site:
        yield site, administrator(site)


@pytest.fixture
def page(browser, signed_in):
    site, client = signed_in
    with watched_page(browser, site) as page:
        page.context.add_cookies(
            [{"name": one.name, "value": one.value, "url": site.url} for one in client.cookies]
        )
        page.goto("/")
        yield page


def upload(page, path, new_project=None):
    click(page, "Upload")
    page.wait_for_load_state()
    page.set_input_files("[name=file]", path)
    if new_project:
        page.select_option("[name=project]", "")
        page.fill("[name=project_name]", new_project)


def answer(page, words):
    page.get_by_role("radio", name=words).check()
    click(page, "Answer")


def number(locator):
    digits = locator.inner_text().translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", "\u202f"))
    return float(re.match(r"[\d.e-]+", digits.replace("×10", "e"))[0])


def calculated(page, **typed):
    for name, value in typed.items():
        page.fill(f".calculator [name={name}]", str(value))
    with page.expect_response(lambda response: all(f"{n}={v}&" in response.url for n, v in typed.items())):
        click(page, "Calculate")
    expect(page.locator(".calculator.htmx-request")).to_have_count(0)
    return [number(one) for one in page.locator("#calculated strong").all()]


def charges(path):
    """Read here by column, with the row that contradicts itself as a run-out."""
    for sheet in openpyxl.load_workbook(path, data_only=True):
        header, *rows = sheet.iter_rows(values_only=True)
        load, life, whole = (header.index(name) for name in ("Last [Mpa]", "Lastspielzahl", "kein Bruch"))
        rows = [row for row in rows if row[load]]
        yield {
            "stress": [row[load] for row in rows],
            "cycles": [float(re.sub(r"\D", "", str(row[life]))) for row in rows],
            "runout": [bool(row[whole]) or ">" in str(row[life]) for row in rows],
        }


def test_the_design_strength_of_three_charges_on_one_slide(page, reference_data):
    path = reference_data / "lab-files/brass-german.xlsx"
    look_at(page, "1-home")
    upload(page, path, "Brass fittings")
    look_at(page, "1-upload")
    click(page, "Preview")
    look_at(page, "1-question")
    answer(page, "Run-out")
    page.get_by_label(re.compile("^Material")).fill("Brass")
    look_at(page, "1-preview")
    click(page, "Confirm and import")

    expect(page.locator("#board:not([aria-busy]) [data-figure]")).to_have_count(3)
    look_at(page, "1-compared", BOTH)
    strengths = [
        formatting.load(compare_models(**runs).curve.strength(5e6, 0.9, 0.95)) for runs in charges(path)
    ]
    expect(page.locator(".key-figures strong")).to_have_text(strengths)
    with page.expect_download() as download:
        click(page, "SVG")
    assert download.value.suggested_filename == "S-N curves - Charge 1, Charge 2, Charge 3 - Brass.svg"
    slide = " ".join(ElementTree.parse(download.value.path()).getroot().itertext())
    for words in (*strengths, "Charge 3 · Brass", "Run-out", "Design curve R90/C95", "counts the run-outs"):
        assert words in slide

    click(page, "Charge 1")
    look_at(page, "1-series", BOTH)
    for key in ("sn", "psn", "estimated"):
        box = page.locator(f"[data-chart={key}]").bounding_box()
        assert box["y"] + box["height"] < 2 * 900
    page.locator("[data-chart=sn] .scatterlayer .point").first.click(force=True)
    expect(page.locator("dialog")).to_contain_text("9\u202f994\u202f000 cycles")
    look_at(page, "1-point")
    page.locator("dialog [name=reason]").fill("Broke in the grip")
    page.locator("dialog").get_by_text("Exclude and refit").click()
    expect(page.locator(".answer")).to_contain_text("1 excluded")
    click(page, "History")
    expect(page.locator(".feed")).to_contain_text("Broke in the grip")
    assert "tab=history" in page.url
    look_at(page, "1-history")
    page.locator(".trail a").click()
    look_at(page, "1-project")
    click(page, "Striation")
    look_at(page, "1-attention", BOTH)


def test_the_largest_ra(page, reference_data):
    path = reference_data / "public/al2618-roughness.csv"
    upload(page, path, "Al 2618")
    click(page, "Preview")
    look_at(page, "2-preview")
    click(page, "Confirm and import")
    expect(page.locator("#board:not([aria-busy]) [data-figure]")).to_have_count(3)
    look_at(page, "2-compared")
    click(page, "Effect of roughness")
    page.get_by_label("Find").select_option(label="Largest Ra")
    median, survived, design = calculated(page, load=100, cycles=500000)
    look_at(page, "2-answer")

    # There are no run-outs, so the median is that of least squares.
    stress, cycles, ra = np.log10(np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2, 4), unpack=True))
    intercept, by_stress, by_ra = np.linalg.lstsq(np.column_stack([ra * 0 + 1, stress, ra]), cycles)[0]
    assert median == pytest.approx(10 ** ((np.log10(5e5) - intercept - 2 * by_stress) / by_ra), rel=5e-3)
    assert design < survived < median


def test_the_hours_to_failure_under_a_sea_signal(page, reference_data, campaign):
    upload(page, campaign.path, "Mooring")
    click(page, "Preview")
    click(page, "Confirm and import")
    expect(page.locator(".answer")).to_contain_text("Recommended model")
    upload(page, path := reference_data / "lab-files/sea-signal.dat")
    click(page, "Preview")
    look_at(page, "3-preview")
    click(page, "Confirm and import")
    expect(page.locator(".answer")).to_contain_text("Largest range")
    look_at(page, "3-history")
    click(page, "Damage and life")
    page.get_by_label("Scale factor").fill("180")
    page.get_by_label("Median or design curve").select_option("design")
    expect(page.get_by_label("Design survival (%)")).to_have_value("90")
    look_at(page, "3-form", BOTH)
    click(page, "Run")
    hours = page.locator("[data-figure=hours_to_failure]")
    expect(hours).to_contain_text("design curve R90/C95")
    expect(page.locator("#warnings")).to_contain_text("taken as seconds")
    look_at(page, "3-answer")

    times, signal = np.loadtxt(path, unpack=True)
    ranges, _, counts, *_ = np.array(list(rainflow.extract_cycles(180 * signal))).T
    curve = damage_curve(compare_models(**campaign.runs).curve, survival=0.9, confidence=0.95)
    repeats = 1 / np.sum(counts / curve.lives(ranges / 2)["elementary"])
    assert number(hours.locator("strong")) == pytest.approx(repeats * np.ptp(times) / 3600, rel=6e-3)


def test_the_remaining_life_of_a_crack(page, reference_data):
    path = reference_data / "lab-files/crack-wide.csv"
    upload(page, path, "Panels")
    click(page, "Preview")
    expect(page.locator(".preview thead")).not_to_contain_text("Failures")
    look_at(page, "4-question")
    answer(page, re.compile("half", re.IGNORECASE))
    click(page, "Confirm and import")
    expect(page.locator(".answer")).to_contain_text("Fastest growth")
    look_at(page, "4-rates")
    page.get_by_role("link", name="Paris").click()
    expect(page.locator("#order .field:visible")).to_have_count(3)
    page.get_by_label("Width W (mm)").fill("152.4")
    page.get_by_label("Stress range (MPa)").fill("48.26")
    look_at(page, "4-form")
    click(page, "Run")
    median, survived, design = calculated(page, initial_length=20, final_length=45)
    look_at(page, "4-answer")

    readings = np.loadtxt(path, delimiter=",", skiprows=1)
    found, final = (readings[readings[:, 0] == length, 1:] for length in (20, 45))
    assert median == pytest.approx(np.median(final - found), rel=0.1)
    assert design < survived < median
