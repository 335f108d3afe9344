"""From the flags of `gaitweb simulate` to the walk that they describe."""

import argparse
from dataclasses import replace
from typing import Any

from analysis.commands.simulate_flags import flag_parser
from analysis.simulator import Body, Foot, Gait, Pause, Sensor, SimulationError, Slip, Walk, simulate
from analysis.simulator.description import AT_REST, DROPPED_FOOT, SENSOR_FIELDS, STIFF_KNEE
from analysis.simulator.limits import PLACEMENTS, SIDES, Placement, require_one_of, require_within
from analysis.simulator.random_walks import random_walk
from analysis.simulator.route import Part, Turn, back_and_forth, timed_up_and_go
from analysis.simulator.route_text import parse_route

CORRIDOR_OPTIONS = {"passes", "steps", "turn_deg", "turn_steps", "turn_radius_m", "pause_s"}
FOOT_OPTIONS = {"stance_ratio", "clearance_m", "contact_angle_deg", "tremor_deg"}

SENSOR_SETS: dict[str, tuple[Placement, ...]] = {
    "feet": ("left_foot", "right_foot"),
    "shanks": ("left_shank", "right_shank"),
    "thighs": ("left_thigh", "right_thigh"),
    "phone": ("lower_back",),
    "all": PLACEMENTS,
    **{placement: (placement,) for placement in PLACEMENTS},
}

# How long a phone lies on a table or rides in a car, unless a route says.
AT_REST_S = 60.0

# A strap that slips goes round the limb, and tilts a little.
SLIP_DEG = (5.0, 8.0, 25.0)


def described_walk(options: argparse.Namespace) -> Walk:
    if options.random:
        _refuse_beside("--random", set(vars(options)) - {"folder", "force", "seed", "random"}, options)
        return random_walk(options.seed)
    left, right = _feet(options)
    require_within("--noise", options.noise, 0, 100)
    sensor = Sensor(
        mounting_deg=tuple(options.mounting_deg),
        acc_noise_m_s2=Sensor().acc_noise_m_s2 * options.noise,
        gyr_noise_deg_s=Sensor().gyr_noise_deg_s * options.noise,
        acc_bias_m_s2=(options.acc_bias_m_s2,) * 3,
        gyr_bias_deg_s=(options.gyr_bias_deg_s,) * 3,
        has_gyroscope=not options.no_gyro,
        lost_share=options.lost_share,
    )
    gait = Gait(
        stride_length_m=options.stride_length_m,
        cadence_steps_min=options.cadence,
        left=left,
        right=right,
        stride_length_cv=options.stride_length_cv,
        stride_time_cv=options.stride_time_cv,
        length_drift=options.length_drift,
    )
    walk = Walk(
        gait=gait,
        route=_route(options),
        jitter=options.jitter,
        trim_start_s=options.trim_s,
        trim_end_s=options.trim_s,
        seed=options.seed,
        body=Body(height_m=options.height_m),
    ).wearing(*_placements(options), sensor=sensor)
    walk = replace(walk, rate_hz=options.rate_hz, carried=options.carried)
    return _with_slip(walk, options.slip) if options.slip else walk


def _feet(options: argparse.Namespace) -> list[Foot]:
    feet = {
        side: Foot(
            stance_ratio=options.stance_ratio[i],
            clearance_m=options.clearance_m[i],
            contact_angle_deg=options.contact_angle_deg[i],
            tremor_deg=tremor_deg,
        )
        for i, (side, tremor_deg) in enumerate(zip(SIDES, options.tremor_deg, strict=True))
    }
    if options.stiff_knee:
        same_leg = {"dropped_foot"} if options.dropped_foot == options.stiff_knee else set()
        _refuse_beside("--stiff-knee", FOOT_OPTIONS | same_leg, options)
        feet[options.stiff_knee] = STIFF_KNEE
    if options.dropped_foot:
        _refuse_beside("--dropped-foot", FOOT_OPTIONS, options)
        feet[options.dropped_foot] = DROPPED_FOOT
    return list(feet.values())


def _placements(options: argparse.Namespace) -> list[Placement]:
    placements: list[Placement] = []
    for name in options.sensors.split(","):
        require_one_of("A name in --sensors", name.strip(), tuple(SENSOR_SETS))
        placements += SENSOR_SETS[name.strip()]
    if options.feet == "both":
        return placements
    if f"{options.feet}_foot" not in placements:
        _refuse_beside("--sensors", {"feet"}, options)
    return [at for at in placements if not at.endswith("foot") or at.startswith(options.feet)]


def _with_slip(walk: Walk, placement: Placement) -> Walk:
    if placement not in walk.worn:
        raise SimulationError(f"--slip names {placement}, which has no sensor. Add it to --sensors.")
    slipping = replace(walk.worn[placement], slips=(Slip(simulate(walk).duration_s / 2, SLIP_DEG),))
    field: dict[str, Any] = {SENSOR_FIELDS[placement]: slipping}
    return replace(walk, **field)


def _route(options: argparse.Namespace) -> tuple[Part, ...]:
    if options.route is not None:
        _refuse_beside("--route", CORRIDOR_OPTIONS | {"tug"}, options)
        return parse_route(options.route)
    if options.tug:
        _refuse_beside("--tug", CORRIDOR_OPTIONS - {"turn_steps"}, options)
        return timed_up_and_go(options.stride_length_m, turn_steps=options.turn_steps)
    if options.carried in AT_REST:
        _refuse_beside(f"--carried {options.carried}", CORRIDOR_OPTIONS, options)
        return (Pause(AT_REST_S),)
    turn = Turn(options.turn_deg, steps=options.turn_steps, radius_m=options.turn_radius_m)
    route: list[Part] = []
    for part in back_and_forth(passes=options.passes, steps=options.steps, turn=turn):
        route += [Pause(options.pause_s), part] if options.pause_s and isinstance(part, Turn) else [part]
    return tuple(route)


def _refuse_beside(flag: str, overruled: set[str], options: argparse.Namespace) -> None:
    """A flag that was silently ignored would leave someone believing in a walk that they did not get."""
    parser = flag_parser()
    for name in sorted(overruled):
        if getattr(options, name) != parser.get_default(name):
            raise SimulationError(f"{flag} overrules --{name.replace('_', '-')}. Leave one of them out.")
