"""Runs with a loop's values, and runs with no load, in every place where runs are written."""

import pytest
from django.core.exceptions import ValidationError

from analyses.services.uploads import imports
from specimens.exporting.series_file import export_series
from specimens.importing import read_results
from specimens.models import Series, TestRun
from specimens.services import archive_record, create_record, update_record
from tests.specimens.services.test_grid import errors, filled

pytestmark = pytest.mark.one_database
LIVES = b"specimen,cycles,outcome\nA,152300,failure\nB,98100,failure\nC,900000,runout\n"
LOOPS = b"""strain_amplitude,stress_amplitude,plastic_strain_amplitude,mean_stress,modulus,cycles
0.009,553,0.0062,4,200000,2117
0.005,464,0.0027,-1.5,200000,7384
0.002,351,,12,200000,218749
"""
FIELDS = (
    "load",
    "cycles",
    "outcome",
    "stress_amplitude",
    "plastic_strain_amplitude",
    "mean_stress",
    "modulus",
)


@pytest.fixture
def draft(project, manager):
    return lambda content, **given: imports.prepare_import(
        actor=manager, project=project, file_name="parts.csv", content=content, **given
    )


@pytest.fixture
def stored(draft, manager):
    """Imported, and not fitted."""
    from analyses.jobs.runner import run_next

    def run(content, **given):
        upload = imports.confirm_import(actor=manager, upload=draft(content, **given))
        run_next("import")
        return given.get("target_series") or upload.created_series.get()

    return run


def runs(series):
    return list(TestRun.objects.filter(specimen__series=series).order_by("sequence").values_list(*FIELDS))


def grid(pages, series):
    return pages.get(f"{series.get_absolute_url()}grid/")


@pytest.mark.parametrize("content", [LIVES, LOOPS], ids=["lives", "loops"])
def test_an_export_imports_again(stored, content):
    series = stored(content)
    again = stored(export_series(series, "csv"))
    assert (again.without_load, runs(again)) == (content is LIVES, runs(series))


def test_an_export_that_was_given_loads_must_say_so(stored):
    edited = export_series(stored(LIVES), "csv").replace(b",A,,", b",A,300,")
    assert "write no under without_load" in str(read_results(edited, "parts.csv").problems[0])


def test_lives_grow_a_series_with_no_load_and_never_mix_with_loads(stored, draft, tidy):
    lives, loaded = stored(LIVES), stored(tidy)
    stored(LIVES + b"D,77700,failure\n", target_series=lives)
    assert [run[:2] for run in runs(lives)] == [(None, 152300), (None, 98100), (None, 9e5), (None, 77700)]
    for content, target, words in ((LIVES, loaded, "runs have no load"), (tidy, lives, "states none")):
        (problem,) = imports.read_draft(draft(content, target_series=target)).problems
        assert words in problem.message


def test_a_file_fills_in_the_loops_that_its_runs_lack_but_asks_before_it_changes_one(stored, draft):
    series = stored(LOOPS)
    before = runs(series)
    TestRun.objects.update(stress_amplitude=None, modulus=None)
    assert runs(stored(LOOPS + b"\n", target_series=series)) == before
    (question,) = imports.read_draft(draft(LOOPS.replace(b"553", b"560"), target_series=series)).problems
    assert "stress amplitude from 553 to 560" in question.message


def test_the_grid_has_the_columns_that_the_series_uses(stored, pages, tidy):
    plain, lives, loops = stored(tidy), stored(LIVES), stored(LOOPS)
    usual = ["label", "load", "cycles", "outcome", "ra", "date", "operator"]
    usual += ["failure_origin", "failure_location", "exclusion_reason"]
    assert list(grid(pages, plain).context["titles"]) == usual
    assert list(grid(pages, lives).context["titles"]) == [name for name in usual if name != "load"]
    assert list(grid(pages, loops).context["titles"]) == [*usual[:4], *FIELDS[3:], *usual[4:]]
    TestRun.objects.filter(specimen__series=plain, sequence=1).update(strain_amplitude=0.002)
    assert "strain_amplitude" in grid(pages, plain).context["titles"]

    def save(series, edits):
        return pages.post(f"{series.get_absolute_url()}grid/", filled(grid(pages, series), edits))

    save(loops, {2: {"plastic_strain_amplitude": "0,00025"}})
    assert runs(loops)[2] == (0.002, 218749, "failure", 351, 0.00025, 12, 200000)
    assert errors(save(lives, {3: {"label": "D", "outcome": "f"}})) == {(3, "cycles"): "Enter the cycles."}
    save(lives, {0: {"cycles": "152400"}, 3: {"label": "D", "cycles": "5e4", "outcome": "f"}})
    assert [run[:2] for run in runs(lives)[::3]] == [(None, 152400), (None, 5e4)]


def test_rest_takes_runs_with_no_load_only_in_such_a_series(api, project):
    def submit(key, run, **series):
        specimens = [{"external_id": key, "label": "A", "runs": [{"external_id": key, **run}]}]
        body = {"project": project.pk, "external_id": key, "name": key, "specimens": specimens, **series}
        return api.post("/api/v1/series/submit/", body, format="json")

    life = {"cycles": 5e4, "outcome": "failure"}
    assert "Enter the load." in submit("a", life).text
    assert "states no load" in submit("b", life | {"load": 300}, without_load=True).text
    run = {**life, "specimen": submit("c", life, without_load=True).json()["specimens"][0]["id"]}
    assert api.post("/api/v1/test-runs/", run, format="json").json()["load"] is None
    assert api.post("/api/v1/test-runs/bulk/", [run | {"external_id": "d"}], format="json").status_code == 200
    assert [run[:2] for run in runs(Series.objects.get())] == [(None, 5e4)] * 3


def test_the_mark_changes_only_while_no_run_is_at_odds_with_it(stored, manager, tidy):
    lives, loaded = stored(LIVES), stored(tidy)
    for series, words in ((lives, "runs with no load"), (loaded, "runs with a load")):
        with pytest.raises(ValidationError, match=words):
            update_record(actor=manager, record=series, changes={"without_load": not series.without_load})
    first, *others = lives.specimens.all()
    run = archive_record(actor=manager, record=first.test_runs.get())
    others = [archive_record(actor=manager, record=specimen) for specimen in others]
    update_record(actor=manager, record=lives, changes={"without_load": False})
    for record in (run, others[0]):
        with pytest.raises(ValidationError, match="cannot be restored"):
            archive_record(actor=manager, record=record, archived=False)
    # This specimen still holds its series as it was before the change.
    with pytest.raises(ValidationError, match="Enter the load"):
        create_record(
            actor=manager, model=TestRun, fields={"specimen": first, "cycles": 9, "outcome": "failure"}
        )
