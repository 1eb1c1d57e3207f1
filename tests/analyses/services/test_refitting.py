"""A series that grows by one run at a time gets the model that its runs and its plan call for."""

import pytest

from analyses.models import Analysis, Plan
from analyses.services.planning.planned_runs import plan_run
from analyses.services.refitting import refit
from analyses.services.requesting import request_analysis
from specimens.models import Series, Specimen, TestRun
from specimens.services import create_record

pytestmark = pytest.mark.one_database

STOP = 1e7
# Made-up runs on no ladder, each load tested once.
ABOUT_THE_LIMIT = [(300, 9e5), (262, STOP), (275, STOP), (284, 2e6), (288, STOP), (279, STOP), (291, 1e6)]


@pytest.fixture
def growing(manager, project):
    fields = {"project": project, "name": "Pins", "load_quantity": "stress_amplitude"}
    series = create_record(actor=manager, model=Series, fields=fields)

    def add(*runs):
        for load, cycles in runs:
            label = f"P{series.specimens.count() + 1}"
            specimen = create_record(actor=manager, model=Specimen, fields={"series": series, "label": label})
            outcome = "runout" if cycles == STOP else "failure"
            fields = {"specimen": specimen, "load": load, "cycles": cycles, "outcome": outcome}
            create_record(actor=manager, model=TestRun, fields=fields)
            started = refit(actor=manager, series=series)
        return started

    return series, add


def models(analyses):
    return [one.model for one in analyses]


def test_the_model_follows_the_runs_until_somebody_picks_one(growing, manager):
    series, add = growing
    plan_run(actor=manager, series=series, load=280)
    assert models(add(ABOUT_THE_LIMIT[0])) == ["life_distribution"]
    assert models(add(ABOUT_THE_LIMIT[1])) == ["basquin", "compare_models"]
    assert models(add(ABOUT_THE_LIMIT[2])) == ["compare_models"]
    assert models(add(*ABOUT_THE_LIMIT[3:])) == ["staircase"]
    assert models(add((420, 4e4))) == ["staircase"]  # One overload makes no curve.
    assert models(add((360, 1.5e5))) == ["basquin", "compare_models"]
    request_analysis(actor=manager, series=[series], model="staircase", options={"largest_scatter": 0.05})
    (kept,) = add((390, 7e4))
    assert (kept.model, kept.options["largest_scatter"]) == ("staircase", 0.05)


def test_a_series_with_no_plan_and_no_planned_test_keeps_its_curve(growing, manager):
    """Programs that submit runs read a slope from `analysis`, and ask it for lives."""
    series, add = growing
    assert models(add(*ABOUT_THE_LIMIT)) == ["compare_models"]
    Analysis.objects.update(dashboard_of=None)
    assert models(refit(actor=manager, series=series)) == ["basquin", "compare_models"]


def test_a_plan_decides_between_the_limit_and_a_curve_and_sets_the_levels(growing, project):
    series, add = growing
    plan = Plan.objects.create(project=project, series=series, kind="limit", survival=0.95, specimens=20)
    (shown,) = add((300, 9e5), (296, 2e6))
    assert (shown.model, shown.options["survival"]) == ("staircase", 0.95)
    Plan.objects.filter(pk=plan.pk).update(kind="strength", life=2e6)
    add(*ABOUT_THE_LIMIT[1:])
    shown = Analysis.objects.filter(dashboard_of=series).first()
    assert (shown.model, shown.options["survival"]) == ("compare_models", 0.95)
