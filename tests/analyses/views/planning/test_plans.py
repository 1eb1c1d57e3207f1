import re

import pytest

from accounts.services import create_project
from analyses.models import Plan
from analyses.procedures.planning.goal_check import FEWEST_RUNS
from analyses.services.moving import move_series
from analyses.services.planning.planned_runs import finish_run
from specimens.models import PlannedRun, Series
from specimens.services import update_record

NEW = "/plans/new/"
TYPED = {
    **{"kind": "strength", "life": "1e6", "margin": "15", "survival": "90", "confidence": "95"},
    **{"specimens": "12", "machines": "2", "frequency": "50", "runout_limit": "1e7"},
    **{"load_quantity": "stress_amplitude", "guess_strength": "300", "guess_doubt": "10"},
}


def figures(response):
    return {one["key"]: one for one in response.context["outlook"].answer.key_figures}


@pytest.fixture
def save(pages, project):
    def saved(**typed):
        pages.post(NEW, {**TYPED, "do": "save", "name": "<b>Shafts</b>", "project": project.pk, **typed})
        return Plan.objects.latest("created_at")

    return saved


def put_on_series(pages, plan, offer=0):
    loads = pages.get(plan.get_absolute_url()).context["offers"][offer][1]
    return pages.post(f"/plans/{plan.pk}/tests/", {"loads": loads}, follow=True), loads


def test_anyone_can_calculate_and_the_sentence_agrees_with_the_figures(browser_of, outsider):
    client, seen = browser_of(outsider), set()
    for margin in (5, 14, 30):
        response = client.post(NEW, {**TYPED, "margin": margin})
        shown, text = figures(response), response.content.decode()
        unlucky = float(re.match(r"[\d.]+", shown["margin"]["detail"])[0])
        verdict = (
            "out of reach"
            if margin < shown["margin"]["value"]
            else "not sure"
            if margin < unlucky
            else "9 campaigns"
        )
        assert verdict in response.context["outlook"].answer.headline
        assert (shown["needed"]["value"] > 12) == (verdict == "out of reach")
        assert "Save the plan" not in text
        seen.add(verdict)
    assert (len(seen), Series.objects.count()) == (3, 0)


def test_a_saved_plan_makes_its_series_and_shows_there(pages, save):
    plan = save(simulated="on", stress_ratio="-1")
    series = plan.series
    assert (series.runout_limit, series.frequency, series.stress_ratio, series.simulated) == (
        1e7,
        50,
        -1,
        True,
    )
    assert (plan.goal.margin, plan.guess.life, 10**plan.guess.doubt) == (
        0.15,
        1e6,
        pytest.approx(1.1, rel=1e-5),
    )
    text = pages.get(series.get_absolute_url()).content.decode()
    assert "R90/C95 strength at 10⁶ cycles, to within 15" in text
    assert "0 of 12 specimens" in text
    assert "<b>Shafts" not in pages.get(plan.get_absolute_url()).content.decode()


def test_its_loads_become_planned_tests_once_and_results_correct_the_rest(pages, save, manager):
    plan = save()
    _, loads = put_on_series(pages, plan)
    again = pages.post(f"/plans/{plan.pk}/tests/", {"loads": loads}, follow=True)
    assert "have changed since" in again.content.decode()
    assert sorted(PlannedRun.objects.values_list("load", flat=True)) == [300, 400]
    before = pages.get(plan.get_absolute_url()).context["outlook"].tests
    for test in PlannedRun.objects.all():  # Ten times the guessed life is 10^(1/8) times the strength.
        finish_run(actor=manager, planned=test, outcome="failure", cycles=9.9 * test.expected_cycles)
    after = pages.get(plan.get_absolute_url()).context["outlook"].tests
    assert [test.place for test in after] == list(range(3, 13))
    assert after[0].load / before[0].load == pytest.approx(1.33, abs=0.06)


