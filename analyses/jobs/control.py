"""What users can see of a job and do to it."""

from django.conf import settings
from django.utils import timezone

from accounts.access import require_role
from accounts.models import Role, User
from analyses.jobs.kinds import kind_of
from analyses.jobs.lease import HELD, ending
from analyses.jobs.presence import live_workers
from specimens.models import Job, Status
from specimens.models.job import ACTIVE


def live_progress(job: Job) -> float:
    lease = HELD.get(job.pk)
    return max(job.progress, lease.progress) if lease else job.progress


def lacks_worker(job: Job) -> bool:
    """Nobody is working on it, and nobody could start. Without Redis, the server is its own worker."""
    is_held = job.status == Status.RUNNING and job.due_at is not None and job.due_at > timezone.now()
    return bool(settings.REDIS_URL) and not is_held and not live_workers()[kind_of(job).queue]


def cancel_job(*, actor: User, job: Job) -> Job:
    """A job that has already ended stays as it is."""
    require_role(actor, vars(job)["project_id"], Role.EDITOR)
    if lease := HELD.get(job.pk):
        lease.lost = True
    type(job)._default_manager.filter(pk=job.pk, status__in=(*ACTIVE, Status.DRAFT)).update(
        **ending(Status.CANCELLED)
    )
    job.refresh_from_db()
    return job
