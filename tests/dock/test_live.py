from pathlib import Path

import numpy as np
import pytest

import analysis
from gaitweb.results.models import Session
from tests.clinic_fixtures import stored_path
from tests.dock.cards import MORNING_S, another, write
from uploads.dock import following

pytestmark = pytest.mark.slow

LIVE = ("--live", "--settle-s", 3)


@pytest.fixture(autouse=True)
def _fewer_requests(monkeypatch):
    monkeypatch.setattr(following, "CHUNK_S", 0.8)


def chunks(line):
    return [request for request in line.requests if request.path.endswith("/chunks/")]


def files_of(feet):
    return {"LF.CSV": feet["left_foot"], "RF.CSV": feet["right_foot"]}


def log(clock, folder, files, over_s, pieces=12, after_s=0):
    """As a logger does, with no regard for the ends of lines. The first piece is there at `after_s`."""

    def grow(piece):
        folder.mkdir(exist_ok=True)
        for name, content in files.items():
            with (folder / name).open("ab") as file:
                file.write(content[len(content) * piece // pieces : len(content) * (piece + 1) // pieces])

    for piece in range(pieces):
        at_s = after_s + over_s * piece / pieces
        clock.after(at_s, lambda piece=piece: grow(piece)) if at_s else grow(piece)


def stop():
    raise KeyboardInterrupt


def assert_is_the_walk_in(folder, session):
    own = analysis.analyze(analysis.read(folder), height_m=1.66)
    assert own.summary["stride_count"] > 3
    assert session.analysis.duration_s == pytest.approx(own.duration_s)
    for key in ("stride_count", "stride_length_m", "cadence_steps_min"):
        assert session.analysis.summary[key] == pytest.approx(own.summary[key], rel=1e-4)


def test_a_finished_walk_is_replayed_at_its_own_pace_and_sent_once(run, card, feet, line, clock):
    write(card, files_of(feet), MORNING_S)
    sent_at_s = []
    line.fault = lambda request: sent_at_s.append(clock.now_s) if request.path.endswith("/chunks/") else None

    first = run(*LIVE, "--protocol", "10m")

    walk = Session.objects.get()
    assert (first.status, walk.protocol, walk.recorded_at_estimated) == (0, "10m", True)
    assert MORNING_S - 60 < walk.recorded_at.timestamp() < MORNING_S
    assert "/live/" in first.out
    assert f"/sessions/{walk.pk}/" in first.out
    assert_is_the_walk_in(card, walk)
    assert sent_at_s[-1] - sent_at_s[0] == pytest.approx(walk.analysis.duration_s, abs=1.0)
    line.requests.clear()
    assert ["sent before" in run(*options).out for options in (LIVE, ())] == [True, True]
    assert not chunks(line) + line.patches()


def test_growing_files_are_followed_and_give_what_the_whole_files_give(run, card, feet, line, clock):
    log(clock, card, files_of(feet), over_s=12)
    halfway = []
    clock.after(6.5, lambda: halfway.append(len(chunks(line))))

    assert run(*LIVE).status == 0

    assert halfway[0] == pytest.approx(7 / 12 * len(chunks(line)), rel=0.15)
    assert_is_the_walk_in(card, Session.objects.get())


@pytest.mark.parametrize("then", [(*LIVE, "--replay-speed", 50), ()])
def test_a_dock_that_was_stopped_completes_the_same_walk_with_or_without_live(run, card, feet, line, clock, then):
    write(card, files_of(feet), MORNING_S)
    clock.after(5, stop)
    with pytest.raises(KeyboardInterrupt):
        run(*LIVE)
    answers = iter([None] * 5 + ["lose the answer", (503, {"Retry-After": "2"})])
    line.fault = lambda request: next(answers, None)

    assert run(*then).status == 0

    assert not line.patches()
    assert_is_the_walk_in(card, Session.objects.get())


def test_a_new_walk_that_overwrites_the_followed_one_is_another_session(run, card, feet, clock):
    write(card, files_of(feet), MORNING_S)
    clock.after(2, lambda: write(card, {name: another(content) for name, content in files_of(feet).items()}))

    assert run(*LIVE, "--replay-speed", 2).status == 0

    first, second = Session.objects.order_by("received_at")
    assert first.analysis.duration_s == pytest.approx(second.analysis.duration_s, abs=1.5)
    assert_is_the_walk_in(card, second)


def test_two_patients_walk_at_once(run, card, feet, clock, patient, make_patient):
    other = make_patient(record_number="N-7", height_m=1.66)
    log(clock, card / "N-0042", files_of(feet), over_s=6, pieces=4)
    log(clock, card / "N-7", {name: another(each) for name, each in files_of(feet).items()}, 6, pieces=4, after_s=1)

    assert run(*LIVE, patient=None).status == 0

    for each in (patient, other):
        assert_is_the_walk_in(card / each.record_number, each.sessions.get())


def test_files_that_need_an_answer_are_uploaded_so_that_the_server_keeps_them_and_asks(run, card, feet, line):
    write(card, {"walk.csv": feet["left_foot"]})

    assert run(*LIVE).status == 1

    assert (Session.objects.get().needs, chunks(line)) == ("placement", [])


@pytest.mark.parametrize("name", ["axivity/ax6_a.cwa", "physics_toolbox/multi_record.csv"])
def test_a_growing_file_whose_clock_is_fitted_to_the_whole_is_still_one_walk(
    run, card, clock, reference_data, name, tmp_path
):
    source = tmp_path / Path(name).name
    source.write_bytes((reference_data / "formats" / name).read_bytes()[: 40 * 1024])
    log(clock, card, {f"lower_back{source.suffix}": source.read_bytes()}, over_s=8, pieces=8)

    warned = "times changed as it grew" in run(*LIVE).err

    whole = analysis.read({"lower_back": source}).signals["lower_back"]
    sent = analysis.read({"lower_back": stored_path(Session.objects.get().files.get().sha256)}).signals["lower_back"]
    assert sent.acc_m_s2 == pytest.approx(whole.acc_m_s2)
    assert warned == (np.ptp(sent.time_s - whole.time_s) > 0.01) == name.startswith("physics")
