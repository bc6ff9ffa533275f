"""Networks: what chapter 12 must show."""

import numpy as np
import pytest
from support import assert_near

import qteach as qt


def station(rate):
    return qt.Queue(service=qt.Exponential(rate=rate))


def test_cpu_and_disk_three_ways():
    computer = qt.Network(
        {"cpu": station(50), "disk": station(25)}, {"cpu": "disk", "disk": "cpu"}, population=3
    )
    chain = qt.MarkovChain(lambda n: {n + 1: 50 * (n < 3), n - 1: 25 * (n > 0)}, start=0)
    shares, exact = np.array([1, 2, 4, 8]) / 15, qt.solve(computer)
    assert list(chain.steady_state.values()) == pytest.approx(shares)
    assert exact.stations["disk"].distribution == pytest.approx(shares)
    assert pytest.approx(3 / (25 * 14 / 15)) == exact.W
    assert_near(exact.W, qt.replicate(computer, until=20, warmup=1, seed=1).interval("W"))


def test_rework_makes_the_test_the_bottleneck():
    assemble = qt.Queue(qt.Exponential(rate=8), qt.Exponential(rate=11))
    factory = qt.Network(
        {"assemble": assemble, "test": station(12), "pack": station(16), "repair": station(4)},
        {"assemble": "test", "test": {"pack": 0.8, "repair": 0.2}, "repair": "test"},
    )
    exact = qt.solve(factory)
    assert [part.L for part in exact.stations.values()] == pytest.approx([8 / 3, 5, 1, 1])
    assert pytest.approx(29 / 24) == exact.W
    assert exact.p(0) == pytest.approx(3 / 11 / 6 / 2 / 2)
    with pytest.raises(qt.UnstableError, match="'test'"):
        qt.solve(factory.replace(stations={"test": station(10)}))


def test_a_failing_machine_finds_the_workshop_without_itself():
    def workshop(machines):
        return qt.solve(
            qt.Queue(qt.Exponential(mean=10), qt.Exponential(mean=1), population=machines)
        )

    assert workshop(12).seen_by_arrivals == pytest.approx(workshop(11).distribution)
    assert workshop(12).p(0) == pytest.approx(qt.erlang_b(12, 10))
