import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from analyses.models import Analysis
from analyses.procedures import fitting
from analyses.procedures.prediction import Question
from analyses.procedures.procedure import Procedure
from analyses.services import predict, predicting, request_analysis
from analyses.services.load_histories import store_history
from models_engine import selection
from models_engine.stats.linear import regression

DESIGN = Question(load=300, survival=0.9, confidence=0.95)


def forbid_fitting(monkeypatch):
    def refuse(*given, **named):
        raise AssertionError("It was fitted again.")

    for module, name in ((fitting, "fit"), (selection, "fit"), (regression, "maximum_likelihood")):
        monkeypatch.setattr(module, name, refuse)


@pytest.mark.parametrize("model", ["basquin", "compare_models"])
def test_a_new_analysis_predicts_its_own_design_table_without_fitting(
    manager, series, work, monkeypatch, model
):
    analysis = request_analysis(actor=manager, series=[series], model=model)
    work()
    analysis.refresh_from_db()
    (table,) = (one for one in analysis.result["tables"] if one["key"] == "design_life")
    load, *_, design = table["rows"][1]
    forbid_fitting(monkeypatch)
    found = predict(analysis=analysis, question=Question(load=load, survival=0.9, confidence=0.95))
    assert found.value == pytest.approx(design, rel=1e-9)
    assert set(analysis.fit["warnings"]) <= set(found.warnings)


def test_damage_is_summed_on_the_stored_fit(manager, project, series, work, monkeypatch):
    curve = series.analyses.get()
    history = store_history(
        actor=manager, project=project, file_name="a.csv", content=b"stress\n-300\n300\n-300"
    )
    damage = request_analysis(actor=manager, model="history_damage", curve=curve, load_history=history)
    monkeypatch.setattr(fitting, "fit", None)
    work()
    damage.refresh_from_db()
    line = curve.result["parameters"]
    life = 10 ** line["intercept"] / 300 ** line["slope"]
    assert damage.result["statistics"]["repeats_to_failure"] == pytest.approx(life)


@pytest.mark.django_db(transaction=True)
def test_analyses_without_a_fit_are_refitted_once_each_and_one_at_a_time(manager, series, work, monkeypatch):
    request_analysis(actor=manager, series=[series], seed=2)
    work()
    expected = predict(analysis=series.analyses.get(seed=2), question=DESIGN).value
    Analysis.objects.update(fit=None)
    predicting._place_for.cache_clear()
    refit, under_way, overlaps = Procedure.refitted_predictor, threading.Semaphore(), []

    def watched(*given):
        overlaps.append(not under_way.acquire(blocking=False))
        time.sleep(0.1)
        under_way.release()
        return refit(*given)

    def ask(analysis):
        try:
            return analysis.seed, predict(analysis=analysis, question=DESIGN).value
        finally:
            connection.close()

    monkeypatch.setattr(Procedure, "refitted_predictor", watched)
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(ask, list(Analysis.objects.all()) * 4))
    assert overlaps == [False, False]
    assert [value for seed, value in answers if seed == 2] == [expected] * 4


def test_a_stored_fit_that_no_longer_gives_the_result_is_refused(series, api):
    analysis = series.analyses.get()
    analysis.fit["estimates"]["coefficients"][1] += 0.1
    Analysis.objects.update(fit=analysis.fit)
    assert api.get(f"/api/v1/analyses/{analysis.pk}/predict/", {"load": 300}).status_code == 409
