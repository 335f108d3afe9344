from gaitweb.clinic.models.audit import AuditEvent
from gaitweb.clinic.models.devices import Consent, Device, Pairing, Scope
from gaitweb.clinic.models.patients import Patient, PatientData
from gaitweb.clinic.models.rates import RateCount
from gaitweb.clinic.models.staff import Invitation, Membership, Role, Site, User, validate_time_zone

__all__ = [
    "AuditEvent",
    "Consent",
    "Device",
    "Invitation",
    "Membership",
    "Pairing",
    "Patient",
    "PatientData",
    "RateCount",
    "Role",
    "Scope",
    "Site",
    "User",
    "validate_time_zone",
]
