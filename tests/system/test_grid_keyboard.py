from playwright.sync_api import expect

from tests.system.harness.browser import watched_page
from tests.system.harness.clients import administrator
from tests.system.harness.sites import Solo

PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def test_runs_are_typed_pasted_and_corrected_without_a_mouse(browser, tmp_path):
    with Solo(tmp_path) as site, watched_page(browser, site) as page:
        pages = administrator(site)
        api = pages.api()
        project = api.post("projects/", json={"name": "Shafts"}, expect=201).json()["id"]
        series = api.post("series/", json={"project": project, "name": "Turned"}, expect=201).json()["id"]
        page.context.add_cookies(
            [{"name": one.name, "value": one.value, "url": site.url} for one in pages.cookies]
        )
        page.goto(f"/series/{series}/grid/")
        expect(page.locator("[name=label]").first).to_be_focused()

        def press(*keys):
            for key in keys:
                page.keyboard.press(key)

        for text, key in (("T1", "Tab"), ("400", "Tab"), ("21000", "ArrowRight"), ("f", "ArrowDown")):
            page.keyboard.type(text)
            press(key)
        press("ArrowLeft", "ArrowLeft", "ArrowLeft", "T", "2", "Tab", "3", "5", "0", "Tab", "9", "e", "4")
        press("Tab", "f", "Enter")
        page.evaluate(PASTE, "x\n" * 200)
        expect(page.locator("[data-too-many]")).to_be_visible()
        page.evaluate(
            PASTE, '"T ""3"""\t300\tmany\tfailure\r\nT4\t280\t800000\tf\r\nT5\t250\t2e6\trun-out\r\n'
        )
        press("ArrowUp", "x", "Escape", "ArrowDown", "Control+Enter")

        expect(page.locator("[name=cycles]").nth(2)).to_have_attribute("aria-invalid", "true")
        expect(page.locator("[name=cycles]").nth(2)).to_be_focused()
        assert api.get("test-runs/").json()["results"] == []
        page.keyboard.type("410000")
        press("Control+Enter")

        expect(page.locator(".notice.success")).to_have_text("Saved 5 runs.")
        expect(page.locator("#runs tbody td:first-child a")).to_have_text(["T1", "T2", 'T "3"', "T4", "T5"])
        runs = api.get("test-runs/?ordering=sequence").json()["results"]
        assert [(run["load"], run["cycles"], run["outcome"]) for run in runs] == [
            (400, 21000, "failure"),
            (350, 9e4, "failure"),
            (300, 410000, "failure"),
            (280, 8e5, "failure"),
            (250, 2e6, "runout"),
        ]
        assert api.get(f"analyses/?series={series}").json()["results"]
