"""Sensor Logger's sensors as one stream, in whichever form they were exported."""

from collections.abc import Callable, Mapping

from analysis.formats.apps.channels import with_gravity, without_stale_start
from analysis.formats.options import AccSign, ReadOptions, ask
from analysis.formats.physics import median_size
from analysis.formats.refusals import gravity_removed, no_acceleration
from analysis.formats.stream import Channel, Stream

TOTAL, LINEAR, GRAVITY, RAW = "totalacceleration", "accelerometer", "gravity", "accelerometeruncalibrated"
GYROSCOPES = ("gyroscope", "gyroscopeuncalibrated")
SENSORS = (TOTAL, LINEAR, GRAVITY, RAW, *GYROSCOPES)
SETTINGS = ("platform", "standardisation")

# Between what a carried phone reads in g and in m/s^2.
G_OR_M_S2 = 4.0
_REMEDY = (
    "In Sensor Logger, switch on Accelerometer, Gravity and Gyroscope, record the walk again, "
    "and give the whole export."
)

# A sensor is parsed only if it is needed.
Sensors = Mapping[str, Callable[[], Channel]]


def stream_of(form: str, name: str, sensors: Sensors, settings: Mapping[str, str], options: ReadOptions) -> Stream:
    """`settings` has those of SETTINGS that the export states."""
    sign = _stated_sign(settings)
    if acc := _channel(sensors, TOTAL):
        acc, sign = acc._replace(unit="m/s^2"), sign or "usual"  # Only Android has it.
    else:
        sign = sign or _sign_by_unit(_channel(sensors, RAW))
        acc = _without_total(name, sensors, sign)
    if not (sign := sign or options.acc_sign):
        raise ask(
            "acc_sign",
            f"{name} comes without Sensor Logger's metadata, so the sign of its acceleration is not known. It is ios "
            'for an iPhone with "Standardise Units & Frames" off, and usual otherwise.',
        )
    gyr = next(filter(None, (_channel(sensors, each) for each in GYROSCOPES)), None)
    return Stream(form, name, acc, gyr._replace(unit="rad/s") if gyr else None, sign)


def _without_total(name: str, sensors: Sensors, sign: AccSign | None) -> Channel:
    linear = _channel(sensors, LINEAR)
    if linear and (gravity := _channel(sensors, GRAVITY)) and len((acc := with_gravity(linear, gravity)).time_s):
        return acc._replace(unit="m/s^2")
    if raw := _channel(sensors, RAW):
        return raw._replace(unit="g" if sign == "ios" else "m/s^2")
    raise gravity_removed(name, _REMEDY) if linear else no_acceleration(name, _REMEDY)


def _channel(sensors: Sensors, sensor: str) -> Channel | None:
    channel = without_stale_start(sensors[sensor]()) if sensor in sensors else None
    return channel if channel and len(channel.time_s) else None


def _stated_sign(settings: Mapping[str, str]) -> AccSign | None:
    platform, standardised = (settings.get(each, "").strip().lower() for each in SETTINGS)
    if platform == "android" or standardised == "true":
        return "usual"
    return "ios" if platform == "ios" else None


def _sign_by_unit(raw: Channel | None) -> AccSign | None:
    """The uncalibrated accelerometer is in g exactly where the app keeps the iOS sign."""
    if raw is None or not (size := median_size(raw.values)):
        return None
    return "ios" if size < G_OR_M_S2 else "usual"
