import numpy as np
import pytest
from support import assert_near

import qteach as qt

DESK = qt.Queue(qt.Exponential(rate=5 / 60), qt.Exponential(rate=6 / 60))
RELAXATION = 1 / (DESK.service.rate * (1 - DESK.load**0.5) ** 2)


def bias(warmup, initial=0, end=20_000):
    area = qt.transient(DESK, [warmup, end], initial=initial).area
    return (area[1] - area[0]) / (end - warmup) - 5


def test_the_desk_relaxes_in_1317_minutes():
    """The gap is exp(−t/τ) times t to the power −3/2, more nearly so as t grows."""
    assert round(RELAXATION) == 1317
    times = np.array([20_000, 22_000])
    gaps = (5 - qt.transient(DESK, times).L) * times**1.5
    assert 2000 / np.log(gaps[0] / gaps[1]) == pytest.approx(RELAXATION, rel=0.02)


def test_runs_from_empty_have_the_exact_bias():
    runs = qt.replicate(DESK, replications=600, until=1000, warmup=100, seed=1).interval("L")
    assert_near(5 + bias(100, end=1000), runs)
    assert runs.high < 5


def test_dropping_100_minutes_does_little_and_each_relaxation_time_does_much():
    assert bias(100) / bias(0) > 0.8
    left = np.array([bias(k * RELAXATION) for k in range(4)])
    assert np.all(left[1:] / left[:-1] < np.exp(-1))


def test_a_busy_server_leaves_most_of_the_bias_and_the_whole_steady_state_none():
    p = qt.solve(DESK).distribution
    assert bias(0, qt.Discrete([0, 1], [1 / 6, 5 / 6])) / bias(0) == pytest.approx(35 / 36)
    assert bias(0, qt.Discrete(range(len(p)), p)) == pytest.approx(0, abs=1e-9)
