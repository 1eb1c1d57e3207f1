"""PostgreSQL keeps the locks of a frozen or cut-off worker, and goes on with the query of a killed one.

So a job's transaction carries its name, by which the sweep ends it once the lease is gone.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.db import connection, transaction
from django.utils import timezone

from analyses.jobs.kinds import KINDS
from specimens.models import Job, Status

_PREFIX = "striation job "
_OURS = (
    "FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user "
    "AND pid <> pg_backend_pid()"
)


def _name(key: UUID, attempt: int) -> str:
    return f"{_PREFIX}{key} {attempt}"


@contextmanager
def job_transaction(job: Job) -> Iterator[None]:
    """For a job that writes more than its own row."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(
                    "SELECT set_config('application_name', %s, true)", [_name(job.pk, job.attempts)]
                )
        yield


def end_orphaned_transactions() -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT application_name {_OURS} AND starts_with(application_name, %s)", [_PREFIX])
        orphaned = {name for (name,) in cursor.fetchall()}
        for kind in KINDS.values():
            leased = kind.model._default_manager.filter(status=Status.RUNNING, due_at__gte=timezone.now())
            orphaned -= {_name(key, attempt) for key, attempt in leased.values_list("pk", "attempts")}
        for name in orphaned:
            cursor.execute(f"SELECT pg_terminate_backend(pid) {_OURS} AND application_name = %s", [name])
