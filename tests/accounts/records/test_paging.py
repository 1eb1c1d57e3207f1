import pytest
from django.db import connection

from accounts.records import paging
from specimens.models import Material
from specimens.search import filter_parts


@pytest.fixture
def materials(db):
    Material.objects.bulk_create(Material(name=f"M{number:04}") for number in range(1100))


def test_a_long_list_says_where_counting_stopped(pages, materials):
    for query, shown, follows in [
        ("", "1 to 50 of 1000+", True),
        ("page=21", "1001 to 1050 of 1100+", True),
        ("page=22", "1051 to 1100 of 1100<", False),
        (f"page={10**30}", "1051 to 1100 of 1100<", False),
        ("page=x", "1 to 50 of 1000+", True),
        ("search=M00", "1 to 50 of 100<", True),
    ]:
        response = pages.get(f"/materials/?{query}")
        assert shown in response.text, query
        assert response.context["table"]["page"].has_next() == follows


def test_next_is_exact_and_an_estimate_is_marked(api, materials):
    address, names, estimates = "/api/v1/materials/?page_size=275", [], []
    while address:
        page = api.get(address).json()
        address, names = page["next"], names + [one["name"] for one in page["results"]]
        estimates.append(page.get("count_is_estimate", False))
        assert page["count"] >= paging.MOST_COUNTED if estimates[-1] else page["count"] == 1100
    assert names == [f"M{number:04}" for number in range(1100)]
    assert (estimates[0], estimates[-1]) == (connection.vendor == "postgresql", False)
    exact = api.get("/api/v1/materials/?exact_count=true").json()
    assert (exact["count"], "count_is_estimate" in exact) == (1100, False)
    assert api.get("/api/v1/materials/?exact_count=perhaps").status_code == 400
    assert api.get("/api/v1/materials/?page=12").status_code == 404


@pytest.mark.parametrize("most_named", [0, 200])
def test_words_find_the_same_runs_however_many_match(api, series, monkeypatch, most_named):
    monkeypatch.setattr(filter_parts, "_MOST_NAMED", most_named)
    series.material, series.treatment = Material.objects.create(name="C45"), "Nitrided"
    series.save()
    for words, count in {"a1": 4, "c45": 12, "TRID a12 45": 1, "c45 brass": 0, "%": 0}.items():
        for kind in ("specimens", "test-runs"):
            assert api.get(f"/api/v1/{kind}/", {"search": words}).json()["count"] == count, words
