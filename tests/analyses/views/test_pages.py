import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.models import Analysis
from specimens.models import Import, Series, TestRun
from specimens.services import update_record


def send(pages, content):
    return pages.post("/imports/new/", {"file": SimpleUploadedFile("shafts.csv", content)}, follow=True)


def test_upload_preview_confirm_ends_on_the_dashboard(pages, tidy, work):
    assert "Confirm and import" in send(pages, tidy).text
    assert not Series.objects.exists()
    url = Import.objects.get().get_absolute_url()
    assert 'id="progress"' in pages.post(f"{url}confirm/", {"version": 1}, follow=True).text
    work()
    page = pages.get(pages.get(url).url, {"tab": "checks"}).text
    for chart in ("sn", "psn", "estimated", "residuals", "probability", "level_by_level"):
        assert f'data-chart="{chart}"' in page


def test_a_bad_upload_names_the_row_and_stores_no_run(pages, tidy):
    assert "Row 6, column cycles" in send(pages, tidy.replace(b"151000", b"-1")).text
    assert not Series.objects.exists()


def test_excluding_a_run_needs_a_reason_and_refits(pages, series, work):
    first = series.analyses.get(model="basquin")
    url = f"/test-runs/{TestRun.objects.get(cycles=21000).pk}/exclude/"
    assert "Say why" in pages.post(url, {"reason": " "}, follow=True).text
    pages.post(url, {"reason": "Broke in the grip"})
    work()
    second = series.analyses.first()
    assert (second.result["failures"], second.result["excluded"]) == (9, 1)
    assert "Broke in the grip" in pages.get(series.get_absolute_url()).text
    assert Analysis.objects.get(pk=first.pk).result == first.result
    pages.post(url, {"include": ""})
    work()
    assert series.analyses.first().result == first.result


def test_only_a_change_that_matters_makes_an_analysis_outdated(pages, manager, series, work):
    run = TestRun.objects.first()
    update_record(actor=manager, record=run, changes={"operator": "Night shift"})
    assert "Outdated" not in pages.get(series.get_absolute_url()).text
    update_record(actor=manager, record=run, changes={"cycles": 5e4})
    assert "Outdated" in pages.get(series.get_absolute_url()).text
    pages.post(f"/analyses/{series.analyses.get(model='basquin').pk}/again/")
    work()
    assert "Outdated" not in pages.get(series.get_absolute_url()).text


def test_the_options_form_comes_from_the_declaration(pages, series):
    url = f"/analyses/new/?series={series.pk}&model=basquin"
    assert "level_means" in pages.get(url).text
    assert "Weibull" in pages.post(url, {"method": "least_squares", "distribution": "weibull"}).text
    assert series.analyses.count() == 1
    pages.post(url, {"method": "mle", "survival": "0.99"})
    assert series.analyses.first().options["survival"] == 0.99


def test_runs_on_an_exact_line_get_no_psn_curve(pages, store):
    series = store(b"stress,cycles\n100,1e6\n200,125000\n400,15625").created_series.get()
    page = pages.get(series.get_absolute_url()).text
    assert "no scatter" in page
    assert 'data-chart="psn"' not in page
    asked = {"find": "cycles", "load": 250, "survival": 90, "confidence": 95}
    answer = pages.get(f"/analyses/{series.analyses.get(model='basquin').pk}/calculate/", asked).text
    assert "64\u202f000 cycles" in answer
    assert "no scatter" in answer


def test_a_failed_fit_shows_why_beside_the_runs(pages, store):
    series = store(b"stress,cycles\n300,1e5\n350,2e5\n400,3e5").created_series.get()
    page = pages.get(series.get_absolute_url()).text
    assert "No result" in page
    assert 'data-chart="sn"' in page


@pytest.mark.one_database
def test_examples_load_once_with_their_credit(pages, work):
    assert "Load the examples" in pages.get("/").text
    pages.post("/examples/")
    count = Series.objects.count()
    pages.post("/examples/")
    work()
    assert Series.objects.count() == count
    assert all(bool(series.source) != series.simulated for series in Series.objects.all())
    for series in Series.objects.filter(simulated=True):
        result = series.analyses.first().result
        assert all("simulated" in chart["title"] for chart in result["charts"])
    campaign = Series.objects.get(name="Simulated campaign with run-outs").dashboards.first()
    assert campaign.result["runouts"] > 0


@pytest.mark.parametrize(
    "route", ["projects", "materials", "series", "specimens", "test-runs", "imports", "analyses"]
)
def test_lists_show_and_search(pages, series, route):
    assert pages.get(f"/{route}/").status_code == 200
    assert "Nothing matches" in pages.get(f"/{route}/?search=zzz").text
