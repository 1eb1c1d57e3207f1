"""Recording where a specimen broke, and counting a failure in the grip as a run-out."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q

from accounts import records
from accounts.access import require_role
from accounts.models import Role, User
from analyses.models import Analysis
from analyses.results.origins import breaking_runs
from analyses.services.refitting import refit
from specimens.fields import GRIP, OF_THE_FAILURE, names
from specimens.models import Outcome, Series, Specimen, TestRun
from specimens.services import update_record

_REASONS = {
    Outcome.RUNOUT: "Broke in the grip, so counted as a run-out at its cycles",
    Outcome.FAILURE: "Broke in the grip, and counted as a failure",
}


def runs_that_broke(specimens: Q) -> list[TestRun]:
    """Of each specimen that fits this condition on runs, the run that its origin and location tell of."""
    found = TestRun.objects.filter(specimens, archived_at=None).select_related("specimen")
    runs = list(found.defer("crack_readings", "growth_rates").order_by("sequence", "created_at", "id"))
    places = breaking_runs([run.specimen_id for run in runs], [run.outcome for run in runs])
    return [run for place, run in enumerate(runs) if place in places]


def grip_runs(specimens: Q) -> list[TestRun]:
    """The runs in fits that ended in the grip at a known count, whichever outcome they have now."""
    runs = runs_that_broke(specimens & Q(specimen__failure_origin=GRIP))
    return [run for run in runs if run.cycles and not run.excluded]


@transaction.atomic
def count_grip_runs(*, actor: User, series: Series, runs: Sequence[UUID], outcome: Outcome) -> list[TestRun]:
    """Give these runs the outcome, and refit once. Returns those that did not have it already."""
    require_role(actor, series.project_id, Role.EDITOR)
    series = records.lock(series)
    known = {run.pk: run for run in grip_runs(Q(specimen__series=series))}
    if not runs or not known.keys() >= set(runs):
        raise records.Conflict("These runs have changed since the page was opened. Look at them again.")
    changed = [
        update_record(
            actor=actor, record=known[key], changes={"outcome": outcome.value}, reason=_REASONS[outcome]
        )
        for key in dict.fromkeys(runs)
        if known[key].outcome != outcome
    ]
    if changed:
        refit(actor=actor, series=series)
    return changed


@transaction.atomic
def change_specimen(
    *,
    actor: User,
    record: Specimen,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> Specimen:
    """Edit a specimen. A new origin or location refits its series, so that the charts show it."""
    specimen = update_record(
        actor=actor, record=record, changes=changes, reason=reason, expected_version=expected_version
    )
    if vars(record)["failure_origin"] == GRIP != vars(specimen)["failure_origin"]:
        _refuse_a_hidden_failure(specimen)
    differs = any(getattr(specimen, name) != getattr(record, name) for name in names(OF_THE_FAILURE))
    if differs and Analysis.objects.filter(dashboard_of=specimen.series).exists():
        refit(actor=actor, series=specimen.series)
    return specimen


def _refuse_a_hidden_failure(specimen: Specimen) -> None:
    """Without the grip as its origin, nothing would show that such a run-out is a specimen that broke."""
    for run in runs_that_broke(Q(specimen=specimen)):
        counted = run.history.filter(history_change_reason=_REASONS[Outcome.RUNOUT])
        if run.outcome == Outcome.RUNOUT and counted.exists():
            message = "Its run is a run-out only because it broke in the grip. Count it as a failure first."
            raise ValidationError({"failure_origin": message})