def test_a_test_with_no_failures_sets_the_run_out_limit_and_needs_no_load(pages, save):
    plan = save(kind="no_failures", specimens="8", guess_strength="unused")
    assert (plan.series.runout_limit, plan.series.without_load, plan.guess, plan.margin) == (
        1.89e6,
        True,
        None,
        None,
    )
    put_on_series(pages, plan)
    assert list(PlannedRun.objects.values_list("load", "expected_cycles")) == [(None, 1.89e6)] * 8


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"life": "2e7"}, "life"),
        ({"life": "1,5"}, "life"),
        ({"guess_strength": "0"}, "guess_strength"),
        ({"specimens": "3"}, "specimens"),
        ({"kind": "life"}, "load"),
        ({"name": ""}, "name"),
    ],
)
def test_a_fault_is_shown_at_its_field_and_nothing_is_stored_or_lost(pages, project, typed, field):
    response = pages.post(NEW, {**TYPED, "do": "save", "name": "Kept", "project": project.pk, **typed})
    assert field in response.context["form"].errors
    assert response.context["form"]["frequency"].value() == "50"
    assert not Series.objects.exists()


def test_a_plan_is_changed_dropped_and_made_anew_with_its_history(pages, save, manager):
    plan = save()
    edit = f"/plans/{plan.pk}/edit/"
    opened = {name: value or "" for name, value in pages.get(edit).context["form"].initial.items()}
    pages.post(edit, {**opened, "do": "save"})
    assert Plan.objects.get().version == 1
    pages.post(edit, {**opened, "kind": "limit", "do": "save"})
    stale = pages.post(edit, {**opened, "specimens": "30", "do": "save"})
    assert "was changed after you read it" in stale.content.decode()
    assert Plan.objects.values_list("kind", "life", "specimens").get() == ("limit", None, 12)
    pages.post(f"/plans/{plan.pk}/drop/")
    assert 'id="plan"' not in pages.get(plan.series.get_absolute_url()).content.decode()
    pages.post(f"{NEW}?series={plan.series_id}", {**TYPED, "do": "save"})
    other = create_project(actor=manager, fields={"name": "Other"})
    move_series(actor=manager, series=plan.series, project=other)
    assert Plan.objects.values_list("kind", "archived_at", "project").get() == ("strength", None, other.pk)
    changes = pages.get(f"/plans/{plan.pk}/history/").context["changes"]
    assert [one["action"] for one in changes] == ["changed", "restored", "archived", "changed", "created"]


def test_a_plan_that_its_series_has_outgrown_says_so(pages, api, save, manager):
    plan = save()
    update_record(actor=manager, record=plan.series, changes={"runout_limit": None})
    assert "no longer fits its series" in pages.get(plan.get_absolute_url()).content.decode()
    assert api.get(f"/api/v1/plans/{plan.pk}/outlook/").status_code == 409


def test_a_series_that_has_runs_is_given_no_run_out_limit_unasked(pages, series):
    form = pages.get(f"{NEW}?series={series.pk}").context["form"]
    assert (series.runout_limit, form["runout_limit"].value()) == (None, "")


def test_too_few_specimens_to_call_the_goal_met_are_not_said_to_meet_it(pages):
    response = pages.post(NEW, {**TYPED, "margin": "40", "specimens": "8"})
    assert figures(response)["margin"]["value"] < 40
    assert figures(response)["needed"]["value"] == FEWEST_RUNS["strength"]
    assert "too few to call it met" in response.content.decode()


def test_an_earlier_series_gives_the_guess_converted_or_is_refused(pages, store, browser_of, outsider):
    rows = "".join(f"{s},{1e6 * (200 / s) ** 5 * f:.0f}\n" for s in (150, 200, 300) for f in (0.8, 1.25))
    earlier = store(
        f"stress amplitude (MPa),cycles,R\n{rows}".replace("\n", ",0\n").replace("R,0", "R").encode()
    )
    earlier = earlier.created_series.get()
    asked = {**TYPED, "do": "take", "guess_from": earlier.pk, "guess_strength": ""}
    form = pages.post(NEW, {**asked, "load_quantity": "stress_maximum", "stress_ratio": "0"}).context["form"]
    assert (form["guess_strength"].value(), form["guess_slope"].value()) == ("400", "5")
    for other, words in (
        ({"stress_ratio": "-1"}, "R = 0"),
        ({"load_quantity": "force_range"}, "cannot be turned"),
    ):
        assert words in pages.post(NEW, {**asked, **other}).context["form"].errors["guess_from"][0]
    response = browser_of(outsider).post(NEW, asked)
    assert "guess_from" in response.context["form"].errors
    assert earlier.name not in response.content.decode()
