"""PostgreSQL keeps the locks of a frozen or cut-off worker, and goes on with the query of a killed one.

So an import's transaction carries its name, by which the sweep ends it once the lease is gone.
"""

from django.db import connection
from django.utils import timezone

from specimens.models import Import, Status

_PREFIX = "striation import "
_OURS = (
    "FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user "
    "AND pid <> pg_backend_pid()"
)


def name_transaction(upload: Import) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            name = f"{_PREFIX}{upload.pk} {upload.attempts}"
            cursor.execute("SELECT set_config('application_name', %s, true)", [name])


def end_orphaned_transactions() -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT application_name {_OURS} AND starts_with(application_name, %s)", [_PREFIX])
        names = {name for (name,) in cursor.fetchall()}
        leased = Import.objects.filter(status=Status.RUNNING, due_at__gte=timezone.now())
        for name in names - {f"{_PREFIX}{key} {n}" for key, n in leased.values_list("pk", "attempts")}:
            cursor.execute(f"SELECT pg_terminate_backend(pid) {_OURS} AND application_name = %s", [name])
