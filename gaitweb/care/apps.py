from django.apps import AppConfig
from django.db.models.signals import post_migrate


class CareConfig(AppConfig):
    name = "gaitweb.care"

    def ready(self) -> None:
        from gaitweb.care.alerts.refresh import REFRESH, on_patient_changed
        from gaitweb.care.calibration import CHECK
        from gaitweb.care.digest import SAME_COUNT
        from gaitweb.care.incidents import STILL_THEIRS
        from gaitweb.care.summaries.keeping import on_migrated
        from gaitweb.clinic.signals import patient_changed
        from gaitweb.jobs.mail import register_proviso
        from gaitweb.jobs.queue import register

        register(REFRESH)
        register(CHECK)
        register_proviso(SAME_COUNT)
        register_proviso(STILL_THEIRS)
        patient_changed.connect(on_patient_changed)
        post_migrate.connect(on_migrated, sender=self)
