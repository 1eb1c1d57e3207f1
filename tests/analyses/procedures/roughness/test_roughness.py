import json
import re

import pytest

from analyses.examples.catalog import paper_table, simulated_nitriding
from specimens.models import Material, Specimen
from specimens.services import create_record, update_record
from striation.cli import main

pytestmark = pytest.mark.one_database


@pytest.fixture
def analyse(api, work):
    def run(series, model, **options):
        response = api.post(
            "/api/v1/analyses/", {"series": [one.pk for one in series], "model": model, "options": options}
        )
        if response.status_code != 202:
            return response.json()["error"]["message"]
        work()
        done = api.get(response["Location"]).json()
        assert done["status"] == "done", done["error"]
        return done

    return run


@pytest.fixture
def stored(store):
    return lambda content: list(store(content).created_series.order_by("created_at"))


@pytest.fixture
def jabur(stored):
    return stored(paper_table("jabur-corrected.csv"))


def keys(parts):
    return {part["key"] for part in parts}


def test_the_refit_left_one_out_against_the_published_equation(analyse, jabur):
    refit = analyse(jabur, "roughness_power_law", leave_one_out=True)["result"]
    assert refit["statistics"]["left_out_rms"] == pytest.approx(0.191, abs=5e-4)
    assert {"ks", "kc_fitted", "kc_left_out", "validation"} <= keys(refit["tables"])
    published = analyse(jabur, "check_preset", preset="jabur")["result"]
    assert published["statistics"]["preset_rms"] == pytest.approx(0.424, abs=5e-4)


def test_a_series_kept_aside_has_no_say_in_the_fit(analyse, jabur):
    smooth, _, rough = jabur
    alone = analyse([smooth], "basquin")["result"]
    checked = analyse([rough, smooth], "basquin", kept_aside=str(rough.pk))["result"]
    assert (checked["parameters"], checked["failures"]) == (alone["parameters"], 7)
    (table,) = (table for table in checked["tables"] if table["key"] == "kc_kept_aside")
    _, _, cycles, estimated, error, kc, _ = table["rows"][1]
    assert estimated == pytest.approx(
        10 ** alone["parameters"]["intercept"] / 250 ** alone["parameters"]["slope"]
    )
    assert (cycles, kc, error) == pytest.approx((513000, 513000 / estimated, estimated / 513000 - 1))
    assert "takes one series" in analyse([rough, smooth], "basquin")


def test_misprints_are_flagged_and_stay_in_the_fit(analyse, stored, pages):
    done = analyse(stored(paper_table("jabur-as-printed.csv")), "roughness_power_law")
    assert [one["specimen"] for one in done["result"]["outliers"]] == ["C7", "C1"]
    assert done["result"]["failures"] == 21
    assert "Check specimen C7" in pages.get(f"/analyses/{done['id']}/").text


def test_rest_answers_all_three_questions_and_warns_outside(api, analyse, jabur, tmp_path, capsys):
    url = f"/api/v1/analyses/{analyse(jabur, 'roughness_power_law')['id']}/predict/"
    design = {"survival": 0.9, "confidence": 0.95}
    life = api.post(url, {"load": 300, "ra": 5, **design}).json()
    assert not life["extrapolated"]
    assert api.post(url, {"load": 300, "cycles": life["cycles"], **design}).json()["ra"] == pytest.approx(5)
    assert api.post(url, {"ra": 5, "cycles": life["cycles"], **design}).json()["load"] == pytest.approx(300)
    assert "Ra is above the tested range" in " ".join(
        api.post(url, {"load": 300, "ra": 60}).json()["warnings"]
    )
    assert "two of load, cycles and ra" in api.post(url, {"load": 300}).json()["error"]["message"]

    (tmp_path / "j.csv").write_bytes(paper_table("jabur-corrected.csv"))
    asked = [f"--predict={name}={value}" for name, value in {"load": 300, "ra": 5, **design}.items()]
    assert main(["fit", str(tmp_path / "j.csv"), "--model", "roughness_power_law", "--json", *asked]) == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["prediction"] == life


