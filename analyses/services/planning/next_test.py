"""What should I test next? One load, the reason, and whether the goal is met."""

import math
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError

from accounts.records import Conflict
from analyses.models import Analysis, Plan
from analyses.models.plan import PlanKind, plan_of
from analyses.procedures.catalog import PROCEDURES
from analyses.procedures.planning.goal_check import check_goal, model_for
from analyses.procedures.planning.proof_check import broken_too_soon, check_proof, parts_passed
from analyses.results import formatting
from analyses.results.inputs import Inputs
from analyses.services.corrections import corrections
from analyses.services.freezing import freeze
from analyses.services.planning.outlook import specimens_used, work_out
from analyses.services.predicting import held_predictor
from analyses.services.refitting import dashboard_analyses
from models_engine import FitError
from models_engine.planning import Goal, next_load
from models_engine.planning.no_failures import NoFailuresPlan
from specimens.models import PlannedRun, Series, Status

_SECONDS_AN_HOUR = 3600


@dataclass(frozen=True)
class Verdict:
    """`met` is None while nothing can be said. `analysis` is the one that was judged."""

    met: bool | None
    sentence: str
    analysis: Analysis | None = None
    # The name of the model that has to be run before the goal can be judged.
    wanted_model: str = ""


@dataclass(frozen=True)
class NextTest:
    """Without a `load`, `reason` says why there is none."""

    series: Series
    reason: str
    verdict: Verdict
    load: float | None = None
    expected_cycles: float | None = None
    failure_chance: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def expected_hours(self) -> float | None:
        frequency = vars(self.series)["frequency"]
        return self.expected_cycles and frequency and self.expected_cycles / frequency / _SECONDS_AN_HOUR


_NO_GOAL = Verdict(None, "No goal is set, so nothing says when to stop.")


def next_test(*, series: Series, lowest: float | None = None, highest: float | None = None) -> NextTest:
    """`lowest` and `highest` are the loads that the machine allows."""
    if series.archived_at:
        raise Conflict("This series is archived, so it has no next test. Restore it first.")
    if lowest and highest and lowest > highest:
        raise FitError("The lowest load is above the highest.", options=["lowest"])
    plan, inputs = plan_of(series), freeze([series])
    if plan and plan.goal is None:
        return _of_a_proof(plan, series, inputs)
    verdict = _verdict(series, plan.goal, inputs) if plan and plan.goal else _NO_GOAL
    warnings = inputs.stray_loads()
    try:
        found = _listed(plan, series, verdict, lowest, highest)
    except ValidationError as error:  # Such as after a change of the run-out limit.
        found = None
        warnings.append(f"The plan's own loads no longer suit this series. {' '.join(error.messages)}")
    found = found or _suggested(series, plan, inputs, verdict, lowest, highest)
    if plan and not verdict.met and (used := specimens_used(series)) >= plan.specimens:
        warnings.append(f"No specimen of the plan is left: {used} of {plan.specimens} are tested or planned.")
    return replace(found, warnings=(*found.warnings, *warnings))


def _listed(
    plan: Plan | None, series: Series, verdict: Verdict, lowest: float | None, highest: float | None
) -> NextTest | None:
    """A plan for finite life lists its loads, and its precision and hours were promised for those."""
    if plan is None or plan.kind == PlanKind.LIMIT or verdict.met:
        return None
    schedule = work_out(plan=plan, series=series).schedule
    if not (schedule and schedule.tests):
        return None
    test = schedule.tests[0]
    if not (lowest or 0) <= test.load <= (highest or math.inf):
        return None
    basis = f"the first {schedule.results} results" if schedule.results else "the guess"
    reason = f"This is test {test.place} of the plan, whose loads are spread for its goal by {basis}."
    return NextTest(series, reason, verdict, load=test.load, expected_cycles=float(f"{test.cycles:.3g}"))


