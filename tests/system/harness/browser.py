import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.system.harness.process import Missing

_PATIENCE_MS = 45_000


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        raise Missing(f"Chromium is not installed: none of {', '.join(names)} is on PATH")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )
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

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    page.route(lambda url: urlsplit(url).netloc != urlsplit(site.url).netloc, refuse)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    try:
        yield page
    finally:
        page.close()
    assert not faults, faults
