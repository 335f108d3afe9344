"""The demo's sites and patients. Nobody here exists: the patients are named after trees.

The states of gait lie in the range of the cases of Tunca et al. 2017 (Sensors 17:825, tables 3 and 4, CC BY 4.0).
"""

from analysis.simulator import DROPPED_FOOT, STIFF_KNEE
from uploads.demo.story import FIRST_DAY, DemoSite, Happening, State, Story

# Belongs to every site.
LEAD_EMAIL = "all-sites@demo.example"

PARKINSONS = "Parkinson's disease"
HYDROCEPHALUS = "Normal pressure hydrocephalus"

STEADY = Story(
    "Alder", "female", 63, 1.66, PARKINSONS,
    course={0: State(1.24, 108, 0.61, 0.61, 0.082, 0.083)},
    days_between_walks=7,
    test="2min",
    medication_state="on",
    medication="Rasagiline 1 mg a day",
)  # fmt: skip
SLOW_DECLINE = Story(
    "Birch", "male", 76, 1.76, PARKINSONS,
    course={
        -95: State(1.16, 100, 0.62, 0.62, 0.082, 0.080),
        0: State(0.72, 97, 0.665, 0.665, 0.063, 0.062, stride_cv=0.04, turn_steps=14),
    },
    medication_state="on",
    test="10m",
    medication="Levodopa/carbidopa 100/25 mg, three times a day",
    assignee="local",
    events=(Happening(-30, "therapy", "Physiotherapy begun for shorter steps, twice a week."),),
    lowest_speed_m_s=0.7,
)  # fmt: skip
ON_AND_OFF = Story(
    "Cedar", "female", 58, 1.65, PARKINSONS,
    course={0: State(1.08, 104, 0.63, 0.63, 0.070, 0.069, stride_cv=0.025)},
    off_course={0: State(0.56, 96, 0.75, 0.76, 0.030, 0.028, stride_cv=0.045, turn_steps=7)},
    medication="Levodopa/carbidopa 150/37.5 mg, four times a day",
    assignee="lead",
)  # fmt: skip
LEFT_SIDED = Story(
    "Elm", "female", 73, 1.62, PARKINSONS,
    course={0: State(1.10, 100, 0.645, 0.58, 0.045, 0.070, stride_cv=0.025, turn_steps=5)},
    days_between_walks=7,
    medication_state="on",
    flat_feet=("left",),
    medication="Levodopa/carbidopa 100/25 mg, three times a day",
    assignee="local",
    events=(Happening(-77, "therapy", "Last session of a course of gait training."),),
    baseline_reset=(-76, "Gait training has ended."),
    known_findings=("asymmetry", "flat_footfall"),
)  # fmt: skip
FAILED_UPLOAD = Story(
    "Fir", "male", 82, 1.65, "Vascular dementia",
    course={0: State(1.15, 94, 0.61, 0.61, 0.092, 0.095, stride_cv=0.025, turn_steps=5)},
    last_day=-1,
    last_upload_fails=True,
)  # fmt: skip