def _suggested(
    series: Series,
    plan: Plan | None,
    inputs: Inputs,
    verdict: Verdict,
    lowest: float | None,
    highest: float | None,
) -> NextTest:
    if series.without_load:
        return NextTest(series, "This series states no loads, so there is none to choose.", verdict)
    runs = inputs.constant_amplitude().included().having("load")
    if series.runout_limit is None:  # It is then read from the run-outs, and these did not reach it.
        runs = runs.where(~runs.stopped_by_grip)
    waiting = PlannedRun.objects.unfinished().filter(specimen__series=series)
    pending = [load for load in waiting.values_list("load", flat=True) if load]
    if not plan and len(inputs.constant_amplitude()) < len(inputs) / 2:
        return NextTest(
            series, "A load is suggested for S-N tests, and not for block or crack tests.", verdict
        )
    if not (plan or len(runs) or pending):
        return NextTest(series, "There is no run to start from. A plan gives the first load.", verdict)
    try:
        found = next_load(
            stress=runs.load,
            runout=runs.runout,
            cycles=runs.cycles,
            goal=plan.goal if plan else _aim_of_its_result(series),
            guess=plan.guess if plan else None,
            runout_limit=series.runout_limit,
            pending=pending,
            lowest=lowest,
            highest=highest,
            unit=series.quantity.unit,
        )
    except FitError as error:
        return NextTest(series, str(error), verdict)
    return NextTest(
        series,
        found.reason,
        verdict,
        load=found.load,
        expected_cycles=found.expected_cycles,
        failure_chance=found.failure_chance,
        warnings=found.warnings,
    )


def _aim_of_its_result(series: Series) -> Goal | None:
    """With no plan, the next test is to improve what the series' page shows. None leaves it to the runs."""
    shown, _ = dashboard_analyses(series)
    if shown is None or shown.status == Status.FAILED or not shown.procedure.gives_curve:
        return None
    return Goal("curve" if shown.procedure.needs_lives else "limit")


def _verdict(series: Series, goal: Goal, inputs: Inputs) -> Verdict:
    """The goal is judged by the result on the series' page, since that is the one which gets reported."""
    analysis, _ = dashboard_analyses(series)
    wanted = model_for(goal)
    if not len(inputs.included()):
        return Verdict(False, "The goal is not met yet: no test is finished.")
    if analysis and analysis.is_active:
        return Verdict(None, "The goal is judged as soon as the fit is done.")
    if analysis is None or vars(analysis)["outdated"] or corrections(analysis):
        return Verdict(None, "The goal cannot be judged until the present runs are fitted.", None, wanted)
    if analysis.status != Status.DONE:
        return Verdict(False, "The goal is not met yet: the runs so far give no fit.", analysis)
    if not _answers(analysis, goal):
        title = PROCEDURES[wanted].title
        if len(set(inputs.included().runs["load"])) == 1:
            return Verdict(False, "The goal is not met yet: all tests so far were at one load.")
        return Verdict(None, f"The result below cannot judge the goal. “{title}” can.", None, wanted)
    try:
        with held_predictor(analysis) as predictor:
            check = check_goal(goal=goal, inputs=analysis.read_inputs(), answer=predictor.answer)
    except Conflict as error:
        return Verdict(None, str(error), None, wanted)
    return Verdict(None if goal.margin is None else check.met, check.sentence, analysis)


def _answers(analysis: Analysis, goal: Goal) -> bool:
    if goal.kind == "limit":
        return analysis.model == model_for(goal)
    return analysis.gives_lives and not analysis.read_result()["covariates"]


def _of_a_proof(plan: Plan, series: Series, inputs: Inputs) -> NextTest:
    proof = work_out(plan=plan, series=series).worked_out
    assert isinstance(proof, NoFailuresPlan)
    check = check_proof(proof, plan.load, inputs)
    verdict = Verdict(check.met, check.sentence)
    if check.met or broken_too_soon(proof, plan.load, inputs):
        return NextTest(series, "The test with no failures is over.", verdict)
    unfinished = PlannedRun.objects.unfinished().filter(specimen__series=series).count()
    if parts_passed(proof, plan.load, inputs) + unfinished >= proof.parts:
        return NextTest(series, "Every part that is still needed is planned or running.", verdict)
    reason = f"In a test with no failures, every part runs {formatting.cycles(proof.cycles)} at one load."
    return NextTest(series, reason, verdict, load=plan.load, expected_cycles=proof.cycles)
