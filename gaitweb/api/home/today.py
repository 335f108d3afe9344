"""What the patient is asked to do, and how they are doing. Codes and numbers: the phone has the words."""

from typing import Any, get_args

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.home.own import OwnRoute, own_patient
from gaitweb.care import cueing
from gaitweb.care.evidence import is_usable
from gaitweb.care.messages import unread_by_patient
from gaitweb.care.models import Plan
from gaitweb.care.plans import adherence, progress, versions
from gaitweb.care.plans.schedule import DAY, WEEK
from gaitweb.care.rescaling import PENDING
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session

WALKS_LISTED = 5


class HomePatientSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    given_name = serializers.CharField()
    simulated = serializers.BooleanField()


class HomeSiteSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()


class PlanCueSerializer(serializers.Serializer[Any]):
    steps_min = serializers.IntegerField(allow_null=True, help_text="Null while the patient's cadence is unknown.")
    start_after_s = serializers.IntegerField(help_text="The walk begins with this long without the metronome.")
    prompts = serializers.BooleanField()


class PlanSerializer(serializers.Serializer[Any]):
    protocol = serializers.ChoiceField(Session.Protocol.choices)
    duration_s = serializers.IntegerField(allow_null=True, help_text="Null: until the patient stops.")
    weekdays = serializers.ListField(child=serializers.IntegerField(), help_text="0 is Monday.")
    times = serializers.ListField(child=serializers.CharField(), help_text="Such as `09:00`, in `time_zone`.")
    medication_state = serializers.CharField(help_text="`on`, `off` or `any`.")
    instructions = serializers.CharField()
    cue = PlanCueSerializer(allow_null=True)


class PlannedWalkSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    opens_at = serializers.DateTimeField(help_text="A walk begun from then until `closes_at` is this one.")
    closes_at = serializers.DateTimeField()
    done = serializers.BooleanField()


class HomeWalkSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    recorded_at = serializers.DateTimeField()
    state = serializers.ChoiceField(["arrived", "measured", "unusable"])


class HomeSerializer(serializers.Serializer[Any]):
    patient = HomePatientSerializer()
    site = HomeSiteSerializer()
    time_zone = serializers.CharField()
    plan = PlanSerializer(allow_null=True, help_text="Null too while it is paused.")
    today = PlannedWalkSerializer(many=True)
    next_at = serializers.DateTimeField(allow_null=True, help_text="The first planned walk after now that is not done.")
    unread_messages = serializers.IntegerField()
    walks = HomeWalkSerializer(many=True, help_text="The latest few, newest first.")


class ProgressPointSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    value = serializers.FloatField(help_text="The mean of that day's walks.")


class ProgressChartSerializer(serializers.Serializer[Any]):
    metric = serializers.CharField(help_text="`speed_m_s`, or `cadence_steps_min` where lengths are not calibrated.")
    points = ProgressPointSerializer(many=True)


class ProgressSerializer(serializers.Serializer[Any]):
    walks_this_week = serializers.IntegerField(help_text="Since Monday. With a plan, the planned ones only.")
    planned_this_week = serializers.IntegerField(allow_null=True)
    trend = serializers.ChoiceField(get_args(progress.Trend), help_text="The chart's metric against its baseline.")
    chart = ProgressChartSerializer(allow_null=True)


class Home(OwnRoute):
    """The patient's plan, today's walks, and whether the latest ones have arrived."""

    @extend_schema(operation_id="read_home", responses=HomeSerializer)
    def get(self, request: Request) -> Response:
        patient, now = own_patient(request), timezone.now()
        today = timezone.localdate(now, patient.zone)
        plans = list(patient.plans.exclude(ends_at__lt=now - WEEK))
        plan = versions.in_force(patient, plans)
        walks = adherence.walks_from(patient, today)
        coming = adherence.tasks(patient, plans, walks, today, today + WEEK + DAY) if plan else []
        latest = adherence.lightly(patient.sessions.all()).reverse()[:WALKS_LISTED]
        home = {
            "patient": patient,
            "site": patient.site,
            "time_zone": patient.zone.key,
            "plan": plan and _plan(patient, plan),
            "today": [{**vars(task.slot), "done": task.walked} for task in coming if task.slot.day == today],
            "next_at": next((task.slot.at for task in coming if task.slot.at > now and not task.walked), None),
            "unread_messages": unread_by_patient(patient).count(),
            "walks": [{"id": walk.pk, "recorded_at": walk.recorded_at, "state": _state(walk)} for walk in latest],
        }
        return Response(HomeSerializer(home).data)


class OwnProgress(OwnRoute):
    """This week's walks, and one line through walks of one kind. It holds no findings."""

    @extend_schema(operation_id="read_progress", responses=ProgressSerializer)
    def get(self, request: Request) -> Response:
        return Response(ProgressSerializer(progress.progress_of(own_patient(request))).data)


def _plan(patient: Patient, plan: Plan) -> dict[str, Any]:
    cue = None
    if plan.cued:
        beat = cueing.beat_of(patient, plan)
        cue = {"steps_min": beat and beat.steps_min, "start_after_s": plan.lead_in_s, "prompts": plan.prompts}
    times = [f"{clock:%H:%M}" for clock in plan.times]
    return {**versions.terms_of(plan), "duration_s": plan.duration_s, "times": times, "cue": cue}


def _state(walk: Session) -> str:
    return "arrived" if walk.status in PENDING else "measured" if is_usable(walk) else "unusable"
