"""The tests that are on the machines, or waiting for one."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db.models import Case, Q, When
from django.utils import timezone

from accounts.access import projects_for, visible
from accounts.models import Role, User
from specimens.models import PlannedRun, RunState

MOST_LISTED = 100
# For so long a finished test keeps its row, from which a slip can be taken back.
_LINGERING = timedelta(minutes=10)
_MOST_LINGERING = 3
_NEVER = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Machines:
    """Each test says whether it is `editable`. With `has_more`, there are more than `MOST_LISTED`."""

    finished: list[PlannedRun]
    running: list[PlannedRun]
    planned: list[PlannedRun]
    has_more: bool

    def __bool__(self) -> bool:
        return bool(self.finished or self.running or self.planned)


def on_the_machines(user: User, **narrowed: Any) -> Machines:
    """Running tests stand in the order in which they are due, and planned ones as they were planned."""
    just_finished = Q(
        result__created_at__gt=timezone.now() - _LINGERING,
        result__archived_at=None,
        result__source_import=None,
    )
    tests = visible(user, PlannedRun).filter(Q(result=None) | just_finished, archived_at=None, **narrowed)
    tests = tests.annotate(editable=Q(project__in=projects_for(user, Role.EDITOR)))
    rank = Case(When(state=RunState.RUNNING, then=0), When(state=RunState.FINISHED, then=1), default=2)
    found: list[PlannedRun] = list(
        tests.select_related("specimen__series", "result").order_by(rank, "created_at", "id")[
            : MOST_LISTED + 1
        ]
    )
    by_state = {state: [one for one in found[:MOST_LISTED] if one.state == state] for state in RunState}
    finished = [one for one in by_state[RunState.FINISHED] if vars(one)["editable"]]
    return Machines(
        sorted(finished, key=lambda one: one.updated_at)[-_MOST_LINGERING:],
        sorted(by_state[RunState.RUNNING], key=lambda one: one.due_at or _NEVER),
        by_state[RunState.PLANNED],
        len(found) > MOST_LISTED,
    )
