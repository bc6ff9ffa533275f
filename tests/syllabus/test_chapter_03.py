from math import inf

import pytest
from support import assert_near

import qteach as qt

WINDOW = qt.Queue(qt.Exponential(rate=2 / 3), qt.Exponential(rate=4 / 3))


def test_by_customer():
    gaps, services = [0.43, 4.49, 0.95, 0.03, 0.28], [0.90, 1.66, 0.02, 0.46, 0.51]
    table = qt.simulate(qt.Queue(qt.Trace(gaps), qt.Trace(services))).customers
    assert table.found.tolist() == [0, 0, 1, 2, 3]
    assert table.wait.tolist() == [0, 0, 0.71, 0.70, 0.88]
    assert table.departure.tolist() == [1.33, 6.58, 6.60, 7.06, 7.57]


def test_by_event():
    run = qt.simulate(qt.Queue(qt.Trace([0.4, 1.2, 0.5, 1.7]), qt.Trace([2.0, 0.7, 0.2, 1.1])))
    table = run.events
    assert table.time.tolist() == [0, 0.4, 1.6, 2.1, 2.4, 3.1, 3.3, 3.8, 4.9]
    assert table.next_arrival.tolist() == [0.4, 1.6, 2.1, 3.8, 3.8, 3.8, 3.8, inf, inf]
    assert table.next_departure.tolist() == [inf, 2.4, 2.4, 2.4, 3.1, 3.3, inf, 4.9, inf]
    assert table.in_system.tolist() == [0, 1, 2, 3, 2, 1, 0, 1, 0]
    assert table.area.tolist() == [0, 0, 1.2, 2.2, 3.1, 4.5, 4.7, 4.7, 5.8]
    assert run.customers.response.tolist() == [2.0, 1.5, 1.2, 1.1]


def test_the_random_queue_by_formula():
    exact = qt.solve(WINDOW)
    assert (exact.W, exact.Wq, exact.L, exact.Lq) == pytest.approx((1.5, 0.75, 1, 0.5))


def test_arrivals_find_everyone_inside_without_bias():
    runs = [qt.simulate(WINDOW, customers=20_000, seed=seed) for seed in range(20)]
    assert_near(1.0, qt.t_interval([run.customers.found.mean() for run in runs]))
