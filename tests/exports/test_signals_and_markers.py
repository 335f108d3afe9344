"""Real uploads, whose every text is marked and whose clocks tell the date."""

import io
import json
import re
import shlex
import struct
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from django.apps import apps
from django.db import models

import analysis
from analysis.commands.analyze import main as analyze
from analysis.recording import Recording
from gaitweb.api.exports.cohort.signals import from_zero
from gaitweb.care import reviews
from gaitweb.results.models import Analysis, Session
from gaitweb.results.reports import STRIDE_FIELDS
from tests.clinic_fixtures import make_report, named, run_jobs, stored_path
from tests.exports.zips import export_cohort, table
from uploads.corrections import set_feet_swapped

MARKER = "qxzmarker"
EPOCH_S = 1_741_077_000  # 2025-03-04 08:30 UTC

# The texts that hold only Gaitweb's own codes. Every other is marked, whichever are added later.
CODES = {
    "sex", "time_zone", "status", "protocol", "medication_state", "recorded_at_source", "setup", "algorithm_version",
    "foot", "kind", "key", "side", "code", "severity", "metric", "purpose", "role", "password",
}  # fmt: skip


def on_clock(content, start_s):
    frame = pl.read_csv(content)
    return frame.with_columns(pl.col("time [s]") + start_s).write_csv(float_precision=6).encode()


def is_free_text(field):
    is_text = isinstance(field, models.CharField | models.TextField) and (field.max_length or 99) > 20
    return is_text and not field.choices and field.name not in CODES


def mark_every_text():
    """Returns the ids and hashes of all rows."""
    known = set()
    for model in apps.get_models():
        if model._meta.app_label not in ("clinic", "results", "care") or model.__name__ == "AuditEvent":
            continue
        for field in model._meta.concrete_fields:
            values = model.objects.values_list(field.attname, flat=True)
            if isinstance(field, models.UUIDField):
                known |= {form for pk in values if pk for form in (str(pk).encode(), pk.hex.encode(), pk.bytes)}
            elif field.name.endswith("sha256"):
                known |= {value[:16].encode() for value in values if value}
            elif is_free_text(field):
                for number, pk in enumerate(model.objects.values_list("pk", flat=True)):
                    model.objects.filter(pk=pk).update(**{field.name: f"{MARKER}{number}"})
    for each in Analysis.objects.all():
        each.warnings.append({"code": "unit_inferred", "message": MARKER})
        each.save()
    return known


def every_byte(zipped):
    """The zip as it is, each member unpacked, and each Parquet file's cells and metadata, which it packs again."""
    zipped.fp.seek(0)
    found = [zipped.fp.read(), *map(zipped.read, zipped.namelist())]
    for name in zipped.namelist():
        if name.endswith(".parquet"):
            assert set(pl.read_parquet_metadata(io.BytesIO(zipped.read(name)))) == {"ARROW:schema"}
            found.append(pl.read_parquet(zipped.read(name)).write_csv().encode())
    return b"\n".join(found)


def test_no_marker_id_or_true_date_is_in_any_byte(client, site, admin, agree, patient, session, upload, feet):
    files = {place: named(on_clock(content, EPOCH_S), f"{MARKER}-{place}.csv") for place, content in feet.items()}
    assert upload(files).status_code == 202
    run_jobs()
    reviews.give_verdict(admin, session.analysis.findings.get(), confirmed=True)
    agree(patient)
    known = mark_every_text()

    zipped = export_cohort(client, site, signals="on")
    content = every_byte(zipped)
    assert len([name for name in zipped.namelist() if name.startswith("signals/")]) == 2
    dates = [b"2025-03-04", b"1951-06", b"Istanbul", struct.pack("<q", EPOCH_S * 1000)]
    assert [each for each in (MARKER.encode(), *known, *dates) if each in content] == []
    assert not re.search(rb"(?<![\d.])17410\d{5}", content)
    assert {(each.date_time, each.comment) for each in zipped.infolist()} == {((1980, 1, 1, 0, 0, 0), b"")}

    # The same search does find them where they are meant to be.
    identified = every_byte(export_cohort(client, site, identified="on"))
    assert all(each in identified for each in (MARKER.encode(), str(patient.pk).encode(), *dates[:3]))


@pytest.mark.slow
@pytest.mark.parametrize("right_starts_s", [EPOCH_S, 5000], ids=["one clock", "two clocks"])
def test_analyze_reads_the_signals_back_to_the_same_strides(
    client, site, admin, agree, patient, upload, feet, right_starts_s, tmp_path, monkeypatch, capsys
):
    starts_s = {"left_foot": EPOCH_S, "right_foot": right_starts_s}
    walk_id = upload({place: on_clock(feet[place], start_s) for place, start_s in starts_s.items()}).json()["id"]
    set_feet_swapped(admin, walk_id, True)
    run_jobs()
    agree(patient)
    zipped = export_cohort(client, site, signals="on")
    zipped.extractall(tmp_path / "export")
    monkeypatch.chdir(tmp_path / "export")

    times_s = np.concatenate([pl.read_csv(path)["time [s]"] for path in tmp_path.glob("export/signals/*/*.csv")])
    assert (times_s.min(), times_s.max() < 4000) == (0, True)
    assert analyze([*shlex.split(table(zipped, "walks")["analyze_command"].item())[2:], "--json"]) == 0
    again = json.loads(capsys.readouterr().out)["strides"]
    stored = list(Session.objects.get(pk=walk_id).analysis.strides.values(*STRIDE_FIELDS))
    assert len(stored) > 15
    assert again == [pytest.approx(stride, abs=1e-6) for stride in stored]
    stance = dict(table(zipped, "metrics").filter(metric="stance_ratio")["side", "value"].rows())
    assert stance["right"] > stance["left"] + 0.03  # It was sent as the left.


def test_stray_stamp_or_clock_that_is_set_gives_no_date(walk_folder):
    signal = analysis.read(walk_folder).signals["left_foot"]
    index = np.arange(len(signal.time_s))
    for added_s in (EPOCH_S * (index != 700), EPOCH_S * (index == 700), EPOCH_S * (index > 700), EPOCH_S * (index > 0)):
        time_s = from_zero(Recording({"left_foot": replace(signal, time_s=signal.time_s + added_s)}))[
            "left_foot"
        ].time_s
        assert (time_s[0], time_s[-1] < 4000, (np.diff(time_s) > 0).all()) == (0, True, True)
        assert len(time_s) >= len(index) - 1


def test_times_within_a_walk_whose_clock_was_set_are_left_empty(client, site, agree, patient, make_session):
    report = make_report()
    late = replace(report.strides[-1], start_s=EPOCH_S, end_s=EPOCH_S + 1.1)
    make_session(replace(report, strides=(*report.strides, late), duration_s=EPOCH_S + 2.0))
    zipped = export_cohort(client, site, sites=agree(patient).site_id)
    assert table(zipped, "walks")["duration_s"].item() is None
    assert table(zipped, "strides")["end_s"].is_null().to_list() == [False] * 12 + [True]


@pytest.mark.slow
def test_walk_whose_file_is_lost_keeps_its_rows_and_the_readme_says_so(client, site, agree, patient, upload):
    upload()
    run_jobs()
    stored_path(Session.objects.get().files.first().sha256).unlink()
    agree(patient)
    zipped = export_cohort(client, site, signals="on")
    assert table(zipped, "walks")["analyze_command"].to_list() == [None]
    assert "The stored files of 1 walk could not be read" in zipped.read("README.txt").decode()
