from analyses.jobs import runner
from config.celery import app

app.task(name="run_job")(runner.run_job)
