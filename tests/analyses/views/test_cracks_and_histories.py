import json
import math

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.examples.catalog import paper_table, simulated_small_cracks
from analyses.results import formatting
from specimens.models import LoadHistory, OriginalFile, TestRun
from specimens.services import update_record
from striation.cli import main

SIGNAL = b"stress (MPa)\n" + "\n".join(str(70 * value) for value in (-2, 1, -3, 5, -1, 3, -4, 4, -2)).encode()


def details(series):
    runs = TestRun.objects.filter(specimen__series=series).order_by("sequence")
    return list(runs.values_list("specimen__label", "load", "cycles", "outcome", "blocks", "crack_readings"))


@pytest.mark.parametrize("file_type", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "content",
    [
        paper_table("jabur-two-step.csv"),
        simulated_small_cracks(),
        b"N,2a (um)\n" + b"".join(b"%d,%d\n" % (n, n) for n in range(450)),
    ],
    ids=["blocks", "cracks", "many readings"],
)
def test_blocks_and_readings_export_and_import_unchanged(store, api, content, file_type):
    series = store(content).created_series.get()
    again = store(api.get(f"/api/v1/series/{series.pk}/export/{file_type}/").getvalue()).created_series.get()
    assert details(again) == details(series)


def test_a_block_test_stays_out_of_the_sn_fit(api, series, work):
    before = series.analyses.get().result
    specimen = api.post("/api/v1/specimens/", {"series": series.pk, "label": "B1"}).json()["id"]
    run = {
        "specimen": specimen,
        "cycles": 9e4,
        "outcome": "failure",
        "blocks": [{"load": 400, "cycles": 1e4}, {"load": 300}],
    }
    assert api.post("/api/v1/test-runs/", {**run, "cycles": 5e3}).status_code == 400
    assert api.post("/api/v1/test-runs/", run).status_code == 201
    url = api.post("/api/v1/analyses/", {"series": [series.pk]})["Location"]
    work()
    after = api.get(url).json()["result"]
    assert after["parameters"] == before["parameters"]
    assert "Kept out of this fit" in after["warnings"][0]


def test_blocks_and_readings_are_typed_in_the_run_form(pages, series):
    run = TestRun.objects.first()
    url, form = f"{run.get_absolute_url()}edit/", {"cycles": "90000", "outcome": "failure", "read_version": 1}
    assert "no plain number" in pages.post(url, {**form, "blocks": "300 x 10,000; 250"}).text
    pages.post(
        url,
        {**form, "blocks": "300 x 1e4; 250", "crack_readings": "0 0.4\n500 0.5", "crack_measure": "whole"},
    )
    run.refresh_from_db()
    assert run.blocks == [{"load": 300, "cycles": 1e4}, {"load": 250, "cycles": None}]
    assert run.crack_readings == {"measure": "whole", "cycles": [0, 500], "lengths": [0.4, 0.5]}
    assert "300 x 10000; 250" in pages.get(url).text


def test_a_history_goes_from_upload_to_damage_through_every_door(
    api, pages, project, series, manager, work, tidy, tmp_path, capsys
):
    body = {"project": project.pk, "file": SimpleUploadedFile("road.csv", SIGNAL)}
    history = api.post("/api/v1/load-histories/", body, format="multipart").json()
    order = {"model": "history_damage", "load_history": history["id"], "curve": series.analyses.get().pk}
    url = api.post("/api/v1/analyses/", order)["Location"]
    work()
    assert "data-chart=" in pages.get(f"/load-histories/{history['id']}/").text
    stored = api.get(url).json()

    (tmp_path / "road.csv").write_bytes(SIGNAL)
    (tmp_path / "sn.csv").write_bytes(tidy)
    assert main(["rainflow", str(tmp_path / "road.csv"), "--curve", str(tmp_path / "sn.csv"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)["results"][0]
    assert printed["statistics"] == stored["result"]["statistics"] != {}

    update_record(actor=manager, record=TestRun.objects.first(), changes={"cycles": 5e4})
    assert api.get(url).json()["outdated"]
    again = pages.post(f"/analyses/{stored['id']}/again/").url
    work()
    fresh = api.get(f"/api/v1{again}").json()
    assert (fresh["status"], fresh["outdated"]) == ("done", False)
    assert fresh["result"]["statistics"] != stored["result"]["statistics"]


def test_remaining_life_in_the_calculator_and_over_rest(store, api, pages, work):
    series = store(simulated_small_cracks()).created_series.get()
    url = api.post("/api/v1/analyses/", {"series": [series.pk], "model": "nisitani"})["Location"]
    work()
    asked = {"load": 250, "initial_length": 0.8, "final_length": 1.5}
    life = api.post(f"{url}predict/", asked).json()["cycles"]
    assert life == pytest.approx(math.log(1.5 / 0.8) / (5e-20 * 250**6.3), rel=0.15)
    form = {**asked, "find": "cycles", "survival": 90, "confidence": 95}
    assert formatting.life(life) in pages.get(f"/analyses/{api.get(url).json()['id']}/calculate/", form).text


def test_a_history_with_a_gap_stores_nothing(pages, project):
    page = pages.post(
        "/load-histories/new/", {"project": project.pk, "file": SimpleUploadedFile("a.csv", b"1\n2\n\n3")}
    )
    assert "Row 3" in page.text
    assert not LoadHistory.objects.exists()
    assert not OriginalFile.objects.exists()


def test_the_command_line_works_from_one_series_of_the_curves_file(tmp_path, capsys):
    lives = [(100, 790_080), (200, 98_760), (400, 12_345)]
    rows = [
        f"{name},{load},{life * gain}"
        for name, gain in (("turned", 1), ("ground", 8))
        for load, life in lives
    ]
    (tmp_path / "sn.csv").write_text("\n".join(["finish,stress amplitude (MPa),cycles", *rows]))
    (tmp_path / "road.csv").write_bytes(SIGNAL)
    command = ["rainflow", str(tmp_path / "road.csv"), "--curve", str(tmp_path / "sn.csv"), "--json"]
    assert main(command) == 2
    assert "takes one series" in capsys.readouterr().err
    assert main([*command, "--curve-series", "lapped"]) == 2
    assert "It has: sn, turned; sn, ground." in capsys.readouterr().err

    def repeats(name):
        assert main([*command, "--curve-series", name]) == 0
        return json.loads(capsys.readouterr().out)["results"][0]["statistics"]["repeats_to_failure"]

    assert repeats("sn, ground") == pytest.approx(8 * repeats("sn, turned"))
