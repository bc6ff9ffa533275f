import math

import pytest
from support import DESK, assert_near

import qteach as qt

SLOPE = -5 * (2 * 6 - 5) / (6**2 * (6 - 5) ** 2)


def desk_at(rate):
    return DESK.replace(service=qt.Exponential(rate=rate))


def test_the_slope_of_the_exact_wait():
    assert round(SLOPE, 4) == -0.9722
    chord = (qt.solve(desk_at(6 + 1e-5)).Wq - qt.solve(desk_at(6 - 1e-5)).Wq) / 2e-5
    assert chord == pytest.approx(SLOPE)


def test_all_three_methods_find_it_and_the_likelihood_ratio_is_the_noisiest():
    ipa, lr, fd = (
        qt.gradient(DESK, "Wq", method=method, customers=1_000_000, seed=1)
        for method in ("ipa", "lr", "fd")
    )
    for found in (ipa, lr, fd):
        assert_near(SLOPE, found)
    assert lr.half_width > max(ipa.half_width, fd.half_width)


def test_for_a_tail_one_run_is_flat_and_the_likelihood_ratio_is_right():
    late = [
        (qt.simulate(desk_at(rate), customers=5000, seed=1).customers["response"] > 1).mean()
        for rate in (6, 6 + 1e-9)
    ]
    assert late[0] == late[1]
    assert_near(-math.exp(-1), qt.gradient(DESK, "W", above=1, method="lr", seed=1))


def test_the_cost_is_level_at_the_exact_optimum():
    best = 5 + math.sqrt(25 * 5 / 20)
    assert_near(-20 / 25, qt.gradient(desk_at(best), "L", seed=1))
