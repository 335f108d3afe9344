"""Most of the demo's simulated patients have agreed to research, so that an export has some in and some left out."""

from collections.abc import Sequence

from gaitweb.clinic import consenting
from gaitweb.clinic.models import Consent, User
from uploads.demo.records import patient_of
from uploads.demo.stories import SITES
from uploads.demo.story import DemoSite

ONE_DECLINES_IN = 3


def add_consents(sites: Sequence[DemoSite] = SITES) -> None:
    """A patient who has any consent on record is left as they are."""
    for demo in sites:
        for number, story in enumerate(demo.stories, 1):
            if (patient := patient_of(story, demo.name)) and not patient.consents.exists():
                clinician = User.objects.get(email=demo.clinician_email)
                consenting.give(clinician, patient.pk, Consent.Purpose.CARE)
                if number % ONE_DECLINES_IN:
                    consenting.give(clinician, patient.pk, Consent.Purpose.RESEARCH)
