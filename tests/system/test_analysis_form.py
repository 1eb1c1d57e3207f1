"""The form's script in Chromium. Django's test client answers the browser, so no server is started."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

import pytest
from playwright.sync_api import expect

from tests.system.harness.browser import chromium

pytestmark = pytest.mark.one_database

STATIC = Path(__file__).parents[2] / "static"


def fill_in(address, ask):
    with chromium() as browser:
        page, held = browser.new_page(), []
        page.route("**/*", lambda route: route.abort())
        page.route("**/new-analysis.js", lambda route: route.fulfill(path=STATIC / "new-analysis.js"))
        page.route("**/analyses/new/**", lambda route: ask(route))
        page.goto(f"http://localhost{address}")
        page.get_by_text("More options").click()
        page.get_by_label("Design survival (%)").fill("99.9")

        page.route("**/analyses/new/**", lambda route: held.append(route), times=1)
        page.get_by_role("checkbox", name="results").check()
        page.get_by_label("Design confidence (%)").fill("9")  # While the answer is on its way.
        while not held:
            page.wait_for_timeout(10)
        ask(held[0])
        expect(page.get_by_role("button", name="Run")).to_be_enabled()
        page.keyboard.type("7")

        page.get_by_role("link", name="Two slopes").click()
        expect(page.get_by_role("heading", name="Two slopes")).to_be_visible()
        expect(page.get_by_label("Design survival (%)")).to_have_value("99.9")
        expect(page.get_by_label("Design confidence (%)")).to_have_value("97")
        expect(page.get_by_role("checkbox", name="results")).to_be_checked()


def test_typing_outlives_a_tick_and_another_model(pages, project, series):
    # Playwright needs a thread of its own: Django refuses database calls beside an event loop.
    requests, answers = SimpleQueue(), SimpleQueue()

    def ask(route):
        requests.put((route.request.method, route.request.url, route.request.post_data or ""))
        route.fulfill(body=answers.get(timeout=30), content_type="text/html; charset=utf-8")

    with ThreadPoolExecutor(1) as thread:
        browsing = thread.submit(fill_in, f"/analyses/new/?project={project.pk}", ask)
        browsing.add_done_callback(lambda _: requests.put(None))
        for request in iter(requests.get, None):
            answers.put(pages.generic(*request, content_type="application/x-www-form-urlencoded").content)
        browsing.result()
