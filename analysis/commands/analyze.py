"""`gaitweb analyze`: one walk, with no server or database."""

import argparse
import json
import os
import re
import sys
from dataclasses import fields
from typing import Any, cast

from rich.console import Console

import analysis
from analysis.clinical.person import Person
from analysis.commands.inputs import add_input_arguments, input_file, read_options
from analysis.commands.tables import print_report
from analysis.recording import PROTOCOLS, Side


def main(argv: list[str]) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(argv)
    if options.pool and options.exclude:
        parser.error("--exclude gives times within one walk, so it cannot be used with --pool")
    try:
        with Console(stderr=True).status("Analysing. The first run also compiles, which takes some seconds."):
            report = _pooled(options) if options.pool else _analyzed(options.inputs, options)
    except analysis.RecordingError as refusal:
        print(refusal, file=sys.stderr)
        return 2
    try:
        if options.json:
            print(json.dumps(report.to_dict(), allow_nan=False), flush=True)
        else:
            console = Console(markup=False, highlight=False)
            print_report(report, Person(**_person(options)), console, strides=options.strides)
    except BrokenPipeError:  # The reader, such as `head`, has seen enough; Python would try to flush again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _person(options: argparse.Namespace) -> dict[str, Any]:
    return {field.name: getattr(options, field.name) for field in fields(Person)}


def _analyzed(inputs: list[str], options: argparse.Namespace) -> analysis.Report:
    recording = analysis.read([input_file(text) for text in inputs], options=read_options(options))
    return analysis.analyze(
        recording,
        protocol=options.protocol,
        exclude=map(_stretch, options.exclude),
        step_length_factor=options.step_length_factor,
        **_person(options),
    )


def _pooled(options: argparse.Namespace) -> analysis.Report:
    reports = []
    for number, text in enumerate(options.inputs, 1):
        try:
            reports.append(_analyzed([text], options))
        except analysis.RecordingError as refusal:
            raise analysis.RecordingError(f"Walk {number}: {refusal}", refusal.code) from refusal
    return analysis.pool(reports, height_m=options.height_m, age_years=options.age_years, sex=options.sex)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="gaitweb analyze", description="Analyse one walk and print the result.")
    add_input_arguments(parser)
    parser.add_argument("--pool", action="store_true", help="take each INPUT as a walk, and give one result for all")
    parser.add_argument("--json", action="store_true", help="print the whole report as JSON")
    parser.add_argument("--strides", action="store_true", help="list every stride too")
    parser.add_argument(
        "--height-m", type=float, metavar="H", help="the walker's height, for the stride length's limit"
    )
    back = parser.add_argument_group("lengths from the lower back, which need one of these or --height-m")
    back.add_argument("--sensor-height-m", type=float, metavar="H", help="the sensor's height above the floor")
    back.add_argument("--leg-length-m", type=float, metavar="L", help="from the hip joint to the floor")
    parser.add_argument(
        "--step-length-factor", type=float, metavar="K", help="the walker's own correction for lengths from the back"
    )
    parser.add_argument("--age-years", type=float, metavar="N", help="the walker's age, for the speed's norm")
    parser.add_argument("--sex", choices=("female", "male"), help="the walker's sex, for the speed's norm")
    parser.add_argument("--protocol", choices=PROTOCOLS, default="free", help="the task (default: free)")
    parser.add_argument(
        "--exclude",
        action="append",
        default=[],
        metavar="[FOOT:]FROM-TO",
        help="leave these seconds out of the means, such as 12-18.5 or left:30-32; may be repeated",
    )
    return parser


def _stretch(text: str) -> analysis.Stretch:
    match = re.fullmatch(r"(?:(left|right):)?(\d+(?:\.\d*)?)-(\d+(?:\.\d*)?)", text)
    if match is None:
        message = f"Cannot exclude {text!r}. Give the seconds as 12-18.5, or as left:12-18.5 for one foot."
        raise analysis.RecordingError(message, "bad_option")
    return analysis.Stretch(float(match[2]), float(match[3]), foot=cast(Side | None, match[1]))
