from django.urls import path

from uploads.live.sensor_logger import SensorLoggerPush
from uploads.live.views import StreamChunks, StreamFinish, StreamList
from uploads.rest.lookup import PatientLookup
from uploads.rest.patients import PatientDetailAndChange, PatientListAndEnrol
from uploads.rest.sessions import SessionListAndUpload
from uploads.tus.views import UploadDetail, UploadList

app_name = "uploads"

urlpatterns = [
    path("sessions/", SessionListAndUpload.as_view(), name="sessions"),
    path("patients/", PatientListAndEnrol.as_view(), name="patients"),
    path("patients/<uuid:id>/", PatientDetailAndChange.as_view(), name="patient"),
    path("patients/lookup/", PatientLookup.as_view(), name="lookup"),
    path("uploads/", UploadList.as_view(), name="uploads"),
    path("uploads/<uuid:id>/", UploadDetail.as_view(), name="upload"),
    path("live/", StreamList.as_view(), name="streams"),
    path("live/sensor-logger/", SensorLoggerPush.as_view(), name="sensor_logger"),
    path("live/<uuid:id>/chunks/", StreamChunks.as_view(), name="chunks"),
    path("live/<uuid:id>/finish/", StreamFinish.as_view(), name="finish"),
]
