"""What docs/conventions.md promises."""

import math
import pickle
import random

import numpy as np
import pytest
from support import DESK, replay

import qteach as qt
from qteach.randomness import streams


def test_customers_admits_that_many_and_drains():
    run = qt.simulate(DESK, customers=50, seed=1)
    assert run.customers.outcome.tolist() == ["served"] * 50
    assert run.customers.arrival.iloc[0] > 0
    assert run.end == run.customers.departure.max()


def test_until_includes_events_at_that_instant():
    run = replay([1, 2, 4, 5], [3, 3, 3, 3], until=4)
    assert run.customers.outcome.tolist() == ["served", "unfinished", "unfinished"]
    assert run.customers.start.tolist() == pytest.approx([1, 4, math.nan], nan_ok=True)
    measures = run.measures()
    assert (measures.W, measures.Wq, measures.open_stays, measures.open_waits) == (3, 1, 2, 1)
    assert "2 stays" in repr(measures)


def test_time_averages_cover_exactly_the_window():
    measures = replay([1, 2, 6], [3, 1, 1], until=10).measures(warmup=3)
    assert (measures.L, measures.Lq, measures.utilization) == pytest.approx((4 / 7, 1 / 7, 3 / 7))
    assert (measures.customers, measures.W, measures.Wq) == (1, 1, 0)
    assert measures.distribution == pytest.approx([4 / 7, 2 / 7, 1 / 7])


@pytest.mark.parametrize(("ties", "outcome"), [("departure", "served"), ("arrival", "rejected")])
def test_short_decimals_tie_as_on_paper(ties, outcome):
    run = replay([0.1, 0.3], [0.2, 1], capacity=1, ties=ties)
    assert run.customers.outcome.tolist() == ["served", outcome]


def test_a_constant_tenth_never_drifts():
    tenth = qt.Deterministic(0.1)
    run = qt.simulate(qt.Queue(tenth, tenth, capacity=1), until=100)
    assert (len(run), run.measures().p_reject) == (1000, 0)


def test_the_lowest_numbered_free_server_is_taken():
    assert replay([0, 1, 2, 4], [5, 2, 1, 1], servers=3).customers.server.tolist() == [1, 2, 3, 2]


def test_a_run_records_the_seed_that_repeats_it():
    for seed in (None, np.random.default_rng(1), np.random.Philox(1)):
        run = qt.simulate(DESK, customers=20, seed=seed)
        assert run.customers.equals(qt.simulate(DESK, customers=20, seed=run.seed).customers)


@pytest.mark.parametrize("kind", [np.random.MT19937, np.random.Philox, np.random.PCG64])
def test_a_numpy_generator_drives_the_run_with_its_own_kind(kind):
    for seed in qt.replicate(DESK, replications=2, customers=5, seed=kind(1)).seeds:
        assert type(streams.stream(seed, "service").bit_generator) is kind


def test_no_global_state_is_read_or_changed():
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    qt.simulate(DESK, customers=20)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002


def test_one_seed_gives_every_model_the_same_customers():
    given = ["arrival", "service"]
    models = [DESK, DESK.replace(capacity=1), DESK.replace(servers=3)]
    first, *others = (qt.simulate(m, customers=200, seed=7).customers[given] for m in models)
    assert all(first.equals(other) for other in others)


def test_a_longer_run_extends_a_shorter_one():
    short = qt.simulate(DESK, customers=100, seed=3).customers
    assert short.equals(qt.simulate(DESK, customers=200_000, seed=3).customers[:100])
    assert short.equals(qt.simulate(DESK, until=1000, seed=3).customers[:100])


def test_a_run_cannot_be_changed_and_can_be_stored():
    run = qt.simulate(DESK, customers=20, seed=1)
    table = run.customers
    table["wait"] = -1.0
    assert (run.customers.wait >= 0).all()
    with pytest.raises(AttributeError):
        run.seed = 2
    assert pickle.loads(pickle.dumps(run)).customers.equals(run.customers)


def test_results_show_themselves_rounded_and_labelled():
    exact = qt.solve(DESK)
    for shown in (repr(exact), exact._repr_html_()):
        assert "0.8333" in shown
        assert "0.83333" not in shown
        assert "mean wait before service" in shown


def test_a_mean_over_nobody_is_no_silent_nan():
    with pytest.warns(UserWarning, match="No customer"):
        assert math.isnan(replay([1], [5], until=2).measures().W)
