"""The examples of docs/api.md and docs/change-feed.md, run as they are printed."""

import re
from pathlib import Path

import pytest
import requests

from tests.clinic_fixtures import make_report
from tests.frontend.pages import on_day

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.slow
def test_from_a_token_to_a_plotted_trend(live_server, make_client, make_session, patient, monkeypatch, tmp_path):
    for day, (length_m, state) in enumerate([(1.2, "on"), (0.8, "off"), (1.1, "on")], 1):
        make_session(make_report(length_m, cycle_s=1.0), recorded_at=on_day(day), medication_state=state)
    system = make_client("results:read", "identity:read")
    given = {"SERVER": live_server.url, "CLIENT_ID": system.device.pk, "CLIENT_SECRET": system.secret}
    for name, value in (given | {"RECORD_NUMBER": patient.record_number, "no_proxy": "*"}).items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.chdir(tmp_path)
    section = (DOCS / "api.md").read_text().partition("## From a token to a plotted trend")[2].partition("\n## ")[0]

    exec("\n".join(re.findall(r"```python\n(.*?)```", section, re.DOTALL)), program := {})

    drawn = {line.name: line.y for line in program["figure"].data}
    assert drawn == {"feet, free, on": (1.2, 1.1), "feet, free, off": (0.8,)}
    assert "feet, free, off" in (tmp_path / "trend.html").read_text()
    assert len(list(program["every"]("sessions/", page_size=2))) == 3
    program["api"].close()


@pytest.mark.slow
def test_keeping_a_copy_from_the_feed(live_server, app, make_session, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    kept, dropped = make_session(), make_session()
    [example] = re.findall(r"```python\n(.*?)```", (DOCS / "change-feed.md").read_text(), re.DOTALL)

    with requests.Session() as api:
        api.headers["Authorization"] = f"Bearer {app.token}"
        exec(example, program := {"api": api, "server": live_server.url})
        cursor = program["catch_up"](copy := {})
        assert {f"sessions/{kept.pk}/", f"sessions/{dropped.pk}/"} <= copy.keys()
        dropped.delete()
        program["catch_up"](copy, cursor)

    assert [route for route in copy if route.startswith("sessions/")] == [f"sessions/{kept.pk}/"]
