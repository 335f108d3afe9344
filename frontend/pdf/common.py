"""What the reports on a walk and on a period share."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, tzinfo

from django.utils import timezone
from django.utils.text import Truncator

from analysis.clinical.catalogue import Metric
from frontend import wording
from frontend.pdf.blocks import Block, Document, Note, Paragraph, Section, SmallPrint
from frontend.pdf.methods import methods_of
from frontend.wording import counted, day_in_words, when
from gaitweb.care.models import SignOff
from gaitweb.care.notes import Notes
from gaitweb.clinic.models import Patient, User
from gaitweb.results.models import Analysis

# So that the head of each page stays within two lines. The first page has the name in full.
MAX_HEAD_CHARACTERS = 70

# About ten pages of notes. Older ones are counted, and left to the patient's page.
MAX_NOTE_LINES = 500
LINE_CHARACTERS = 100

_DIRECTION_CONTROLS = re.compile("[\u061c\u202a-\u202e\u2066-\u2069]")

_OF_ALL = (
    (
        "Change.",
        "Only walks of the same set-up, protocol, medication state and walking aid are compared, and none that is too "
        "short or of poor signal. A change counts when it lasts for several days of walking, and exceeds both the "
        "patient's own day-to-day scatter and, where one is published, the measure's meaningful change.",
    ),
    (
        "Limits.",
        "A confidence interval shows the scatter of the strides, not the sensor's error. "
        "A value outside its norm is not yet a finding.",
    ),
    ("Not a diagnosis.", "Measurements and findings support a clinician's judgement, and do not replace it."),
)


def theirs(text: object) -> str:
    """A user's words, each line fenced off so that a right-to-left script cannot reorder what stands beside it."""
    lines = _DIRECTION_CONTROLS.sub("", str(text)).replace("\t", " ").splitlines()
    return "\n".join(f"\N{FIRST STRONG ISOLATE}{line}\N{POP DIRECTIONAL ISOLATE}" if line else "" for line in lines)


def one_line(text: object, most: int = 1000) -> str:
    return theirs(Truncator(" ".join(str(text).split())).chars(most))


def byline(author: object, moment: datetime, zone: tzinfo) -> str:
    return f"{one_line(author)}, {when(moment, zone)}"


def signatures(sign_offs: Sequence[SignOff], zone: tzinfo) -> str:
    return "; ".join(byline(each.author, each.created_at, zone) for each in sign_offs)


def document(who: User, patient: Patient, title: str, reference: str, blocks: Sequence[Block]) -> Document:
    born = day_in_words(patient.birth_date) if patient.birth_date else ""
    number = one_line(patient.record_number)
    details = {
        "Record number": number or wording.UNKNOWN,
        "Born": born or wording.UNKNOWN,
        "Sex": patient.get_sex_display(),
        "Height": f"{patient.height_m:.2f} m" if patient.height_m else "",
        "Diagnosis on record": one_line(patient.diagnosis),
        "Site": one_line(patient.site.name),
    }
    identity = [one_line(patient.name, MAX_HEAD_CHARACTERS), number, born and f"born {born}"]
    printed = f"Printed by {one_line(who, MAX_HEAD_CHARACTERS)}, {when(timezone.now(), patient.zone)}"
    return Document(
        title=title,
        name=one_line(patient.name),
        simulated=patient.simulated,
        identity=[part for part in identity if part],
        details=[(label, value) for label, value in details.items() if value],
        footer=f"{printed}. Supports a clinician's judgement; not a diagnosis.\n{reference}",
        blocks=blocks,
    )


def notes_section(notes: Notes, zone: tzinfo, name_walks: bool = False) -> list[Block]:
    total, room = notes.count(), MAX_NOTE_LINES
    shown: list[Block] = []
    for note in notes[: MAX_NOTE_LINES // 3]:
        if room <= 0:
            break
        text, lines = fitted(note["text"], room)
        about = f", on the walk of {when(note['walked_at'], zone)}" if name_walks and note["walked_at"] else ""
        shown.append(Note(byline(note["author_name"], note["created_at"], zone) + about, text))
        room -= lines + 2
    if rest := total - len(shown):
        shown.append(Paragraph(f"Not printed, for lack of room: {counted(rest, 'older note')}. See Gaitweb.", True))
    return [Section("Notes", "Newest first."), *shown] if shown else []


def fitted(text: str, room: int) -> tuple[str, int]:
    """As much as goes on `room` lines, saying so if that is not all; and the lines that it takes."""
    kept, used = list[str](), 0
    for line in text.splitlines():
        left = (room - used) * LINE_CHARACTERS
        if len(line) >= left:
            return theirs("\n".join([*kept, line[:left]])) + "\n[Cut for lack of room. Gaitweb has the rest.]", room
        kept.append(line)
        used += len(line) // LINE_CHARACTERS + 1
    return theirs(text), used


def method_section(analyses: Collection[Analysis], zone: tzinfo, shown: Iterable[Metric]) -> list[Block]:
    """`shown` are the metrics whose norms the report draws or quotes."""
    versions = {each.algorithm_version for each in analyses}
    by_source: dict[str, list[str]] = {}
    for label, source in {metric.label: metric.norm.source for metric in shown if metric.norm}.items():
        by_source.setdefault(source, []).append(label.lower().replace(" cv", " CV"))
    sources = " ".join(f"{source}: {', '.join(labels)}." for source, labels in by_source.items())
    made = f"Algorithm version {', '.join(sorted(versions))}. " if versions else ""
    pairs = [*methods_of(analyses), *_OF_ALL[:-1], *([("Norms.", sources)] if sources else []), _OF_ALL[-1]]
    return [Section("Method and limits", f"{made}Days and times are in the zone {zone}."), SmallPrint(pairs)]
