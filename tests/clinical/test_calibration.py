from dataclasses import replace

import numpy as np
import pytest

from analysis import RecordingError
from analysis.clinical.calibration import KnownWalk, fit
from analysis.report import Pendulum, Report

CORRIDOR = Pendulum(1.25, False, 0.9, "height_m", step_count=40, unscaled_distance_m=20.0)


def with_shoes(true_m, unscaled_m):
    sums = {"paired_products_m2": true_m @ unscaled_m, "paired_squares_m2": unscaled_m @ unscaled_m}
    return replace(CORRIDOR, paired_strides=len(true_m), **sums)


def test_one_walk_gives_its_distance_over_the_unscaled_one_and_cannot_say_how_sure_that_is():
    fitted = fit([KnownWalk(Report("lower_back", ("lower_back",), "free", 30, pendulum=CORRIDOR), distance_m=26)])
    assert (fitted.factor, fitted.worst_error_pct) == (1.3, None)
    assert fitted.walks[0].step_length_m == pytest.approx(0.65)


def test_the_factor_is_the_least_squares_one_over_all_steps_of_both_kinds_of_walk():
    unscaled_m = np.random.default_rng(1).uniform(0.9, 1.3, 30)
    true_m = 1.15 * unscaled_m + np.random.default_rng(2).normal(0, 0.05, 30)
    slow = replace(CORRIDOR, step_count=25, unscaled_distance_m=7.5)
    fitted = fit(
        [
            KnownWalk(CORRIDOR, distance_m=26),
            KnownWalk(slow, distance_m=10.5),
            KnownWalk(with_shoes(true_m, unscaled_m)),
        ]
    )
    steps = np.concatenate([np.full(40, 0.5), np.full(25, 0.3), unscaled_m / 2])
    truth = np.concatenate([np.full(40, 0.65), np.full(25, 0.42), true_m / 2])
    [expected] = np.linalg.lstsq(steps[:, None], truth)[0]
    assert fitted.factor == pytest.approx(expected, abs=1e-4)
    assert fitted.worst_error_pct == pytest.approx(100 * (1 - expected / 1.4), abs=0.02)


@pytest.mark.parametrize(
    ("walks", "cause"),
    [
        ([], "at least one walk"),
        ([(CORRIDOR, 85)], "2.12 m a step"),
        ([(CORRIDOR, 0)], "0.00 m a step"),
        ([(CORRIDOR, float("nan"))], "cannot be"),
        ([(CORRIDOR, 8)], "too far from the 25 m measured"),
        ([(CORRIDOR, 26), (CORRIDOR, 13)], "disagree"),
        ([(CORRIDOR, None)], "Give its distance"),
        ([(replace(CORRIDOR, step_count=6), 4)], "Only 6 steps"),
        ([(CORRIDOR, 26), (replace(CORRIDOR, length_m=1.0), 26)], "different body measures"),
        ([(with_shoes(np.full(20, 1.2), np.full(20, 0.3)), None)], "4.00 times"),
        ([(Report("feet", ("left_foot",), "free", 30), 26)], "no lengths from the lower back"),
    ],
)
def test_what_cannot_be_right_is_refused_with_its_cause(walks, cause):
    with pytest.raises(RecordingError, match=cause):
        fit(KnownWalk(walk, distance_m=distance_m) for walk, distance_m in walks)
