import json
import subprocess
import sys

import pytest

import analysis
from analysis.commands.analyze import main
from analysis.simulator import Gait, Straight, Walk, simulate, timed_up_and_go


@pytest.mark.slow
def test_json_is_the_report_and_django_is_not_loaded(folder):
    script = "import sys; from gaitweb.cli import main; main(); assert 'django' not in sys.modules"
    command = [sys.executable, "-c", script, "analyze", folder, "--json", "--height-m", "1.7"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert json.loads(printed) == analysis.analyze(analysis.read(folder), height_m=1.7).to_dict()


def test_table_has_values_with_their_units(folder, capsys):
    assert main([f"right_foot={folder / 'left_foot.csv'}", "--strides"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    length = next(line for line in lines if line[:3] == ["Stride", "length,", "m"])
    assert abs(float(length[3]) - 1.3) < 0.03
    assert sum(line[:1] == ["right"] for line in lines) >= 14


def test_refusal_is_status_2_with_the_remedy_on_standard_error(tmp_path, capsys):
    assert main([str(tmp_path)]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "left_foot.csv" in printed.err


def test_outcome_findings_and_reasons_fit_80_columns(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    folder = simulate(Walk(gait=Gait(stride_length_m=0.9, cadence_steps_min=90))).write(tmp_path / "walk")
    assert main([str(folder), "--protocol", "10m", "--height-m", "1.8", "--age-years", "60", "--strides"]) == 0
    printed = capsys.readouterr().out
    assert "\N{HORIZONTAL ELLIPSIS}" not in printed
    for part in (
        "10 m time, s",
        "Stride length CV, %",
        "short_strides (mild)",
        "1.00..1.75",
        "Step width: Foot sensors",
    ):
        assert part in printed
    turns = printed.split("\nTurns\n")[1].split("\n\n")[0].splitlines()[3:]
    assert [round(int(line.split()[1]), -1) for line in turns] == [180, -180, 180]


def test_up_and_go_time_is_printed_though_the_walk_is_too_short_for_strides(tmp_path, capsys):
    simulation = simulate(Walk(route=timed_up_and_go(1.3)).wearing("lower_back"))
    assert main([str(simulation.write(tmp_path)), "--protocol", "tug"]) == 0
    first, *lines = capsys.readouterr().out.splitlines()
    assert ": 0 strides" in first
    (time_s,) = (float(line.split()[5]) for line in lines if "Up and Go time, s" in line)
    assert time_s == pytest.approx(simulation.truth.tug.duration_s, abs=0.5)


def test_pool_gives_one_report_for_all_the_walks(folder, tmp_path, capsys):
    other = simulate(Walk(route=(Straight(20),), seed=1)).write(tmp_path / "other")
    assert main(["--pool", str(folder), str(other), "--json"]) == 0
    expected = analysis.pool(analysis.analyze(analysis.read(walk)) for walk in (folder, other))
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_pool_names_the_walk_that_it_refuses(folder, tmp_path, capsys):
    assert main(["--pool", str(folder), str(tmp_path / "missing")]) == 2
    assert capsys.readouterr().err.startswith("Walk 2: ")
