"""One simulated campaign, from the plan to the approved PDF."""

import hashlib
import io
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import expect
from scipy import optimize, stats

from analyses.results import formatting
from models_engine import fit
from tests.system.harness.browser import click, look_at, watched_page
from tests.system.harness.clients import administrator
from tests.system.harness.process import Missing, wait_for
from tests.system.harness.sites import Solo

# The truth: lg of each specimen's strength at the run-out limit is normal.
MEDIAN, SCATTER, LIMIT = 300, 0.02, 5_000_000
AT_HAND = 30


class Rig:
    """Breaks simulated specimens, and remembers them."""

    def __init__(self):
        self.generator, self.runs = np.random.default_rng(4), []

    def test(self, load):
        strength = MEDIAN * 10 ** self.generator.normal(0, SCATTER)
        cycles = LIMIT if load < strength else round(0.6 * LIMIT * (strength / load) ** 12)
        self.runs.append((load, cycles == LIMIT))
        return cycles


def picture(name, size):
    drawn, file = Image.new("RGB", size, "slategray"), io.BytesIO()
    ImageDraw.Draw(drawn).text((20, 20), f"Simulated {name}", font_size=size[1] // 3 if name == "lab" else 48)
    drawn.save(file, "PNG")
    return {"name": f"{name}.png", "mimeType": "image/png", "buffer": file.getvalue()}


def downloaded(page, link, name):
    """The PDF's bytes, and the text of each of its pages."""
    if not shutil.which("pdftotext"):
        raise Missing("pdftotext, of Poppler, is not installed")
    content = page.request.get(page.get_by_role("link", name=link).first.get_attribute("href")).body()
    if folder := os.environ.get("STRIATION_SCREENSHOTS"):
        Path(folder, f"{name}.pdf").write_bytes(content)
    done = subprocess.run(["pdftotext", "-layout", "-", "-"], input=content, capture_output=True, check=True)
    return content, [" ".join(one.split()) for one in done.stdout.decode().split("\f")[:-1]]


def plan(page):
    click(page, "Plan a campaign")
    page.select_option("[name=kind]", "limit")
    typed = {"margin": 20, "specimens": AT_HAND, "frequency": 100, "runout_limit": LIMIT, "stress_ratio": -1}
    for name, value in {**typed, "guess_strength": 330}.items():
        page.fill(f"[name={name}]", str(value))
    click(page, "Calculate")
    expect(page.locator("#expected")).to_contain_text("hours")
    look_at(page, "5-plan")
    page.get_by_label("Name of the series").fill("Shaft steel, polished")
    page.get_by_label("Its runs will be simulated").check()
    click(page, "Save the plan")
    click(page, "The series")


def run_by_hand(page, rig, pictures=False):
    load = float(page.locator("#next-test .load strong").inner_text())
    if pictures:
        look_at(page, "5-first-load")
    click(page, "Start this test")
    page.fill("[name=machine]", "Rig 2")
    click(page, "Start it")
    expect(page.locator("[data-test=running]")).to_contain_text(f"{load:g} MPa")
    if pictures:
        click(page, "Striation")
        expect(page.locator("[data-test=running]")).to_contain_text("Rig 2")
        look_at(page, "5-home")
        page.go_back()
    cycles = rig.test(load)
    page.locator("[data-count]").fill(str(cycles))
    page.keyboard.press("r" if cycles == LIMIT else "f")
    expect(page.locator("[data-test=running]")).to_have_count(0)
    expect(page.locator("#progress")).to_have_count(0)


def run_from_a_program(api, series, rig):
    def judged():
        found = api.get(f"series/{series}/next-test/").json()
        return found["goal"]["met"] is not None and found

    while not (found := wait_for(judged, "the fit", pause=0.05))["goal"]["met"]:
        assert len(rig.runs) < AT_HAND, found
        order = {"series": series, "load": found["load"], "machine": "Rig 1", "start": True}
        test, cycles = api.post("planned-runs/", json=order, expect=201).json(), rig.test(found["load"])
        result = {"outcome": "runout"} if cycles == LIMIT else {"outcome": "failure", "cycles": cycles}
        origin = {} if cycles == LIMIT else {"failure_origin": "surface"}
        api.post(f"planned-runs/{test['id']}/finish/", json=result | origin)


def likeliest_median(runs):
    loads, survived = np.log10([load for load, _ in runs]), np.array([whole for _, whole in runs])

    def deviance(point):
        return -stats.norm.logcdf(np.where(survived, -1, 1) * (loads - point[0]) / np.exp(point[1])).sum()

    return 10 ** optimize.minimize(deviance, [loads.mean(), -4], method="Nelder-Mead").x[0]


def test_a_campaign_from_the_plan_to_the_approved_report(browser, tmp_path):
    with Solo(tmp_path) as site, watched_page(browser, site) as page:
        client, rig = administrator(site), Rig()
        api = client.api()
        page.context.add_cookies(
            [{"name": c.name, "value": c.value, "url": site.url} for c in client.cookies]
        )
        project = api.post("projects/", json={"name": "Drive shafts"}, expect=201).json()["id"]
        page.goto("/people/")
        page.set_input_files("#logo-file", picture("lab", (700, 150)))
        click(page, "Upload the logo")
        expect(page.locator(".notice.success")).to_contain_text("logo")
        page.goto(f"/projects/{project}/")
        plan(page)
        run_by_hand(page, rig, pictures=True)
        run_by_hand(page, rig)
        look_at(page, "5-under-way")
        series = re.search(r"series/([\w-]+)/", page.url)[1]
        run_from_a_program(api, series, rig)

        stress, runout = zip(*rig.runs, strict=True)
        design = fit("staircase", stress=stress, runout=runout).strength(LIMIT, 0.9, 0.95)
        assert 0.75 < design / (MEDIAN * 10 ** (SCATTER * stats.norm.ppf(0.1))) < 1
        page.goto(f"/series/{series}/?tab=files")
        expect(page.locator("[data-goal=met]")).to_contain_text(f"is {formatting.load(design)} MPa")
        page.get_by_text("Attach files to this series").click()
        page.set_input_files(".attach [type=file]", picture("fracture", (900, 600)))
        page.fill(".attach [name=caption]", "A drawn stand-in for a fracture face")
        click(page, "Attach")
        expect(page.locator(".gallery img")).to_have_count(1)
        look_at(page, "5-goal-met", ("light", "dark"))

        click(page, "Write the report")
        page.fill("[name=customer]", "Example Drives Ltd")
        page.fill("[name=order_number]", "PO-4711")
        page.fill("[name=conclusion]", "The steel meets the required 220 MPa.")
        page.locator("[name=photographs]").check()
        click(page, "Build the draft")
        expect(page.locator("#approval")).to_contain_text("Awaiting approval")
        _, draft = downloaded(page, "Read the draft", "5-draft")
        assert all("draft" in one.lower() for one in draft)
        look_at(page, "5-draft")
        page.get_by_label("I have read this draft").check()
        click(page, "Approve")

        checksum = page.locator("#sha256").inner_text()
        content, approved = downloaded(page, "Download the PDF", "5-approved")
        assert hashlib.sha256(content).hexdigest() == checksum
        assert all("simulated" in one.lower() and "draft" not in one.lower() for one in approved)
        strengths = (f"{formatting.load(value)} MPa" for value in (design, likeliest_median(rig.runs)))
        for words in ("Example Drives Ltd", "PO-4711", "required 220 MPa", *strengths):
            assert words in approved[0]
        for words in ("Rig 1", "Rig 2", "Surface", "A drawn stand-in"):
            assert words in " ".join(approved[1:])

        run = api.get("test-runs/").json()["results"][0]
        api.patch(f"test-runs/{run['id']}/", json={"operator": "night shift"})
        page.reload()
        expect(page.locator("main")).to_contain_text("night shift")
        look_at(page, "5-changed")
        assert downloaded(page, "Download the PDF", "5-approved")[0] == content
