"""The flags of `gaitweb simulate`."""

import argparse
from pathlib import Path

from analysis.simulator import Body, Foot, Gait
from analysis.simulator.description import CARRIED
from analysis.simulator.limits import PLACEMENTS, SIDES
from analysis.simulator.route_text import PARTS, usage


def flag_parser() -> argparse.ArgumentParser:
    gait, foot = Gait(), Foot()
    parser = argparse.ArgumentParser(
        prog="gaitweb simulate",
        description="Write a simulated walk: a CSV file for each sensor, and truth.json with what really happened.",
        epilog="\n  ".join(["the parts of a --route, with their defaults:", *map(usage, PARTS)]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="where to write; made if it is missing")
    parser.add_argument("--force", action="store_true", help="replace a recording that is in DIR")

    def number(group: argparse._ActionsContainer, flag: str, default: float, text: str) -> None:
        group.add_argument(
            flag, type=type(default), default=default, metavar="N", help=f"{text} (default: {default:g})"
        )

    def for_each_foot(flag: str, default: float | None, text: str) -> None:
        shown = "follows the stride" if default is None else default
        text = f"{text}; N or LEFT,RIGHT (default: {shown})"
        walker.add_argument(flag, type=_pair, default=(default, default), metavar="N", help=text)

    number(parser, "--seed", 0, "the same seed gives the same files")
    parser.add_argument("--random", action="store_true", help="let the seed choose walker, route and sensors")
    walker = parser.add_argument_group("the walker")
    number(walker, "--stride-length-m", gait.stride_length_m, "0.1 to 1.8")
    number(walker, "--cadence", gait.cadence_steps_min, "steps a minute, 40 to 150")
    for_each_foot("--stance-ratio", foot.stance_ratio, "the share of a stride on the floor")
    for_each_foot("--clearance-m", foot.clearance_m, "the instep's greatest rise, 0 for a dragged foot")
    for_each_foot("--contact-angle-deg", None, "positive on the heel, 0 flat, negative on the toe")
    for_each_foot("--tremor-deg", foot.tremor_deg, "a rest tremor that goes on in every stance")
    number(walker, "--stride-length-cv", gait.stride_length_cv, "SD over mean")
    number(walker, "--stride-time-cv", gait.stride_time_cv, "SD over mean")
    number(walker, "--length-drift", gait.length_drift, "-0.2 makes the last strides a fifth shorter")
    number(walker, "--height-m", Body().height_m, "1.2 to 2.2")
    walker.add_argument("--stiff-knee", choices=SIDES, help="that knee bends to 30 degrees only")
    walker.add_argument("--dropped-foot", choices=SIDES, help="that foot hangs in swing, and lands toe first")

    route = parser.add_argument_group("the route: straight passes with turns between them, --route or --tug")
    route.add_argument("--route", metavar="PARTS", help='such as "straight 20, turn 180, stairs 8 rise_m=-0.17"')
    route.add_argument("--tug", action="store_true", help="Timed Up and Go, with --turn-steps in each turn")
    number(route, "--passes", 4, "how many")
    number(route, "--steps", 24, "in each pass")
    number(route, "--turn-deg", 180.0, "alternately to the left and to the right")
    number(route, "--turn-steps", 4, "in each turn")
    number(route, "--turn-radius-m", 0.3, "0 turns on the spot")
    number(route, "--pause-s", 0.0, "standing before each turn")

    sensors = parser.add_argument_group("the sensors")
    sensors.add_argument(
        "--sensors",
        default="feet",
        metavar="LIST",
        help="feet, shanks, thighs, phone, all, or placements such as left_shank, with commas (default: feet)",
    )
    sensors.add_argument("--feet", choices=["both", *SIDES], default="both", help="which are recorded (default: both)")
    sensors.add_argument("--carried", choices=CARRIED, default="belt", help="where the phone is (default: belt)")
    sensors.add_argument("--no-gyro", action="store_true", help="record acceleration only")
    sensors.add_argument("--slip", metavar="PLACEMENT", choices=PLACEMENTS, help="that sensor turns in mid-walk")
    number(sensors, "--rate-hz", 100.0, "50 to 1,000; from 25 without feet")
    number(sensors, "--lost-share", 0.0, "of the samples, at random")
    number(sensors, "--jitter", 0.0, "how far a sample may be from its time, in sampling intervals")
    sensors.add_argument(
        "--mounting-deg", type=float, nargs=3, default=(0, 0, 0), metavar=("X", "Y", "Z"), help="turn each on the body"
    )
    number(sensors, "--noise", 1.0, "times that of a good sensor")
    number(sensors, "--acc-bias-m-s2", 0.0, "on each axis")
    number(sensors, "--gyr-bias-deg-s", 0.0, "on each axis")
    number(sensors, "--trim-s", 0.0, "cut from both ends; above 2 the recording starts and ends in mid-walk")
    return parser


def _pair(text: str) -> tuple[float, float]:
    left, comma, right = text.partition(",")
    try:
        return float(left), float(right if comma else left)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number. Give one, or two as LEFT,RIGHT.") from None
