from django.apps import AppConfig


class ReanalysisConfig(AppConfig):
    name = "uploads.reanalysis"

    def ready(self) -> None:
        from gaitweb.jobs.queue import register
        from uploads.reanalysis.job import REANALYZE

        register(REANALYZE)
