"""What a Celery worker does: it runs jobs, and shows that it is alive."""

from typing import Any

from celery import shared_task, signals

from analyses.jobs import runner
from analyses.jobs.presence import Heartbeat

shared_task(name="run_job")(runner.run_job)


def _start_heartbeat(sender: Any, **signal: Any) -> None:
    heartbeat = Heartbeat(sender.app.amqp.queues.consume_from)
    heartbeat.start()
    signals.worker_shutdown.connect(lambda **signal: heartbeat.end(), weak=False)


signals.worker_ready.connect(_start_heartbeat)
