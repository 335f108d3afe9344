from gaitweb.care.models.alerts import Acknowledgement, Alert, Digest
from gaitweb.care.models.calibration import Calibration, Rescaling
from gaitweb.care.models.contact import Incident, Message
from gaitweb.care.models.correction import Correction
from gaitweb.care.models.course import Baseline, Event, Limit
from gaitweb.care.models.plans import Plan, Reminder
from gaitweb.care.models.review import Note, SignOff, Verdict, WalkNote
from gaitweb.care.models.summaries import Activity, Series, StaleMark, Summary

__all__ = [
    "Acknowledgement",
    "Activity",
    "Alert",
    "Baseline",
    "Calibration",
    "Correction",
    "Digest",
    "Event",
    "Incident",
    "Limit",
    "Message",
    "Note",
    "Plan",
    "Reminder",
    "Rescaling",
    "Series",
    "SignOff",
    "StaleMark",
    "Summary",
    "Verdict",
    "WalkNote",
]
