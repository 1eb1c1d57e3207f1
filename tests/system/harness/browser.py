import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.system.harness.process import Missing

_PATIENCE_MS = 45_000
_SWITCHES = [
    "--disable-background-networking",
    # No other host can be reached. Intercepting requests would do too, but it turns the cache off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    # Emulating one takes more time than drawing without it.
    "--disable-gpu",
]


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        raise Missing(f"Chromium is not installed: none of {', '.join(names)} is on PATH")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_SWITCHES)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def watched_page(browser, site):
    """A page that must end with no console error, no script error and no request to another host."""
    page = browser.new_page(base_url=site.url, viewport={"width": 1400, "height": 900})
    page.set_default_timeout(_PATIENCE_MS)
    faults = []

    def watch(request):
        if urlsplit(request.url).netloc not in ("", urlsplit(site.url).netloc):
            faults.append(f"request to {request.url}")

    page.on("request", watch)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    try:
        yield page
    finally:
        page.close()
    assert not faults, faults


def click(page, name):
    named = {"name": name, "exact": True}
    page.get_by_role("button", **named).or_(page.get_by_role("link", **named)).first.click()


def look_at(page, name, schemes=("light",)):
    """Wait for the page to settle, and fail on anything that axe-core calls serious.

    If STRIATION_SCREENSHOTS names a folder, the page is saved there in both schemes and at both widths.
    """
    page.wait_for_load_state()
    expect(page.locator("[data-chart]:not([data-drawn]), .calculator.htmx-request")).to_have_count(0)
    folder = os.environ.get("STRIATION_SCREENSHOTS")
    for scheme in ("dark", "light") if folder else schemes:
        page.emulate_media(color_scheme=scheme)
        for width in (820, 1400) if folder else ():
            page.set_viewport_size({"width": width, "height": 900})
            page.wait_for_timeout(600)  # Plotly redraws a moment after a resize.
            page.screenshot(path=Path(folder, f"{name}-{scheme}-{width}.png"), full_page=True)
            assert page.evaluate("document.documentElement.scrollWidth") <= width, name
        # A chart's thousands of shapes would take most of the time, and hold no control.
        found = Axe().run(page, context={"exclude": [".plot"]}).response["violations"]
        serious = [one for one in found if one["impact"] in ("serious", "critical")]
        assert not [(one["id"], [node["html"][:200] for node in one["nodes"][:3]]) for one in serious], name
    page.emulate_media(color_scheme="light")
