"""The lower back's figures: by the scoring script, at a phone's rates, and against shoe sensors."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import analysis
from validation.page import percent, table
from validation.reference import Reference

# Figure: its title, its decimals, and its target.
FIGURES = {
    "recall": ("Recall", 3, "0.92 or more"),
    "precision": ("Precision", 3, "0.96 or more"),
    "answered": ("Values given", 3, "0.95 or more"),
    "contact_ms": ("Contact, ms", 1, "40 or less"),
    "right_side": ("Right side", 3, "0.92 or more"),
    "speed_m_s": ("Speed, m/s", 3, "0.09 or less"),
    "stride_length_m": ("Stride, m", 3, "0.11 or less"),
    "bouts_found": ("Bouts found", 2, ""),
    "turns_found": ("Turns found", 2, ""),
}
JITTER = 0.3  # of a sampling interval
SAME_CONTACT_S = 0.25
# Where the height is not known; it moves the factor by a few per cent.
HEIGHT_M = 1.7


def parts(reference: Reference) -> dict[str, str]:
    return {"trunk_scores": _scores(reference), "trunk_shoes": _against_shoes(reference)}


def at_a_phones_rate(rows: np.ndarray, rate_hz: float) -> np.ndarray:
    """Rows that begin with their time, sampled anew on an uneven clock and with no filter against aliasing."""
    time_s = np.arange(rows[0, 0], rows[-1, 0], 1 / rate_hz)
    time_s[1:] += np.random.default_rng(0).uniform(-JITTER, JITTER, len(time_s) - 1) / rate_hz
    return np.column_stack([time_s, *(np.interp(time_s, rows[:, 0], column) for column in rows.T[1:])])


def _scores(reference: Reference) -> str:
    score = partial(reference.scores, method="trunk")
    scores = score()
    rows = {"Gaitweb": scores["all"]["ours"], "mobgap, told the axes": scores["all"]["mobgap"]}
    rows["Turned at random"] = score(remount=1)["all"]["ours"]
    rows["No gyroscope"] = score(gyroscope=False)["all"]["ours"]
    for rate_hz in (50, 25):
        with TemporaryDirectory() as scratch:
            _resample(reference.folder / "data", Path(scratch), rate_hz)
            rows[f"{rate_hz} Hz, uneven"] = score(data=Path(scratch))["all"]["ours"]
            rows[f"{rate_hz} Hz, uneven, no gyroscope"] = score(data=Path(scratch), gyroscope=False)["all"]["ours"]
    rows |= {f"`{group}` alone": scores[group]["ours"] for group in sorted(scores) if group != "all"}
    cells = [
        [name, *(f"{row[key]:.{decimals}f}" if key in row else "" for key, (_, decimals, _) in FIGURES.items())]
        for name, row in rows.items()
    ]
    targets = ["Target", *(target for *_, target in FIGURES.values())]
    return table(["", *(title for title, *_ in FIGURES.values())], [targets, *cells])


def _resample(data: Path, copy: Path, rate_hz: float) -> None:
    for signal in data.glob("*/*/lower_back.csv"):
        if (signal.parent / "ref_steps.csv").exists():
            walk = copy / signal.parent.relative_to(data)
            walk.mkdir(parents=True)
            for path in (signal.parent / "meta.json", *signal.parent.glob("ref_*.csv")):
                (walk / path.name).symlink_to(path.resolve())
            rows = at_a_phones_rate(np.loadtxt(signal, delimiter=",", skiprows=1), rate_hz)
            header = signal.read_text().partition("\n")[0]
            np.savetxt(walk / signal.name, rows, "%.4f", ",", header=header, comments="")


def _against_shoes(reference: Reference) -> str:
    rows = []
    for group, who in (("voisard_healthy", "Healthy"), ("stanford_fog", "Parkinson's")):
        apart_s, same_side, factors, findings = [], [], [], 0
        for walk in (walks := reference.walks(f"{group}/*")):
            height_m = height if (height := reference.meta(walk)["height_m"] or 0) > 0 else HEIGHT_M
            back = analysis.analyze(analysis.read(walk / "lower_back.csv"), height_m=height_m)
            shoes = analysis.analyze(
                analysis.read([*walk.glob("*_foot.csv"), walk / "lower_back.csv"]), height_m=height_m
            )
            findings += bool(back.findings)
            if shoes.pendulum and shoes.pendulum.paired_strides:
                factors.append(shoes.pendulum.paired_products_m2 / shoes.pendulum.paired_squares_m2)
            for step in shoes.steps:
                nearest = min(back.steps, key=lambda own: abs(own.time_s - step.time_s))
                apart_s.append(abs(nearest.time_s - step.time_s))
                same_side.append(nearest.foot == step.foot)
        found = np.array(apart_s) <= SAME_CONTACT_S
        sided = np.array(same_side)[found]
        rows.append([
            f"{who}, {len(walks)} walks", f"{percent(int(found.sum()), len(found))} of {len(found)}",
            f"{1000 * np.array(apart_s)[found].mean():.0f}", percent(int(sided.sum()), len(sided)),
            f"{min(factors):.2f} to {max(factors):.2f}", findings,
        ])  # fmt: skip
    return table(["", "Contacts found", "Contact, ms", "Same side", "Own factor", "Walks with a finding"], rows)
