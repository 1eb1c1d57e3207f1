"""Strengths that stand side by side are at one life, and in one load quantity."""

import io
from zipfile import ZipFile

import pytest

from analyses.results import formatting
from models_engine import fit
from tests.analyses.reports.customer.reading import bundle_of, said_in

pytestmark = pytest.mark.one_database

LOADS = [400, 400, 340, 340, 290, 290, 250, 250]
LIVES = [21e3, 34e3, 98e3, 151e3, 420e3, 690e3, 1450e3, 2100e3]


@pytest.fixture
def curve_of(store):
    def make(name, header, loads, lives):
        rows = "".join(f"{load},{life:.0f},failure\n" for load, life in zip(loads, lives, strict=True))
        upload = store(f"{header},cycles,outcome\n{rows}".encode(), f"{name}.csv")
        return upload.created_series.get().dashboards.get()

    return make


def test_strengths_are_moved_to_one_life_and_quantity(curve_of):
    shorter = [life / 8 for life in LIVES]
    analyses = [
        curve_of("long", "stress amplitude (MPa)", LOADS, LIVES),
        curve_of("ranges", "stress range (MPa)", [2 * load for load in LOADS], shorter),
        curve_of("shortest", "stress amplitude (MPa)", LOADS, [life / 1000 for life in LIVES]),
        curve_of("forces", "force amplitude (kN)", LOADS, LIVES),
    ]
    bundle = bundle_of(*analyses, sections=["overlay"])
    said = said_in(bundle)
    long, ranges, shortest, forces = (one["figures"] for one in said["answers"])

    # 200 000 cycles is the round life nearest a million that the first two both span.
    for figures, lives in ((long, LIVES), (ranges, shorter)):
        curve = fit("basquin", stress=LOADS, cycles=[round(life) for life in lives])
        design, median = figures[:2]
        assert design["value"] == pytest.approx(curve.strength(2e5, 0.9, 0.95), rel=1e-6)
        assert median["value"] == pytest.approx(curve.strength(2e5), rel=1e-6)
        assert design["detail"].startswith(f"stress amplitude at {formatting.round_cycles(2e5)}")
        assert median["detail"] == "95 % interval {} to {}".format(
            *map(formatting.load, curve.strength_interval(2e5))
        )
    assert "converted from stress range" in ranges[0]["detail"]
    assert [shortest, forces] == [one.result["key_figures"] for one in analyses[2:]]
    assert any(text.startswith("Compare two strengths only if") for text in said["remarks"])

    stresses, of_forces = (ZipFile(io.BytesIO(bundle)).read(one["file"]).decode() for one in said["overlays"])
    for words in ("1: long", "2: ranges", "3: shortest", "Stress amplitude (MPa)", "Design curve R90/C95"):
        assert words in stresses
    assert "forces" not in stresses
    assert "4: forces" in of_forces
