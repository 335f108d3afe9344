"""From a patient's story to dated walks. A day's walk depends only on the patient and the day's number."""

import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from analysis.simulator import Walk, simulate
from uploads.demo.story import FIRST_DAY, Course, State, Story
from uploads.demo.walks import Task, day_walk

TEST_EVERY_DAYS = {"10m": 14, "2min": 28, "tug": 14}

# The hours of the two walks along a measured corridor.
CALIBRATION_HOURS = (14, 16)


@dataclass(frozen=True)
class Entry:
    """One upload."""

    day: int
    recorded_at: datetime
    task: Task
    medication_state: str
    walking_aid: str
    note: str
    walk: Walk
    fails: bool

    @property
    def protocol(self) -> str:
        return "free" if self.task == "corridor" else self.task

    def distance_m(self) -> float:
        """From start to end in a straight line, as a tape would give it."""
        simulation = simulate(self.walk)
        pose = simulation.pose("lower_back", np.array([0, simulation.duration_s]))
        return round(float(np.hypot(np.ptp(pose.x_m.value), np.ptp(pose.y_m.value))), 1)

    def files(self) -> dict[str, bytes]:
        """The sensors' files by placement."""
        simulation = simulate(self.walk)
        files: dict[str, bytes] = {}
        for placement in self.walk.worn:
            file = io.BytesIO()
            simulation.write_csv(placement, file)
            files[placement] = file.getvalue()
        if self.fails:
            # Flat batteries: one sensor never started, and the other died after its header.
            return {"left_foot": files["left_foot"].splitlines(keepends=True)[0]}
        return files


def diary(story: Story, zone: ZoneInfo, day_zero: date, now: datetime) -> list[Entry]:
    """The story's uploads up to `now`, oldest first. A later `now` only adds to them."""
    entries = []
    notes = dict(story.notes)
    for day in _walking_days(story, (now.astimezone(zone).date() - day_zero).days):
        midnight = datetime.combine(day_zero + timedelta(days=day), time(), zone)
        note = " ".join(notes.pop(since) for since in sorted(notes) if since <= day)
        for hour, task, medication_state, course in _walks_on(story, day):
            random = np.random.default_rng([_seed(story), day - FIRST_DAY, hour])
            entries.append(
                Entry(
                    day=day,
                    recorded_at=midnight + timedelta(hours=hour, minutes=int(random.integers(90))),
                    task=task,
                    medication_state=medication_state,
                    walking_aid=story.walking_aid,
                    note="Along the clinic's corridor, measured with a tape." if task == "corridor" else note,
                    walk=day_walk(story, _state_on(course, day), task, random),
                    fails=story.last_upload_fails and day == story.last_day,
                )
            )
    return [entry for entry in entries if entry.recorded_at <= now]


def _seed(story: Story) -> int:
    return zlib.crc32(story.name.encode())


def _latest_day(story: Story) -> int:
    """Of those up to the demo's first start."""
    return -(_seed(story) % 3) if story.last_day is None else story.last_day


def _walking_days(story: Story, today: int) -> Iterator[int]:
    """Those who compare off with on take both of a week's walks on one day."""
    period = story.days_between_walks or 7
    days = (0,) if story.off_course or story.days_between_walks else (0, 3)
    last = today if story.last_day is None else min(today, story.last_day)
    return (day for day in range(FIRST_DAY, last + 1) if (day - _latest_day(story)) % period in days)


def _walks_on(story: Story, day: int) -> list[tuple[int, Task, str, Course]]:
    """The hour, task, medication state and course of each."""
    if story.off_course:
        return [(6, "free", "off", story.off_course), (10, "free", "on", story.course)]
    hour = 9 + _seed(story) % 7
    walks: list[tuple[int, Task, str, Course]] = [(hour, "free", story.medication_state, story.course)]
    if story.test and (day - _latest_day(story) + 7) % TEST_EVERY_DAYS[story.test] == 0:
        walks.insert(0, (hour - 2, story.test, story.medication_state, story.course))
    if story.calibrated and day == next(_walking_days(story, 0)):
        return [(at, "corridor", story.medication_state, story.course) for at in CALIBRATION_HOURS]
    return walks


def _state_on(course: Course, day: int) -> State:
    return State(*(float(np.interp(day, list(course), values)) for values in zip(*course.values(), strict=True)))
