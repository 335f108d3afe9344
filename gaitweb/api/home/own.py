"""The patient whose phone is calling."""

from rest_framework.request import Request

from gaitweb.api.auth import PairedPhone, caller
from gaitweb.api.views import Route
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient


def own_patient(request: Request) -> Patient:
    phone = caller(request)
    return access.get(phone, Patient, str(phone.patient_id), access.Right.UPLOAD)


class OwnRoute(Route):
    http_method_names = ["get", "head"]
    permission_classes = [PairedPhone]
