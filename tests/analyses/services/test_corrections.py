"""Results of release 1.0.0 that later corrections affect."""

import io
import json

import openpyxl
import pytest

from accounts.models import User
from analyses.models import Analysis
from analyses.services import request_analysis, run_again
from analyses.services.corrections import corrections
from analyses.services.load_histories import store_history
from models_engine import fit
from specimens.services import update_record
from striation.cli import main
from tests.analyses.procedures.test_conformance import campaign
from tests.analyses.reports.customer.reading import bundle_of, said_in
from tests.analyses.reports.test_reports import SIGNAL, pdf_text
from tests.fixtures.contents import ARCHIVES


@pytest.mark.one_database
@pytest.mark.django_db(transaction=True)
def test_the_released_archive_says_which_results_are_affected_and_keeps_them(browser_of, api_of, work):
    assert main(["restore", str(ARCHIVES[0])]) == 0
    user = User.objects.get(username="administrator")
    pages, api = browser_of(user), api_of(user)
    affected = {one.model for one in Analysis.objects.all() if corrections(one)}
    assert affected >= {"compare_models", "compare_series", "gatts", "roughness_power_law"}
    assert not affected & {"staircase", "rainflow", "crack_rates", "history_damage", "paris", "check_preset"}

    old = Analysis.objects.filter(model="compare_models").first()
    url, (text, *_), stored = old.get_absolute_url(), corrections(old), old.result
    page = pages.get(url).text
    assert text in page
    assert f'action="{url}again/"' in page
    shown = api.get(f"/api/v1/analyses/{old.pk}/").json()
    assert (shown["corrections"][0], shown["outdated"]) == (text, False)
    answer = api.get(f"/api/v1/analyses/{old.pk}/predict/", {"load": 330}).json()
    assert text in answer["warnings"][0]
    assert text in pdf_text(old)
    every_kind = {one.model: one for one in Analysis.objects.filter(status="done")} | {old.model: old}
    said = said_in(bundle_of(*every_kind.values(), sections=["tables", "runs", "method"]))
    for analysis, told in zip(every_kind.values(), said["answers"], strict=True):
        assert ("method corrected since" in told["flags"]) == bool(corrections(analysis))
        assert told["figures"] or told["headline"]
        assert "AICc" not in told["headline"]
    assert json.loads(pages.get(f"{url}report/json/").getvalue())["corrections"][0] == text
    summary = openpyxl.load_workbook(io.BytesIO(pages.get(f"{url}report/xlsx/").getvalue()))["Summary"]
    assert any(text in str(row[1]) for row in summary.values)

    pages.post(f"{url}again/")
    work()
    new = Analysis.objects.first()
    assert (new.model, new.status, corrections(new)) == ("compare_models", "done", ())
    assert 'id="corrections"' not in pages.get(new.get_absolute_url()).text
    old.refresh_from_db()
    assert old.result == stored


@pytest.fixture
def bending(store):
    rows = zip(*campaign(1).values(), strict=True)
    lines = [f"{load},{life:.0f},{'runout' if out else 'failure'}" for load, life, out in rows]
    return store("\n".join(["stress,cycles,outcome", *lines]).encode()).created_series.get()


@pytest.fixture
def made_by_1_0_0(manager, work):
    def make(changes=None, **order):
        made = request_analysis(actor=manager, **order)
        work()
        Analysis.objects.filter(pk=made.pk).update(software_version="1.0.0", **changes or {})
        return Analysis.objects.get(pk=made.pk)

    return make


def test_an_old_recommendation_keeps_its_median_and_gets_todays_bounds(bending, made_by_1_0_0, api):
    old = made_by_1_0_0({"model": "compare_models"}, series=[bending], model="gatts")
    Analysis.objects.filter(pk=old.pk).update(result={**old.result, "recommended_model": "gatts"})
    gatts, url = fit("gatts", **campaign(1)), f"/api/v1/analyses/{old.pk}/predict/"
    assert api.get(url, {"load": 330}).json()["cycles"] == pytest.approx(gatts.life(330))
    assert gatts.life(200, 0.9, 0.95) == float("inf")
    design = api.get(url, {"load": 200, "survival": 0.9, "confidence": 0.95}).json()
    assert not design["unlimited"]
    assert any("no longer recommended" in text for text in design["warnings"])


@pytest.mark.parametrize(
    ("ratio", "options", "words"),
    [
        (-1, {"curve_model": "gatts", "survival": 0.9}, "a slope of its own"),
        (10, {}, "compression alone"),
        (-1, {"curve_model": "gatts"}, None),
        (-1, {"survival": 0.9, "confidence": 0.95}, None),
    ],
)
def test_which_damage_sums_are_affected(bending, made_by_1_0_0, manager, project, ratio, options, words):
    series = update_record(actor=manager, record=bending, changes={"stress_ratio": ratio})
    history = store_history(actor=manager, project=project, file_name="simulated.csv", content=SIGNAL)
    old = made_by_1_0_0(series=[series], model="history_damage", load_history=history, options=options)
    assert old.status == "done"
    assert [words in text for text in corrections(old)] == ([True] if words else [])


def test_running_a_damage_sum_again_renews_its_corrected_curve(bending, made_by_1_0_0, manager):
    curve = made_by_1_0_0(series=[bending], model="compare_models")
    old = made_by_1_0_0(model="block_life", curve=curve, options={"blocks": "400 x 1000; 300"})
    assert corrections(old)
    assert run_again(actor=manager, analysis=old).curve != curve


def test_a_sound_line_is_not_affected(series, made_by_1_0_0):
    assert corrections(made_by_1_0_0(series=[series])) == ()


def test_an_old_fit_of_pooled_runs_is_pointed_out(store, tidy, made_by_1_0_0):
    weaker = b"".join(b"B%d,%d,%d,failure\n" % (n, 300 - 10 * n, 2000 * 2**n) for n in range(6))
    series = store(tidy + weaker).created_series.get()
    assert any("probably pool several" in text for text in corrections(made_by_1_0_0(series=[series])))
