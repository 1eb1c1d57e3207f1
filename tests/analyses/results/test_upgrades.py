"""What each release stored has today's shapes, once it is read."""

import copy

import pytest

from accounts.models import User
from analyses.models import Analysis
from analyses.results import upgrades
from analyses.results.checksum import checksum
from analyses.results.input_types import StoredInputs
from analyses.results.result_types import Result, StoredFit
from analyses.services import request_analysis
from analyses.services.corrections import corrections
from specimens.fields import FROZEN_WITH_RUNS, names
from specimens.services import update_record
from striation.cli import main
from tests.analyses.results.shapes import faults
from tests.fixtures.contents import ARCHIVES


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_every_stored_analysis_is_read_in_todays_shapes_and_predicts(archive, api_of):
    assert main(["restore", str(archive)]) == 0
    api = api_of(User.objects.get(username="administrator"))
    analyses = list(Analysis.objects.filter(status="done"))
    assert len({one.model for one in analyses}) >= 18
    for analysis in analyses:
        before = copy.deepcopy((analysis.inputs, analysis.result))
        inputs, result, fit = analysis.read_inputs().to_json(), analysis.read_result(), analysis.read_fit()
        assert list(faults(inputs, StoredInputs)) == [], analysis.model
        assert list(faults(result, Result)) == [], analysis.model
        assert list(faults(fit, StoredFit | None)) == [], analysis.model
        assert set(names(FROZEN_WITH_RUNS)) <= set(inputs["runs"])
        assert (analysis.inputs, analysis.result) == before
        assert checksum(analysis.inputs) == analysis.inputs_sha256
        if analysis.format_version > 1:
            assert (fit is not None) == analysis.can_predict, analysis.model
    for analysis in {one.model: one for one in analyses if one.can_predict}.values():
        offered = analysis.read_result()["covariates"].items()
        asked = {name: value[0] if isinstance(value, list) else value for name, value in offered if value}
        asked = asked if "load" in asked or not analysis.procedure.asks_for_load else {**asked, "cycles": 1e6}
        assert api.post(f"/api/v1/analyses/{analysis.pk}/predict/", asked).status_code == 200, analysis.model


@pytest.mark.django_db(transaction=True)
@pytest.mark.one_database
def test_the_first_releases_results_get_colour_ranges_key_figures_and_a_place_on_boards(client):
    assert main(["restore", str(ARCHIVES[0])]) == 0
    analysis = Analysis.objects.filter(model="roughness_power_law").first()
    assert analysis.format_version == 1
    assert list(faults(analysis.result, Result))
    (chart, *_) = (one for one in analysis.read_result()["charts"] if one["key"] == "life_map")
    exponents = chart["layers"][0]["exponents"]
    # Life falls with load and roughness, so the ends are in opposite corners.
    assert chart["layers"][0]["exponent_range"] == [exponents[-1][-1], exponents[0][0]]

    line = Analysis.objects.get(model="basquin", dashboard_of__name__startswith="Simulated campaign")
    result = line.read_result()
    design, median = result["key_figures"]
    assert f"design strength for that life is {design['text']} MPa" in result["summary"]
    assert f"of {median['text']} MPa ({median['detail']})" in result["summary"]
    assert "Design curve R90/C95" in [layer["name"] for layer in result["charts"][0]["layers"]]
    for one in Analysis.objects.filter(status="done"):
        assert one.warning_count == len(one.result["warnings"]) - one.result["simulated"]

    client.force_login(User.objects.get(username="administrator"))
    rows = client.get(line.project.get_absolute_url()).context["rows"]
    assert all(answer.median["value"] > 40 for _, answer in rows if answer.median)
    assert sum(bool(answer.median) for _, answer in rows) > 5
    for row in (row for row, _ in rows if row.digest and not row.is_outdated):
        assert bool(row.doubt) == bool(corrections(row.analysis))


def as_the_first_release_froze_it(analysis):
    later = set(names(FROZEN_WITH_RUNS)) - {"ra"}
    runs = {name: column for name, column in analysis.inputs["runs"].items() if name not in later}
    inputs = {**analysis.inputs, "runs": runs}
    Analysis.objects.filter(pk=analysis.pk).update(
        inputs=inputs, inputs_sha256=checksum(inputs), format_version=1
    )


def test_a_request_from_before_the_upgrade_is_still_known_when_it_is_sent_again(api, manager, series):
    specimen = update_record(actor=manager, record=series.specimens.first(), changes={"rz": 6.3})
    order = {"series": [series.pk], "external_id": "A-1"}
    first = api.post("/api/v1/analyses/", order).json()
    as_the_first_release_froze_it(Analysis.objects.get(pk=first["id"]))
    again = api.post("/api/v1/analyses/", order)
    assert (again.status_code, again.json()["id"]) == (200, first["id"])
    update_record(actor=manager, record=specimen, changes={"ra": 0.8})
    assert api.post("/api/v1/analyses/", order).status_code == 409


def test_a_job_that_the_first_release_queued_ends_in_one_format(manager, series, work):
    analysis = request_analysis(actor=manager, series=[series])
    as_the_first_release_froze_it(analysis)
    work()
    analysis.refresh_from_db()
    assert (analysis.status, analysis.format_version) == ("done", upgrades.FORMAT_VERSION)
    assert checksum(analysis.inputs) == analysis.inputs_sha256


def test_a_later_format_is_refused_wherever_it_would_be_read(series, pages, api):
    Analysis.objects.update(format_version=upgrades.FORMAT_VERSION + 1)
    analysis = series.analyses.get()
    url = analysis.get_absolute_url()
    for address in (series.get_absolute_url(), url, f"{url}calculate/", f"{url}report/pdf/"):
        page = pages.get(address, follow=True).text
        assert "Upgrade Striation" in page, address
        assert analysis.result["summary"][:30] not in page
    for route in ("predict/?load=300", "report/xlsx/"):
        assert api.get(f"/api/v1/analyses/{analysis.pk}/{route}").status_code == 409
