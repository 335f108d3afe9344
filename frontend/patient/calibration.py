"""Calibrating step length: the card on a patient's page, the form, and what a proposed factor would change."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import forms

from analysis.clinical.calibration import DEFAULT_FACTOR, Fit
from analysis.clinical.catalogue import CATALOGUE
from frontend import overview
from frontend.patient.history import History
from gaitweb.care import calibration, rescaling
from gaitweb.care.calibration import Candidate, Distances
from gaitweb.care.changes import kind_of
from gaitweb.care.evidence import is_reliable
from gaitweb.care.models import Calibration
from gaitweb.clinic.models import Patient
from gaitweb.results.scale import SCALED_METRICS, SCALED_SETUPS

MEASURE_WORDS = {"sensor_height_m": "sensor height", "leg_length_m": "leg length", "height_m": "height"}

# The paper's error in a single step is 7 %. Whole walks that are further apart than that deserve a second look,
DOUBTFUL_ERROR_PCT = 7
# and so does a correction larger than people differ by.
DOUBTFUL_CHANGE_PCT = 25


def calibration_card(history: History) -> dict[str, Any] | None:
    """None for a patient who has never had lengths from the lower back to calibrate."""
    patient = history.patient
    latest, waiting = patient.calibrations.select_related("author").last(), rescaling.waiting(patient)
    if not (latest or waiting or any(kind_of(walk).setup in SCALED_SETUPS for walk in history.walks)):
        return None
    return standing(patient, latest) | {"waiting": waiting}


def standing(patient: Patient, latest: Calibration | None) -> dict[str, Any]:
    measure = calibration.body_measure(patient)
    return {
        "in_force": latest if latest and not latest.ending else None,
        "lapsed": latest if latest and latest.ending not in ("", Calibration.Ending.REMOVED) else None,
        "measure": measure and MEASURE_WORDS[measure[0]],
        "measure_m": measure and measure[1],
    }


class DistanceField(forms.FloatField):
    default_error_messages = {"invalid": "Give the distance as a number of metres, such as 20 or 12.5."}
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "maxlength": 12})

    def clean(self, value: Any) -> Any:
        return super().clean((value or "").strip().lower().removesuffix("m").strip().replace(",", "."))


class CalibrationForm(forms.Form):
    """A field for each walk, named by its id: a tick where shoe sensors tell the truth, and else a distance."""

    def __init__(self, data: Any, offered: Sequence[Candidate], earlier: Distances) -> None:
        super().__init__(data)
        self.offered = offered
        for each in offered:
            walk_id = each.session.pk
            if each.obstacle:
                continue
            if each.has_shoes:
                self.fields[str(walk_id)] = forms.BooleanField(required=False, initial=walk_id in earlier)
            else:
                initial = f"{distance_m:g}" if (distance_m := earlier.get(walk_id)) else None
                self.fields[str(walk_id)] = DistanceField(required=False, initial=initial)

    def rows(self) -> list[tuple[Candidate, forms.BoundField | None]]:
        return [(each, None if each.obstacle else self[str(each.session.pk)]) for each in self.offered]

    def distances_m(self) -> dict[UUID, float | None]:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None and value is not False}
        return {UUID(name): None if value is True else value for name, value in given.items()}


def proposal(history: History, fitted: Fit, chosen: Sequence[Candidate], distances_m: Distances) -> dict[str, Any]:
    """`chosen` are in the order of the fit's walks."""
    in_force = calibration.in_force(history.patient)
    scaled = [walk for walk in history.walks if kind_of(walk).setup in SCALED_SETUPS]
    factor_now = in_force.factor if in_force else DEFAULT_FACTOR
    change_pct = 100 * (fitted.factor / factor_now - 1)
    latest = next((walk for walk in scaled if is_reliable(walk) and overview.value(walk)), None)
    return {
        "fit": fitted,
        "factor_now": factor_now,
        "change_pct": abs(change_pct),
        "longer": change_pct > 0,
        "large_change": abs(change_pct) > DOUBTFUL_CHANGE_PCT,
        "poor_agreement": (fitted.worst_error_pct or 0) > DOUBTFUL_ERROR_PCT,
        "walks": [
            {"session": each.session, "distance_m": distances_m[each.session.pk], "own": own, "error_pct": error_pct}
            for each, own, error_pct in zip(chosen, fitted.walks, fitted.errors_pct, strict=True)
        ],
        "walk_count": len(scaled),
        "latest": latest,
        "values": [
            (CATALOGUE[key], value, value * fitted.factor / factor_now)
            for key in ("speed_m_s", "stride_length_m")
            if latest and (value := overview.value(latest, key))
        ],
        "limits": [limit.metric.label.lower() for limit in history.patient.limits.all() if limit.key in SCALED_METRICS],
    }
