"""The kinds of background job. Dispatch, workers, the sweep and the progress pages all read this list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from analyses.jobs.lease import Lease
from analyses.jobs.queues import QUEUES
from specimens.models import Job


@dataclass(frozen=True)
class JobKind:
    """`work` takes a job of `model` and its lease, and ends by calling `lease.finish`.

    `tidy` is called at every sweep, to clear away what jobs of this kind leave behind.
    """

    model: type[Job]
    queue: str
    work: Callable[[Any, Lease], None]
    tidy: Callable[[], None] | None = None

    @property
    def name(self) -> str:
        return self.model.route_name()


KINDS: dict[str, JobKind] = {}


def register(kind: JobKind) -> None:
    """Call it from an app's `ready`, as `analyses/apps.py` does."""
    if kind.queue not in QUEUES:
        raise ImproperlyConfigured(f"No worker serves the queue “{kind.queue}”. Use {' or '.join(QUEUES)}.")
    KINDS[kind.name] = kind


def kind_of(job: Job) -> JobKind:
    if job.route_name() not in KINDS:
        raise ImproperlyConfigured(f"{type(job).__name__} is no registered kind of job, so none would run.")
    return KINDS[job.route_name()]
