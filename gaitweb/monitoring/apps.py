from django.apps import AppConfig


class MonitoringConfig(AppConfig):
    name = "gaitweb.monitoring"

    def ready(self) -> None:
        from gaitweb.jobs.signals import attempt_ended
        from gaitweb.monitoring.counting import on_analysis_ended, on_attempt_ended
        from gaitweb.results.signals import analysis_ended

        attempt_ended.connect(on_attempt_ended)
        analysis_ended.connect(on_analysis_ended)
