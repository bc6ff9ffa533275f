import math

import numpy as np
import pytest
from scipy import stats
from support import DESK, assert_near, replay

import qteach as qt
from qteach.models import Balking, Breaks, CustomerClass, Network

M = qt.Exponential
MEASURES = ["utilization", "L", "Lq", "W", "Wq", "p_wait", "p_reject", "throughput"]


def test_the_cycles_of_a_worked_table():
    """The single seat: departures at 7, 11, 15, 23, 26, 29 and 31, with two turned away."""
    arrivals, services = [3, 8, 9, 17, 18, 19, 20, 25, 27, 40], [4, 3, 4, 6, 3, 2, 2, 3, 2, 1]
    table = qt.cycles(replay(arrivals, services, capacity=2))
    assert table[
        ["begin", "duration", "customers", "rejected", "wait", "area"]
    ].values.tolist() == [
        [3, 5, 1, 0, 0, 4],
        [8, 9, 2, 0, 2, 9],
        [17, 23, 6, 2, 8, 22],
    ]


@pytest.mark.parametrize(("ties", "count"), [("departure", 2), ("arrival", 1)])
def test_a_tie_starts_a_cycle_only_if_the_departure_goes_first(ties, count):
    assert len(qt.cycles(replay([0.1, 0.3, 5], [0.2, 1, 1], ties=ties))) == count


def test_cycles_begin_with_those_who_found_nobody_and_were_not_there_at_the_start():
    model = qt.Queue(M(rate=3), M(rate=2), servers=2, patience=M(mean=1), balking=Balking(at=4))
    run = qt.simulate(model, until=300, initial=3, seed=1)
    fresh = run.customers.query("found == 0 and arrival > 0")["arrival"]
    assert qt.cycles(run)["begin"].tolist() == fresh.tolist()[:-1]


def test_every_measure_of_a_finite_queue():
    model = qt.Queue(M(rate=3), M(rate=2), servers=2, capacity=5)
    run, exact = qt.simulate(model, customers=100_000, seed=1), qt.solve(model)
    for name in MEASURES:
        assert_near(exact[name], qt.regenerative(run, name))


def test_classes_against_cobhams_formula():
    kinds = [
        CustomerClass(name, M(rate=0.25), M(rate=1), priority=i) for i, name in enumerate("ab")
    ]
    run = qt.simulate(qt.Queue(classes=kinds), customers=40_000, seed=1)
    assert_near(0.5 / 0.75, qt.regenerative(run, "a.Wq"))
    assert_near(0.5 / (0.75 * 0.5), qt.regenerative(run, "b.Wq"))


def test_stations_against_jacksons_theorem():
    stations = {"a": qt.Queue(M(rate=1), M(rate=3)), "b": qt.Queue(service=M(rate=2))}
    run = qt.simulate(Network(stations, routing={"a": {"b": 1}}), customers=20_000, seed=1)
    for name, exact in {"a.L": 0.5, "b.L": 1, "b.utilization": 0.5, "W": 1.5}.items():
        assert_near(exact, qt.regenerative(run, name))
    assert qt.regenerative(run.stations["b"], "L") == qt.regenerative(run, "b.L")


def test_the_jackknife_is_the_one_of_the_definition():
    lengths = 1 + np.random.default_rng(1).random(60)
    rewards = lengths**3
    without = [np.delete(rewards, i).sum() / np.delete(lengths, i).sum() for i in range(60)]
    theirs = qt.t_interval(60 * rewards.sum() / lengths.sum() - 59 * np.array(without))
    ours = qt.ratio_interval(rewards, lengths, jackknife=True)
    assert (ours.low, ours.high) == pytest.approx((theirs.low, theirs.high))


@pytest.mark.parametrize("jackknife", [False, True])
def test_ratio_intervals_cover_at_their_rate(jackknife):
    def method(seed):
        lengths = np.random.default_rng(seed).random(300)
        return qt.ratio_interval(lengths**2, lengths, confidence=0.8, jackknife=jackknife)

    found = qt.coverage(method, 2 / 3, trials=1000, seed=1)
    assert stats.binomtest(found.hits.sum(), 1000, 0.8).pvalue > 0.001
    assert not found.warned.any()


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (qt.Queue(M(rate=7), M(rate=6)), "never empties"),
        (qt.Queue(M(rate=40), M(rate=1), servers=50), "never empties.*estimate"),
        (DESK.replace(arrivals=qt.VaryingPoisson([1, 3], every=9, repeat=True)), "varies"),
        (DESK.replace(breaks=Breaks(every=10, duration=0.1)), "remember its past"),
        (DESK.replace(arrivals=qt.Trace([1] * 2000)), "Trace"),
    ],
)
def test_what_does_not_regenerate_is_refused(model, message):
    with pytest.raises(ValueError, match=message):
        qt.regenerative(qt.simulate(model, customers=2000, seed=1), "Wq")


@pytest.mark.parametrize(
    ("rewards", "lengths", "message"),
    [
        ([1], [1], "1 cycle.*longer"),
        ([1, 2], [0, 0], "0 cycles"),
        ([1, 2, 3], [1, 2], "one of each"),
        ([1, math.nan], [1, 1], r"rewards\[1\] = nan"),
        ([1, 2], [1, -1], "negative"),
    ],
)
def test_bad_arrays(rewards, lengths, message):
    with pytest.raises(ValueError, match=message):
        qt.ratio_interval(rewards, lengths)


@pytest.mark.parametrize(
    ("rewards", "cause"),
    [([1, 2, 3], "3 cycles are too few"), ([0] * 99, "too rare"), ([0] * 998 + [1, 1], "about 2")],
)
def test_too_few_cycles_warn(rewards, cause):
    with pytest.warns(qt.ShortRunWarning, match=cause):
        qt.ratio_interval(rewards, np.ones(len(rewards)))
