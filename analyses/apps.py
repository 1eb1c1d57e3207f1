from django.apps import AppConfig


class AnalysesConfig(AppConfig):
    name = "analyses"

    def ready(self) -> None:
        # These hold models, which cannot be imported any earlier.
        from analyses.approval.building import REPORT_JOB
        from analyses.jobs.kinds import register
        from analyses.services.analysis_job import ANALYSIS_JOB
        from analyses.services.uploads.import_job import IMPORT_JOB

        register(ANALYSIS_JOB)
        register(IMPORT_JOB)
        register(REPORT_JOB)
