
import pytest
from django.utils import timezone

from analyses.models import Analysis
from analyses.services.planning.planned_runs import (
    finish_run,
    plan_run,
    start_run,
)
from specimens.models import PlannedRun, Series, TestRun
from specimens.services import create_record
from specimens.services.activity import activity


@pytest.fixture
def shafts(project, manager):
    fields = {"project": project, "name": "Shafts", "frequency": 50, "runout_limit": 9e6}
    return create_record(actor=manager, model=Series, fields=fields)


@pytest.fixture
def plan(shafts, manager):
    return lambda load=300, **more: plan_run(actor=manager, series=shafts, load=load, **more)


def test_a_test_is_no_result_until_it_is_finished(shafts, manager, plan):
    planned = plan(label="B-09", machine="Rig 2", external_id="T-1")
    start_run(actor=manager, planned=planned)
    assert Series.objects.get().data_version == shafts.data_version
    assert not TestRun.objects.exists() and not Analysis.objects.exists()
    run = finish_run(actor=manager, planned=planned, outcome="failure", cycles=123456, failure_origin="pore")
    assert (run.load, run.cycles, run.machine, run.external_id) == (300, 123456, "Rig 2", "T-1")
    assert (run.date, run.operator, run.specimen.failure_origin) == (timezone.localdate(), "manager", "pore")
    assert not PlannedRun.objects.unfinished().exists()
    assert Analysis.objects.first().read_inputs().runs["cycles"] == [123456]
    assert plan().specimen.label == "B-10"
    told = [str(entry) for entry in activity(manager, series=shafts).entries]
    assert any("planned 1 test" in one for one in told) and any("started 1 test" in one for one in told)
