"""Background work. The row is the truth; a thread or a Celery worker runs it through `runner.run_job`."""
