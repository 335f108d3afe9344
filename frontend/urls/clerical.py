from django.urls import path

from frontend.views import answers, corrections, downloads, enrolment, patient_import, patient_list, upload

_PATIENT, _WALK = "patients/<uuid:patient_id>", "sessions/<uuid:session_id>"

urlpatterns = [
    path("patients/", patient_list.page, name="patients"),
    path("patients/enrol/", enrolment.enrol, name="enrol"),
    path("patients/import/", patient_import.page, name="import_patients"),
    path(f"{_PATIENT}/edit/", enrolment.edit, name="edit_patient"),
    path(f"{_PATIENT}/archive/", enrolment.archive, {"archived": True}, name="archive_patient"),
    path(f"{_PATIENT}/restore/", enrolment.archive, {"archived": False}, name="restore_patient"),
    path(f"{_PATIENT}/move/", enrolment.move, name="move_patient"),
    path("sessions/upload/", upload.page, name="upload"),
    path(f"{_WALK}/correct/", corrections.details, name="correct_walk"),
    path(f"{_WALK}/reading/", answers.reading, name="walk_reading"),
    path(f"{_WALK}/calibration/", answers.calibration, name="walk_calibration"),
    path(f"{_WALK}/swap-feet/", corrections.swap_feet, {"swapped": True}, name="swap_feet"),
    path(f"{_WALK}/unswap-feet/", corrections.swap_feet, {"swapped": False}, name="unswap_feet"),
    path(f"{_WALK}/move/", corrections.move, name="move_walk"),
    path(f"{_WALK}/files/<int:file_id>/", downloads.raw_file, name="raw_file"),
    path(f"{_WALK}/strides.csv", downloads.strides, name="strides_csv"),
]
