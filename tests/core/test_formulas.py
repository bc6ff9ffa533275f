"""solve against textbook formulas in exact arithmetic, and against the simulator."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats
from support import DESK, assert_near

import qteach as qt


def markov(arrival, service, **rules):
    return qt.Queue(qt.Exponential(rate=arrival), qt.Exponential(rate=service), **rules)


@pytest.mark.parametrize(("offered", "c", "k"), [(1, 1, 4), (3, 2, 7), (5, 8, 8), (190, 200, 230)])
def test_finite_room_in_exact_fractions(offered, c, k):
    weights = [
        Fraction(offered**n, math.factorial(min(n, c)) * c ** max(n - c, 0)) for n in range(k + 1)
    ]
    p = [weight / sum(weights) for weight in weights]
    waiting = sum(max(n - c, 0) * share for n, share in enumerate(p))
    exact = qt.solve(markov(offered, 1, servers=c, capacity=k))
    assert exact.distribution == pytest.approx([float(share) for share in p], rel=1e-10)
    assert exact.p_reject == pytest.approx(float(p[k]))
    assert exact.Wq == pytest.approx(float(waiting / (offered * (1 - p[k]))))


def test_ten_thousand_servers():
    c, offered = 10_000, 9_900
    blocked = stats.poisson.pmf(c, offered) / stats.poisson.cdf(c, offered)
    exact = qt.solve(markov(offered, 1, servers=c))
    assert exact.p_wait == pytest.approx(blocked / (1 - offered / c * (1 - blocked)), rel=1e-8)
    assert exact.distribution.sum() == pytest.approx(1)


def test_a_load_of_one_with_finite_room_is_uniform():
    exact = qt.solve(markov(2, 2, capacity=9))
    assert exact.distribution == pytest.approx([0.1] * 10)
    assert pytest.approx(4.5) == exact.L


def test_constant_service_halves_the_wait():
    exact = qt.solve(DESK.replace(service=qt.Deterministic(1 / 6)))
    assert exact.Wq == pytest.approx(qt.solve(DESK).Wq / 2)
    assert exact.p(1) == pytest.approx((1 / 6) * math.expm1(5 / 6))
    assert np.arange(len(exact.distribution)) @ exact.distribution == pytest.approx(exact.L)


@pytest.mark.parametrize(
    "model",
    [
        markov(1, 2),
        markov(12, 5, servers=3),
        markov(3, 1, servers=2, capacity=5),
        qt.Queue(qt.Exponential(rate=1), qt.Hyperexponential(mean=0.5, scv=4)),
        qt.Queue(qt.Exponential(rate=1), stats.triang(0.5, scale=1.4)),
        qt.Queue(qt.Exponential(rate=2), qt.Lognormal(mean=1, sd=2), servers=3, capacity=3),
    ],
    ids=lambda model: model.kendall,
)
def test_formula_and_simulator_agree(model):
    gap = model.arrivals.mean
    runs = qt.replicate(model, replications=30, until=5000 * gap, warmup=200 * gap, seed=1)
    for name, exact in qt.solve(model).as_dict().items():
        assert_near(exact, runs.interval(name))


@pytest.mark.parametrize("model", [markov(6, 6), markov(7, 6), markov(0.3, 0.1, servers=3)])
def test_overload_has_no_solution(model):
    with pytest.raises(qt.UnstableError, match="no steady state"):
        qt.solve(model)


@pytest.mark.parametrize(
    "model",
    [
        qt.Queue(qt.Uniform(1, 2), qt.Uniform(0, 1)),
        qt.Queue(qt.Exponential(rate=1), qt.Uniform(0, 1), servers=2),
        qt.Queue(qt.Exponential(rate=1), qt.Uniform(0, 1), capacity=2),
        qt.Queue(qt.Trace([1, 2]), qt.Exponential(rate=3)),
    ],
)
def test_no_formula_says_what_to_try(model):
    with pytest.raises(qt.NoFormulaError, match="simulate"):
        qt.solve(model)