STEADY_WITH_POOR_MEMORY = Story(
    "Hazel", "male", 76, 1.82, "Mild cognitive impairment",
    course={0: State(1.33, 100, 0.60, 0.60, 0.090, 0.092)},
    days_between_walks=7,
    assignee="local",
)  # fmt: skip
MAGNETIC = Story(
    "Juniper", "male", 84, 1.69, "Vascular parkinsonism",
    course={0: State(0.45, 91, 0.70, 0.70, 0.029, 0.028, stride_cv=0.09, turn_steps=14)},
    days_between_walks=7,
    flat_feet=("left", "right"),
    walking_aid="rollator",
    assignee="local",
    known_findings=(
        "short_strides", "slow_speed", "magnetic_feet", "slow_turning", "flat_footfall", "high_variability",
    ),
)  # fmt: skip
DOSE_RAISED = Story(
    "Larch", "male", 68, 1.78, PARKINSONS,
    course={
        -56: State(0.72, 102, 0.66, 0.66, 0.061, 0.063, stride_cv=0.04, turn_steps=7),
        -38: State(1.14, 104, 0.62, 0.62, 0.076, 0.078, stride_cv=0.025),
    },
    medication_state="on",
    test="2min",
    notes={-56: "First walk since the levodopa dose was raised."},
    medication="Levodopa/carbidopa 150/37.5 mg, three times a day",
    assignee="lead",
    events=(Happening(-57, "dose_change", "Levodopa raised from 100 to 150 mg, three times a day."),),
)  # fmt: skip
BECOMING_ONE_SIDED = Story(
    "Maple", "female", 52, 1.56, PARKINSONS,
    course={
        -70: State(1.10, 112, 0.62, 0.62, 0.066, 0.065),
        0: State(0.88, 121, 0.59, 0.67, 0.060, 0.036, stride_cv=0.035, turn_steps=5),
    },
    medication_state="on",
    medication="Pramipexole 1.5 mg a day",
    assignee="local",
)  # fmt: skip
STOPPED_SENDING = Story(
    "Oak", "male", 72, 1.74, "Mixed dementia",
    course={0: State(1.20, 92, 0.62, 0.62, 0.086, 0.089, stride_cv=0.025)},
    days_between_walks=7,
    last_day=-37,
    medication="Donepezil 10 mg a day",
)  # fmt: skip

STEADY_AND_BRISK = Story(
    "Pine", "male", 59, 1.80, PARKINSONS,
    course={0: State(1.42, 106, 0.60, 0.60, 0.091, 0.090)},
    days_between_walks=7,
    medication_state="on",
    medication="Levodopa/carbidopa 100/25 mg, three times a day",
)  # fmt: skip
SHUNTED = Story(
    "Rowan", "female", 78, 1.63, HYDROCEPHALUS,
    course={
        -63: State(0.52, 86, 0.72, 0.72, 0.030, 0.031, stride_cv=0.045, turn_steps=13),
        -28: State(0.98, 94, 0.64, 0.635, 0.062, 0.064, stride_cv=0.03, turn_steps=5),
    },
    test="10m",
    notes={-63: "First walk since the shunt operation."},
    assignee="local",
    events=(Happening(-65, "surgery", "Ventriculoperitoneal shunt placed."),),
    lowest_speed_m_s=0.6,
)  # fmt: skip
DEEPENING_OFF = Story(
    "Spruce", "male", 66, 1.75, PARKINSONS,
    course={0: State(1.22, 104, 0.62, 0.62, 0.080, 0.079)},
    off_course={
        FIRST_DAY: State(1.12, 104, 0.635, 0.635, 0.072, 0.071, stride_cv=0.03, turn_steps=5),
        0: State(0.68, 100, 0.69, 0.69, 0.048, 0.047, stride_cv=0.05, turn_steps=7),
    },
    medication="Levodopa/carbidopa 100/25 mg, five times a day",
    assignee="lead",
    events=(Happening(-45, "dose_change", "A fifth daily dose of levodopa added, for wearing off."),),
)  # fmt: skip
SUDDEN_DECLINE = Story(
    "Willow", "female", 81, 1.58, "Dementia with Lewy bodies",
    course={
        -20: State(1.02, 102, 0.63, 0.63, 0.070, 0.069, stride_cv=0.025, turn_steps=5),
        -17: State(0.68, 88, 0.675, 0.675, 0.061, 0.062, stride_cv=0.05, turn_steps=7),
    },
    notes={-17: "Fell in the kitchen a few days ago. No injury, but afraid of falling again."},
    medication="Rivastigmine patch, 9.5 mg a day",
    assignee="local",
    events=(Happening(-20, "fall", "Fell in the kitchen. No injury."),),
)  # fmt: skip
SHORT_AND_QUICK = Story(
    "Yew", "female", 86, 1.60, PARKINSONS,
    course={0: State(0.52, 121, 0.635, 0.625, 0.042, 0.043, stride_cv=0.04, turn_steps=8, length_drift=-0.28)},
    days_between_walks=7,
    medication_state="on",
    walking_aid="cane",
    medication="Levodopa/carbidopa 100/25 mg, four times a day",
    known_findings=("short_strides", "slow_speed"),
)  # fmt: skip