@pytest.mark.parametrize(("ra", "cause"), [(None, "Ra is missing for B2"), (0, "Ra is zero for B2")])
def test_a_specimen_without_roughness_is_named(analyse, jabur, manager, ra, cause):
    update_record(actor=manager, record=Specimen.objects.get(label="B2"), changes={"ra": ra})
    assert cause in analyse(jabur, "roughness_power_law")


def test_specimens_without_roughness_are_left_out_on_request(analyse, jabur, manager):
    update_record(actor=manager, record=Specimen.objects.get(label="B2"), changes={"ra": None})
    result = analyse(jabur, "roughness_power_law", skip_missing_ra=True)["result"]
    assert (result["failures"], result["excluded"]) == (20, 1)
    assert "for want of an Ra" in " ".join(result["warnings"])


def test_the_comparison_finds_the_simulated_gain(analyse, stored, pages):
    done = analyse(stored(simulated_nitriding()), "compare_series", chart_load=400)
    assert keys(done["result"]["charts"]) == {
        "sn",
        "psn",
        "estimated",
        "mean_life",
        "life_against_ra",
        "life_map",
    }
    ((name, _, low, high, *_),) = next(t for t in done["result"]["tables"] if t["key"] == "treatment_gain")[
        "rows"
    ]
    assert (name, low < 10**0.45 < high) == ("nitrided", True)
    asked = {
        "find": "ra",
        "load": 400,
        "cycles": 3e5,
        "ra": 1,
        "treatment": name,
        "survival": 90,
        "confidence": 95,
    }
    assert "at most" in pages.get(f"/analyses/{done['id']}/calculate/", asked).text


def test_a_comparison_without_roughness_still_gives_the_gain(analyse, stored):
    content = b"\n".join(line.rpartition(b",")[0] for line in simulated_nitriding().splitlines())
    result = analyse(stored(content), "compare_series")["result"]
    assert not any("Ra is missing" in warning for warning in result["warnings"])
    assert ("treatment_gain" in keys(result["tables"]), result["covariates"]) == (True, None)


def test_a_missing_property_is_named_with_the_page_to_enter_it(analyse, jabur, manager, pages):
    fields = {"name": "Steel", "elastic_modulus": 207, "shear_modulus": 82, "poisson_ratio": 0.26}
    material = create_record(actor=manager, model=Material, fields=fields)
    for series in jabur:
        update_record(actor=manager, record=series, changes={"material": material})
    link = f"/materials/{material.pk}/edit/#id_threshold_intensity"
    assert "(threshold_intensity). Enter each on the material" in analyse(jabur, "tanaka_mura_paris")
    assert f'href="{link}"' in pages.get(f"/analyses/new/?series={jabur[0].pk}&model=tanaka_mura_paris").text


def test_the_headline_gives_each_effect_and_the_weakest_series_in_any_order(analyse, stored):
    series = stored(simulated_nitriding())
    forwards, backwards = (analyse(one, "roughness_power_law")["result"] for one in (series, series[::-1]))
    assert forwards["summary"] == backwards["summary"]
    gain = 10 ** forwards["parameters"]["treatment:nitrided"]
    assert f"“nitrided” multiplies life by {gain:.2f}" in forwards["summary"]
    assert "as received (the weakest series)" in forwards["summary"]


def test_a_specimen_beyond_the_calibration_is_named_by_its_ra(tmp_path, capsys):
    (tmp_path / "jabur.csv").write_bytes(paper_table("jabur-as-printed.csv"))
    material = ["elastic_modulus=200", "poisson_ratio=0.3", "threshold_intensity=6"]
    options = [part for one in material for part in ("--option", one)]
    assert main(["fit", str(tmp_path / "jabur.csv"), "--model", "tanaka_mura_paris", *options]) == 2
    assert re.search(r"Ra 2\d(\.\d)? µm is too far", capsys.readouterr().err)
