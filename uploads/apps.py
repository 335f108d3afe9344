from django.apps import AppConfig


class UploadsConfig(AppConfig):
    name = "uploads"

    def ready(self) -> None:
        from gaitweb.care.rescaling import walk_outdated
        from gaitweb.clinic.signals import patient_erased
        from gaitweb.jobs.queue import register
        from uploads.analysis_job import ANALYZE, on_walk_outdated
        from uploads.erasure import on_patient_erased
        from uploads.signal_job import PREPARE_SIGNAL
        from uploads.tus.finishing import FINISH

        register(ANALYZE)
        register(FINISH)
        register(PREPARE_SIGNAL)
        walk_outdated.connect(on_walk_outdated)
        patient_erased.connect(on_patient_erased)