CALIBRATED_PHONE = Story(
    "Aspen", "female", 79, 1.61, PARKINSONS,
    course={
        -84: State(1.16, 106, 0.62, 0.62, 0.076, 0.076, transfer_s=1.3),
        0: State(0.88, 100, 0.65, 0.65, 0.064, 0.064, stride_cv=0.03, turn_steps=6, transfer_s=2.4),
    },
    days_between_walks=7,
    sensors="phone",
    pendulum_factor=1.4,
    test="tug",
    medication_state="on",
    medication="Levodopa/carbidopa 100/25 mg, three times a day",
    calibrated=True,
    assignee="local",
)  # fmt: skip
UNCALIBRATED_PHONE = Story(
    "Chestnut", "male", 70, 1.77, "Mild cognitive impairment",
    course={0: State(1.30, 104, 0.61, 0.61, 0.086, 0.086)},
    days_between_walks=7,
    sensors="old_phone",
    pendulum_factor=1.32,
)  # fmt: skip
UNMEASURED_PHONE = Story(
    "Cypress", "female", 67, 1.68, PARKINSONS,
    course={0: State(1.22, 110, 0.61, 0.61, 0.080, 0.080)},
    days_between_walks=7,
    sensors="phone",
    medication_state="on",
    medication="Rasagiline 1 mg a day",
    height_is_known=False,
)  # fmt: skip
FREEZING_OFF = Story(
    "Linden", "male", 71, 1.74, PARKINSONS,
    course={0: State(1.18, 106, 0.62, 0.62, 0.078, 0.077)},
    off_course={
        -56: State(1.06, 103, 0.635, 0.635, 0.070, 0.069, stride_cv=0.03, turn_steps=6),
        0: State(1.04, 103, 0.635, 0.635, 0.069, 0.068, stride_cv=0.03, turn_steps=6, freezing_s=21),
    },
    notes={-14: "My feet stick to the floor in the mornings, mostly when I turn."},
    medication="Levodopa/carbidopa 100/25 mg, four times a day",
    assignee="local",
)  # fmt: skip
STIFF_KNEED = Story(
    "Poplar", "male", 61, 1.78, "Stroke, with weakness on the right",
    course={0: State(1.12, 98, 0.62, 0.60, 0.075, 0.045, stride_cv=0.025, turn_steps=5)},
    days_between_walks=14,
    sensors="seven",
    lame_leg=("right", STIFF_KNEE),
    assignee="lead",
)  # fmt: skip
DROPPED_FOOTED = Story(
    "Sycamore", "female", 48, 1.69, "Multiple sclerosis",
    course={0: State(1.14, 102, 0.60, 0.62, 0.11, 0.080, stride_cv=0.025, turn_steps=5)},
    days_between_walks=14,
    sensors="seven",
    lame_leg=("left", DROPPED_FOOT),
    assignee="local",
)  # fmt: skip

SITES = (
    DemoSite(
        "Istanbul",
        "Europe/Istanbul",
        (STEADY, SLOW_DECLINE, ON_AND_OFF, LEFT_SIDED, FAILED_UPLOAD, CALIBRATED_PHONE, STIFF_KNEED),
    ),
    DemoSite(
        "Chicago",
        "America/Chicago",
        (
            STEADY_WITH_POOR_MEMORY,
            MAGNETIC,
            DOSE_RAISED,
            BECOMING_ONE_SIDED,
            STOPPED_SENDING,
            UNCALIBRATED_PHONE,
            FREEZING_OFF,
        ),
    ),
    DemoSite(
        "Sydney",
        "Australia/Sydney",
        (STEADY_AND_BRISK, SHUNTED, DEEPENING_OFF, SUDDEN_DECLINE, SHORT_AND_QUICK, UNMEASURED_PHONE, DROPPED_FOOTED),
    ),
)
