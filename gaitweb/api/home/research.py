"""The patient's own say on research."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.auth import caller
from gaitweb.api.home.own import OwnRoute, own_patient
from gaitweb.api.problems import Problem
from gaitweb.clinic import consenting, research
from gaitweb.clinic.models import Consent

RESEARCH = Consent.Purpose.RESEARCH


class ResearchAgreementSerializer(serializers.Serializer[Any]):
    consent_version = serializers.IntegerField(help_text="Of the words that the patient has read.")


class ResearchSerializer(ResearchAgreementSerializer):
    consent = serializers.ListField(child=serializers.CharField(), help_text="What the patient is to agree to.")
    agreed = serializers.BooleanField(help_text="To this version. False until the patient chooses otherwise.")


class OwnResearch(OwnRoute):
    """The consent to research, which is apart from that to care. Giving or withdrawing it twice changes nothing."""

    http_method_names = ["get", "head", "post", "delete"]
    serializer_class = ResearchAgreementSerializer

    @extend_schema(operation_id="read_research_consent", responses=ResearchSerializer)
    def get(self, request: Request) -> Response:
        agreed = consenting.standing(own_patient(request), RESEARCH).filter(version=research.VERSION).exists()
        state = {"consent_version": research.VERSION, "consent": research.POINTS, "agreed": agreed}
        return Response(ResearchSerializer(state).data)

    @extend_schema(operation_id="give_research_consent", responses={HTTPStatus.NO_CONTENT: None})
    def post(self, request: Request) -> Response:
        given = self.get_serializer(data=request.data)
        given.is_valid(raise_exception=True)
        if given.validated_data["consent_version"] != research.VERSION:
            detail = "The consent has changed. Show the current one, from /api/v1/home/research/, and ask again."
            raise Problem(HTTPStatus.CONFLICT, "consent_changed", detail)
        consenting.give(caller(request), own_patient(request).pk, RESEARCH)
        return Response(status=HTTPStatus.NO_CONTENT)

    @extend_schema(operation_id="withdraw_research_consent", responses={HTTPStatus.NO_CONTENT: None})
    def delete(self, request: Request) -> Response:
        consenting.withdraw(caller(request), own_patient(request).pk, RESEARCH)
        return Response(status=HTTPStatus.NO_CONTENT)
