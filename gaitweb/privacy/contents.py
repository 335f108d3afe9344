"""What a patient's record is made of. A test fails for any model below `Patient` that neither table names."""

from typing import NamedTuple


class Part(NamedTuple):
    """Rows that are listed under `key`, inside the row that their field `parent` points to."""

    parent: str
    key: str
    hidden: tuple[str, ...] = ()  # secrets, what may name another patient, and the server's own bookkeeping


PARTS = {
    "clinic.Consent": Part("patient", "consents"),
    "clinic.Device": Part("patient", "devices", ("token_sha256", "requests_that_minute")),
    "clinic.Pairing": Part("patient", "pairing_codes", ("code_sha256",)),
    "care.Message": Part("patient", "messages"),
    "care.Incident": Part("patient", "falls_and_freezes"),
    "care.Note": Part("patient", "notes"),
    "care.Event": Part("patient", "events"),
    "care.Baseline": Part("patient", "baselines"),
    "care.Limit": Part("patient", "limits"),
    "care.Calibration": Part("patient", "calibrations"),
    "care.Plan": Part("patient", "plans"),
    "care.Reminder": Part("patient", "reminders"),
    "care.Alert": Part("patient", "alerts", ("session",)),
    "care.Acknowledgement": Part("alert", "acknowledgements", ("patient",)),
    "webhooks.Delivery": Part("patient", "notices_to_other_systems", ("session", "turn", "failures", "next_at")),
    "tus.Upload": Part("patient", "resumable_uploads", ("writer",)),
    "live.Stream": Part("patient", "live_streams", ("arrival", "handed")),
    "results.Session": Part("patient", "walks", ("recalled", "revision", "content_sha256", "setups")),
    "results.RawFile": Part("session", "files"),
    "results.Exclusion": Part("session", "exclusions"),
    "care.WalkNote": Part("session", "notes"),
    "care.Correction": Part("session", "corrections", ("patient",)),
    "results.Analysis": Part("session", "analyses"),
    "results.Measure": Part("analysis", "metrics"),
    "results.Finding": Part("analysis", "findings"),
    "care.Verdict": Part("finding", "verdicts"),
    "care.SignOff": Part("analysis", "sign_offs"),
    "results.Stride": Part("analysis", "strides"),
    "results.AngleBlock": Part("analysis", "angles"),
}

# These are erased with the rest, but are not exported.
LEFT_OUT = {
    "care.Rescaling": "Ids of analyses, for the minutes in which walks are analysed again.",
    **dict.fromkeys(("care.Summary", "care.Activity", "care.Series"), "Made from the rest, for lists and figures."),
    "care.StaleMark": "It says only that those must be made again.",
    "exports.Member": "The access log says which exports held the patient.",
    "live.Track": "Its samples are the walk's file.",
    "live.Chunk": "It is in the walk's file a minute after the walk ends.",
    "live.Archive": "It is the walk's file.",
    "live.LiveStride": "Provisional: the walk's analysis has the strides.",
    "reanalysis.Entry": "Whether the last reanalysis has come to the walk. Its analyses say what became of it.",
    "results.DockSensor": "It is about a sensor. Each analysis lists the answers that it was made with.",
    "results.Session_senders": "The access log says which device sent a walk.",
    "tus.Part": "Bytes of a file that has not arrived yet.",
    "webhooks.Attempt": "The time and the status code of a request.",
}
