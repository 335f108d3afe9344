"""Seeded walkers and routes that span what a clinic may see, for validation."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.simulator.description import INSTEP_M, Foot, Gait, Sensor, Vector, Walk
from analysis.simulator.limits import SIDES, require_within
from analysis.simulator.route import Backward, Part, Pause, Ramp, Sideways, Stairs, Stepping, Straight, Turn
from analysis.simulator.signals import GRAVITY_M_S2

# Stride length and cadence. Chance would seldom reach these corners, so every tenth seed takes the next of them.
EXTREMES = ((0.1, 40.0), (1.8, 150.0), (0.1, 150.0), (1.8, 105.0))

RATES_HZ = (50.0, 60.0, 100.0, 100.0, 102.4, 128.0, 200.0, 204.8, 400.0)

# On the laces, on the side of the shoe under the ankle, and on the back of the heel.
PLACES_M: tuple[Vector, ...] = (INSTEP_M, INSTEP_M, (0.06, 0.045, 0.045), (-0.015, 0.0, 0.05))

# No detour is begun that would end later than this.
LONGEST_S = 80.0


def random_walk(seed: int) -> Walk:
    """A plausible walker, on a mostly straight route of 30 to 90 s, with a consumer's sensor on each shoe."""
    require_within("The seed", seed, 0, 2**64)
    random = np.random.default_rng([seed, 4])
    gait = _gait(*_length_and_cadence(seed, random), random)
    place_m = PLACES_M[random.integers(len(PLACES_M))]
    return Walk(
        gait=gait,
        route=_route(gait, random),
        left_sensor=_sensor(place_m, random),
        right_sensor=_sensor((place_m[0], -place_m[1], place_m[2]), random),
        rate_hz=float(random.choice(RATES_HZ)),
        seed=seed,
    )


def _length_and_cadence(seed: int, random: np.random.Generator) -> tuple[float, float]:
    if seed % 10 == 9:
        return EXTREMES[seed // 10 % len(EXTREMES)]
    length_m = random.uniform(0.1, 1.8)
    # Short strides come at any cadence, from creeping to festination. Nobody keeps their balance in long, slow ones.
    return length_m, random.uniform(np.interp(length_m, (0.7, 1.8), (40, 105)), 150)


def _gait(length_m: float, cadence: float, random: np.random.Generator) -> Gait:
    speed_m_s = length_m * cadence / 120
    stance_ratio = 0.56 + 0.22 * math.exp(-speed_m_s / 0.9) + random.uniform(-0.015, 0.015)
    foot = Foot(stance_ratio=stance_ratio, clearance_m=(0.012 + 0.055 * length_m) * random.uniform(0.75, 1.2))
    feet = [_with_footfall(foot, length_m, random)] * 2
    ratio = 1.0
    if random.random() < 0.35:
        weak = Foot(
            stance_ratio=stance_ratio + random.uniform(-0.04, 0.04),
            clearance_m=foot.clearance_m * random.uniform(0.5, 0.9),
        )
        feet[random.integers(2)] = _with_footfall(weak, length_m, random)
        ratio = math.exp(random.uniform(-0.3, 0.3))
    cv = float(np.interp(length_m, (0.1, 1.3), (0.07, 0.022)))
    return Gait(
        stride_length_m=length_m,
        cadence_steps_min=cadence,
        left=feet[0],
        right=feet[1],
        step_length_ratio=ratio,
        stride_length_cv=cv * random.uniform(0.6, 1.3),
        stride_time_cv=cv * random.uniform(0.5, 1),
    )


def _with_footfall(foot: Foot, length_m: float, random: np.random.Generator) -> Foot:
    """Dragged, toe first, flat, or as usual for the stride. The first three rule out long strides."""
    choice = random.random()
    if choice < 0.2 and length_m < 0.7:
        return replace(foot, clearance_m=0.0)
    if 0.2 <= choice < 0.38 and length_m < 1.2:
        return replace(foot, contact_angle_deg=-random.uniform(0.4, 1) * (4 + 12 * length_m))
    if 0.38 <= choice < 0.6 and length_m < 1.2:
        return replace(foot, contact_angle_deg=0.0)
    return foot


def _route(gait: Gait, random: np.random.Generator) -> tuple[Part, ...]:
    step_s = 60 / gait.cadence_steps_min

    def duration_s(parts: list[Part]) -> float:
        return sum(part.steps * step_s if isinstance(part, Stepping) else part.duration_s + step_s for part in parts)

    def straight() -> Straight:
        return Straight(int(random.integers(8, 21)))

    wanted_s = random.uniform(30, 65)
    route: list[Part] = [straight()]
    while duration_s(route) < wanted_s:
        longer = [*route, _detour(gait, random), straight()]
        route = longer if duration_s(longer) < LONGEST_S else [*route, Straight(2)]
    return tuple(route)


def _detour(gait: Gait, random: np.random.Generator) -> Part:
    """A turn, unless it is something else that this walker can do."""
    length_m, choice, sign = gait.stride_length_m, random.random(), float(random.choice((-1, 1)))
    if choice < 0.12:
        return Pause(random.uniform(1.5, 6))
    if choice < 0.24:
        step_m = float(np.clip(length_m * random.uniform(0.25, 0.4), 0.1, 0.5))
        return Sideways(2 * int(random.integers(2, 5)), to=SIDES[random.integers(2)], step_length_m=step_m)
    if choice < 0.36:
        return Backward(int(random.integers(4, 9)))
    if choice < 0.48 and length_m > 0.6:
        return Stairs(
            int(random.integers(4, 13)), rise_m=sign * random.uniform(0.14, 0.19), going_m=random.uniform(0.25, 0.32)
        )
    if 0.48 <= choice < 0.56 and length_m > 0.4:
        return Ramp(int(random.integers(6, 13)), slope_deg=sign * random.uniform(4, 10))
    angle_deg = float(random.choice((45, 90, 180, 360, random.uniform(45, 360)), p=(0.05, 0.2, 0.3, 0.05, 0.4)))
    a_step_deg = np.interp(length_m, (0.1, 1.4), (18, 50)) * random.uniform(0.7, 1.2)
    steps = math.ceil(angle_deg / a_step_deg)
    step_m = 0.0 if random.random() < 0.3 else length_m * random.uniform(0.1, 0.35)
    return Turn(sign * angle_deg, steps=steps + 1, radius_m=step_m * steps / math.radians(angle_deg))


def _sensor(place_m: Vector, random: np.random.Generator) -> Sensor:
    def each_axis(sd: float) -> Vector:
        return tuple(random.normal(0, sd, 3).tolist())

    return Sensor(
        position_m=place_m,
        mounting_deg=tuple(Rotation.from_quat(random.normal(size=4)).as_euler("xyz", degrees=True).tolist()),
        acc_noise_m_s2=random.uniform(0.02, 0.08),
        gyr_noise_deg_s=random.uniform(0.08, 0.4),
        acc_bias_m_s2=each_axis(0.06),
        gyr_bias_deg_s=each_axis(0.7),
        acc_scale_error=each_axis(0.005),
        acc_range_m_s2=16 * GRAVITY_M_S2,
        gyr_range_deg_s=2000.0,
    )
