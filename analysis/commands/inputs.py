"""The arguments that say what to read, and how."""

import argparse
import os
from pathlib import Path

import analysis
from analysis.formats.counts import EXAMPLE, MAX_JSON_BYTES, calibrations_from_json
from analysis.formats.options import CHOICES

_HELP = {
    "time_unit": "of the time column",
    "acc_unit": "of the acceleration",
    "gyr_unit": "of the angular rates",
    "acc_sign": "whether an axis that points up reads +g, as usual, or -g, as on iOS",
}


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", metavar="INPUT", help="a file, folder or zip, or PLACEMENT=FILE such as left_foot=a.csv"
    )
    add_reading_arguments(parser)


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a file may leave open; a refusal names the one that is needed")
    group.add_argument("--rate-hz", type=float, metavar="N", help="samples a second, for a file without a clock")
    for name, choices in CHOICES.items():
        group.add_argument(f"--{name.replace('_', '-')}", choices=choices, help=_HELP[name])
    group.add_argument(
        "--sensor", action="append", default=[], metavar="[PLACEMENT=]NAME", help="one of a file's; may be repeated"
    )
    group.add_argument("--trial", metavar="NAME", help="one of a file's")
    group.add_argument("--calibration", metavar="FILE", help=f"for raw counts, JSON like {EXAMPLE}")


def read_options(given: argparse.Namespace) -> analysis.ReadOptions:
    options = {name: getattr(given, name) for name in (*CHOICES, "rate_hz", "sensor", "trial")}
    if given.calibration:
        options["calibration"] = calibrations_from_json(_calibration_text(given.calibration))
    return analysis.ReadOptions(**options)


def _calibration_text(path: str) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            return file.read(MAX_JSON_BYTES + 1)
    except OSError as error:
        message = f"The calibration {path} cannot be opened ({error.strerror}). Check the path."
        raise analysis.RecordingError(message, "unreadable") from error


def input_file(text: str) -> analysis.InputFile:
    placement, equals, path = text.partition("=")
    if equals and placement.isidentifier() and not os.path.lexists(text):
        return analysis.InputFile(Path(path).expanduser(), path, placement=placement)
    return analysis.InputFile(text, text)
