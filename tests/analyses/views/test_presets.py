import pytest

from models_engine.presets import PRESETS


def test_every_preset_is_listed_and_draws_its_curve(pages):
    listed = pages.get("/presets/").text
    for name in PRESETS:
        assert f"/presets/{name}/" in listed
        assert len(pages.get(f"/presets/{name}/").context["chart"]["layers"]) == 2
    assert pages.get("/presets/unknown/").status_code == 404


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("murakami/?hardness=189&root_area=400", "162.8"),
        ("li/?stress=200", "unlimited"),
        ("li/?ra=5", "extrapolation"),
        ("li/?ra=", "required"),
        ("selvakumar_gatts/?stress=900", "above the top"),
    ],
)
def test_the_calculator(pages, address, words):
    assert words in pages.get(f"/presets/{address}").text
