"""The page's chart script in Chromium, on descriptions made here. The test answers every request itself."""

from urllib.parse import urlsplit

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from playwright.sync_api import expect

from analyses.reports.figures import draw
from analyses.results import charts

HEAD = """<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="striation.css">
<script type="module" src="page.js"></script><body data-plotly="plotly/plotly.min.js">"""


def line_chart(key, loads):
    layer = charts.line("Line", [1e4, 1e6], loads)
    return charts.chart(key, "Title", charts.axis("x", "log"), charts.axis("y", "log", loads), [layer])


def page_of(browser, *descriptions):
    body = HEAD + "".join(render_to_string("analyses/_chart.html", {"chart": one}) for one in descriptions)

    def answer(route):
        file = finders.find(urlsplit(route.request.url).path[1:] or "none")
        route.fulfill(**({"path": file} if file else {"body": body, "content_type": "text/html"}))

    page = browser.new_page()
    page.route("**/*", answer)
    page.goto("http://127.0.0.1/")
    return page


def test_a_page_has_the_ticks_of_the_pdf_and_refuses_a_layer_that_it_does_not_know(browser):
    unknown, narrow, wide = (
        line_chart("unknown", (1, 10)),
        line_chart("narrow", (230, 440)),
        line_chart("wide", (40, 700)),
    )
    unknown["layers"].append({**unknown["layers"][0], "kind": "violin"})
    page = page_of(browser, unknown, narrow, wide)
    for chart in (narrow, wide):
        in_pdf = [label.get_text() for label in draw(chart).axes[0].get_yticklabels()]
        expect(page.locator(f"[data-chart={chart['key']}][data-drawn] .ytick text")).to_have_text(in_pdf)
    expect(page.locator("[data-chart=unknown] .error")).to_contain_text("unknown kind “violin”")
    assert page.locator("[data-chart=unknown] svg").count() == 0
