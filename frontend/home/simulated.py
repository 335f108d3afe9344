"""Samples for trying the app on a computer, which has no motion sensors."""

import secrets

from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.simulator import Body, Gait, Walk, back_and_forth, simulate
from gaitweb.api.auth import PairedPhone, caller
from gaitweb.api.views import Route
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient

RATE_HZ = 60.0


class SimulatedWalk(Route):
    """Refused to a real patient's phone, so that no fault in a screen can put these samples in a real record."""

    http_method_names = ["get"]
    permission_classes = [PairedPhone]

    @extend_schema(exclude=True)
    def get(self, request: Request) -> Response:
        patient = access.rows(caller(request), Patient, access.Right.UPLOAD).filter(simulated=True).first()
        if patient is None:
            raise PermissionDenied("A simulated walk is only for a simulated patient.")
        walk = Walk(
            gait=Gait(stride_length_m=1.1, cadence_steps_min=104),
            route=back_and_forth(passes=3, steps=22),
            rate_hz=RATE_HZ,
            body=Body(height_m=min(max(patient.height_m or Body().height_m, 1.4), 2.1)),
            seed=secrets.randbits(32),  # The same samples twice would count as one walk.
        )
        back = simulate(walk.wearing("lower_back")).signal("lower_back")
        columns = {"time_s": back.time_s, "acc_m_s2": back.acc_m_s2, "gyr_deg_s": back.gyr_deg_s}
        return Response({name: values.round(4).tolist() for name, values in columns.items() if values is not None})
