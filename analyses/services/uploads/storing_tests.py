"""What an import does to planned and running tests, and taking that back. The caller holds the locks."""

from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone

from accounts import records
from accounts.models import User
from analyses.services.uploads.awaited import Awaited, specimen_changes
from analyses.services.uploads.correcting import change_noted
from specimens.models import Import, PlannedRun, RunState, TestRun
from specimens.services import bulk
from specimens.services.planned_results import same_load, settle, unsettle


def update_tests(awaited: Awaited, factor: float, actor: User | None, reason: str) -> list[dict[str, Any]]:
    """Returns what `take_back` needs. A file does not say when a test was started, so that stays unknown."""
    made = []
    for row, test in (*awaited.finished, *awaited.going_on):
        made += change_noted("specimen", test.specimen_id, specimen_changes(row, test), actor, reason)
    for row, test in awaited.going_on:
        said = {name: row.run.get(name) for name in ("machine", "operator")}
        changes: dict[str, Any] = {name: text for name, text in said.items() if text and not vars(test)[name]}
        if row.state == RunState.RUNNING != test.state:
            changes["state"] = row.state
        if row.load and not same_load(row.load * factor, test.load):
            changes["load"] = row.load * factor
        made += change_noted("planned-run", test.pk, changes, actor, reason)
    return made


def known_of(test: PlannedRun, fields: dict[str, Any]) -> dict[str, Any]:
    """What a run takes from its test. The file's own order of testing holds."""
    known = {name: fields.get(name) or getattr(test, name) for name in ("machine", "operator")}
    is_taken = test.external_id and TestRun.objects.filter(
        project=test.project_id, external_id=test.external_id
    )
    return {**known, "external_id": "" if is_taken else test.external_id}


def finish_tests(finished: dict[Any, PlannedRun], actor: User | None, reason: str) -> None:
    """`finished` has the tests by the keys of their new runs."""
    for key, run in TestRun.objects.in_bulk(list(finished)).items():
        settle(run, [finished[key]], actor=actor, reason=reason)


def take_tests_back(upload: Import, actor: User, reason: str) -> None:
    """Call it before the import's runs are archived. A test that somebody has started since stays."""
    finished = PlannedRun.objects.filter(result__source_import=upload, result__archived_at=None)
    # A specimen that has gone on to another test cannot be back in this one.
    busy = PlannedRun.objects.unfinished().values("specimen")
    later = TestRun.objects.filter(
        specimen=OuterRef("specimen"), created_at__gt=OuterRef("result__created_at")
    )
    for test in finished.exclude(specimen__in=busy).filter(~Exists(later.filter(archived_at=None))):
        test = unsettle(records.lock(test), actor=actor, reason=reason)
        if test.source_import and test.source_import.undone_at and not test.started_at:
            test.archived_at = timezone.now()
            records.write(test, actor=actor, reason=reason)
    created = upload.created_planned_runs.unfinished().filter(started_at=None)
    bulk.update_rows(created, {"archived_at": upload.undone_at}, actor=actor, reason=reason)
