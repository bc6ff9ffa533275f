"""Every formula beyond the plain queue, measure by measure, against the simulator."""

import math

import numpy as np
import pytest
from support import assert_near

import qteach as qt


def M(rate):
    return qt.Exponential(rate=rate)


def classes(*services, priorities=(0, 1, 2), rate=0.3):
    rows = zip("abc", services, priorities, strict=False)
    return [qt.CustomerClass(name, M(rate), s, priority=level) for name, s, level in rows]


MIXED = qt.Deterministic(0.5), qt.Uniform(0, 2), M(2)
MODELS = {
    "Erlang A": qt.Queue(M(3), M(1), servers=2, patience=M(0.7)),
    "all three losses, LIFO": qt.Queue(
        M(3),
        M(1),
        servers=2,
        capacity=5,
        patience=M(0.3),
        balking=qt.Balking(at=1, probability=0.3),
        discipline="lifo",
    ),
    "balking by a function": qt.Queue(M(2), M(1), balking=qt.Balking(probability=lambda n: n / 4)),
    "repair": qt.Queue(M(0.3), M(1), servers=2, population=6, discipline="random"),
    "any time away": qt.Queue(qt.Uniform(1, 3), M(1), population=5, capacity=3, patience=M(0.5)),
    "Engset": qt.Queue(M(0.5), qt.Uniform(0.5, 1.5), servers=2, capacity=2, population=5),
    "equal speeds": qt.Queue(M(1), qt.Discrete([1, 3], [0.5, 0.5]), speeds=[4]),
    "fastest": qt.Queue(M(2), M(1), speeds=[1, 3, 0.5]),
    "slowest": qt.Queue(M(2), M(1), speeds=[1, 3, 1], server_choice="slowest", patience=M(1)),
    "random": qt.Queue(M(2), M(1), speeds=[0.5, 3], server_choice="random", capacity=4),
    "longest idle": qt.Queue(
        M(0.6), M(1), speeds=[0.3, 3, 1], server_choice="longest_idle", population=5
    ),
    "shortest first": qt.Queue(M(0.7), M(1), discipline="sjf"),
    "G/M/1, LIFO": qt.Queue(qt.Uniform(0, 3), M(1), discipline="lifo"),
    "breakdowns": qt.Queue(
        M(0.5),
        qt.Uniform(0, 2),
        breakdowns=qt.Breakdowns(uptime=M(0.2), repair=qt.Weibull(2, mean=1.5)),
    ),
    "priorities": qt.Queue(classes=classes(*MIXED)),
    "preemption": qt.Queue(classes=classes(*MIXED), preemptive=True),
    "a shared level": qt.Queue(
        classes=classes(*MIXED, priorities=(0, 1, 1)), preemptive=True, discipline="lifo"
    ),
    "priorities, two servers": qt.Queue(classes=classes(M(1), M(1), rate=0.6), servers=2),
    "preemption, three servers": qt.Queue(
        classes=classes(M(1), M(1), M(1), rate=0.7), servers=3, preemptive=True
    ),
    "Jackson": qt.Network(
        {"a": qt.Queue(M(1), M(3)), "b": qt.Queue(M(0.5), M(2), servers=2)},
        {"a": {"a": 0.1, "b": 0.7}, "b": {"a": 0.2}},
    ),
    "M/G/1 at the end": qt.Network(
        {"a": qt.Queue(M(1), M(2)), "b": qt.Queue(service=qt.Deterministic(0.6))}, {"a": "b"}
    ),
    "closed": qt.Network(
        {
            "cpu": qt.Queue(service=M(2), servers=2),
            "disk": qt.Queue(service=M(2)),
            "think": qt.Queue(service=qt.Deterministic(2), servers=4),
        },
        {"cpu": {"disk": 0.6, "think": 0.4}, "disk": "cpu", "think": "cpu"},
        population=4,
    ),
}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_measure_and_distribution(model):
    exact = qt.solve(model)
    until = 1800 / exact.throughput
    runs = [qt.simulate(model, until=until, seed=s).measures(until / 20) for s in range(20)]
    measured = [run.as_dict() for run in runs]
    assert measured[0].keys() == exact.as_dict().keys()
    for name, value in exact.as_dict().items():
        if not (name == "p_wait" and exact.stations and math.isnan(value)):
            assert_near(value, qt.t_interval([each[name] for each in measured]), 5)
    if exact.classes or "SJF" in model.kendall or "breakdowns" in model.features:
        return
    for station in ["", *exact.stations]:
        theory, *seen = (each.stations.get(station, each) for each in (exact, *runs))
        for view in ("distribution", "seen_by_arrivals", "left_by_departures"):
            shares = getattr(theory, view)
            assert shares.sum() == pytest.approx(1)
            n = int(np.argmax(shares))
            if shares[n] < 1:
                assert_near(shares[n], qt.t_interval([getattr(s, view)[n] for s in seen]), 5)


@pytest.mark.parametrize(
    "model",
    [
        qt.Queue(M(2), M(1), servers=3),
        qt.Queue(qt.Uniform(0, 3), M(1)),
        MODELS["Erlang A"],
        MODELS["all three losses, LIFO"].replace(discipline="fifo"),
        MODELS["repair"].replace(discipline="fifo"),
        MODELS["fastest"],
    ],
    ids=lambda model: model.kendall,
)
def test_tail_of_the_wait(model):
    exact = qt.solve(model)
    assert qt.wait_tail(model, 0) == pytest.approx(exact.p_wait)
    times = np.linspace(0, 80, 801) ** 2 / 80
    joined = 1 - exact.p_reject - exact.p_balk
    assert np.trapezoid(qt.wait_tail(model, times), times) / joined == pytest.approx(exact.Wq, 1e-3)
    waits = qt.simulate(model, customers=21_000, seed=1).customers["wait"].to_numpy()[1000:]
    assert_near(qt.wait_tail(model, 0.5), qt.t_interval((waits > 0.5).reshape(20, -1).mean(axis=1)))


def test_service_level_counts_the_lost_as_late():
    calls = qt.Queue(M(5), M(1), patience=M(2))
    needed = qt.fewest_servers(calls, share=0.8, within=0.3)
    levels = []
    for servers in (needed - 1, needed):
        table = qt.simulate(calls.replace(servers=servers), customers=20_000, seed=1).customers
        in_time = (table.outcome == "served") & (table.wait <= 0.3)
        levels.append(qt.t_interval(in_time.to_numpy().reshape(20, -1).mean(axis=1)))
    assert levels[0].high < 0.8 < levels[1].low


@pytest.mark.parametrize("servers", [1, 3])
def test_kingman_bounds_a_queue_with_no_formula(servers):
    model = qt.Queue(qt.Uniform(0, 2), qt.Uniform(0, 1.8 * servers), servers=servers)
    waits = qt.replicate(model, customers=10_000, warmup=500, seed=1).interval("Wq")
    assert waits.high < qt.kingman(model)
