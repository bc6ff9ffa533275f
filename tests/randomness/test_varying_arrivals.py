import math

import numpy as np
import pytest
from scipy import stats

import qteach as qt

RATES, EDGES = np.array([5, 0, 0.002, 40]), np.array([0, 2, 3, 7, 8])
TABLE = qt.VaryingPoisson(RATES, edges=EDGES, repeat=True)
STEPS = qt.VaryingPoisson(lambda t: RATES[np.digitize(t, EDGES) - 1], bound=40, period=8)
WAVE = qt.VaryingPoisson(lambda t: 1 + math.sin(t), bound=2)


def shop(arrivals, rate=10):
    return qt.Queue(arrivals, qt.Exponential(rate=rate))


def assert_poisson(counts, means):
    assert (stats.poisson.ppf(1e-5, means) <= counts).all()
    assert (counts <= stats.poisson.isf(1e-5, means)).all()


@pytest.mark.parametrize("process", [TABLE, STEPS], ids=["table", "function"])
def test_counts_match_the_integrated_rate(process):
    days = 4000
    times = process.sample(until=8 * days, seed=1)
    assert (np.diff(times) >= 0).all()
    assert_poisson(np.histogram(times % 8, EDGES)[0], days * RATES * np.diff(EDGES))
    daily = np.bincount((times // 8).astype(int))
    assert 1e-4 < stats.chi2.cdf(((daily - 50.008) ** 2).sum() / 50.008, days) < 1 - 1e-4
    assert process.expected(1, 23.5) == pytest.approx(3 * 50.008 - 5 - 20, rel=1e-4)
    assert process.rate == pytest.approx(50.008 / 8)
    assert process.rate_at([0, 2, 7.5, 8]).tolist() == [5, 0, 40, 5]


def test_a_smooth_rate_is_a_unit_process_on_its_own_clock():
    times = WAVE.sample(until=20_000, seed=1)
    assert stats.kstest(np.diff(times - np.cos(times)), "expon").pvalue > 1e-4
    assert WAVE.expected(1, 4) == pytest.approx(3 + math.cos(1) - math.cos(4))


def test_a_long_quiet_stretch_costs_nothing():
    times = qt.VaryingPoisson([1000, 1e-10, 0], edges=[0, 1, 1e12, 1e15]).sample(until=1e16, seed=1)
    assert_poisson(np.histogram(times, [0, 1, 1e12, 1e16])[0], np.array([1000, 100, 0]))


@pytest.mark.parametrize("process", [TABLE, WAVE], ids=["table", "function"])
def test_a_longer_run_extends_a_shorter_one(process):
    times = process.sample(until=1000, seed=3)
    by_time = qt.simulate(shop(process), until=400, seed=3).customers.arrival
    by_count = qt.simulate(shop(process), customers=700, seed=3).customers.arrival
    assert by_time.tolist() == times[times <= 400].tolist()
    assert by_count.tolist() == times[:700].tolist()


def test_a_flat_rate_is_an_ordinary_poisson_process():
    runs = qt.replicate(shop(qt.VaryingPoisson([5], every=1, repeat=True)), until=500, seed=1)
    assert qt.solve(shop(qt.Exponential(rate=5))).Wq in runs.interval("Wq", confidence=0.9999)


def test_a_table_that_does_not_repeat_closes_the_doors():
    model = shop(qt.VaryingPoisson([30, 30], every=1))
    customers = qt.simulate(model, seed=1).customers
    assert customers.arrival.max() < 2 < customers.departure.max()
    assert set(customers.outcome) == {"served"}
    with pytest.raises(ValueError, match="runs out"):
        qt.simulate(model, customers=1000, seed=1)


@pytest.mark.parametrize(
    "process",
    [qt.VaryingPoisson([0], every=1, repeat=True), qt.VaryingPoisson(np.zeros_like, bound=1)],
)
def test_a_rate_that_stays_zero_never_hangs(process):
    assert len(qt.simulate(shop(process), until=100, seed=1)) == 0
    with pytest.raises(ValueError, match="until="):
        qt.simulate(shop(process), customers=1, seed=1)


def test_the_bound_matters_only_as_far_as_the_run_goes():
    model = shop(qt.VaryingPoisson(lambda t: t, bound=10))
    assert_poisson(np.array(len(qt.simulate(model, until=10, seed=1))), 50)
    assert len(qt.simulate(model, customers=10, seed=1)) == 10
    for stop in ({"until": 11}, {"customers": 200}):
        with pytest.raises(ValueError, match="above bound=10"):
            qt.simulate(model, seed=1, **stop)


def test_overload_is_judged_on_the_average_and_solve_refuses():
    def notes(rate):
        return " ".join(qt.simulate(shop(TABLE, rate), until=50, seed=1).measures().notes)

    assert "without limit" in notes(6)
    assert "without limit" not in notes(7)
    for process in (TABLE, WAVE):
        with pytest.raises(qt.NoFormulaError, match="varies with time"):
            qt.solve(shop(process))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qt.VaryingPoisson([1, -1], every=1), "negative"),
        (lambda: qt.VaryingPoisson([1, 2]), "every= and edges="),
        (lambda: qt.VaryingPoisson([1, 2], edges=[0, 1]), "3 rising times"),
        (lambda: qt.VaryingPoisson([1, 2], edges=[0, 2, 1]), "3 rising times"),
        (lambda: qt.VaryingPoisson([1, 2], every=1, bound=1), "above bound"),
        (lambda: qt.VaryingPoisson([1, 2], every=1, period=2), "repeat=True"),
        (lambda: qt.VaryingPoisson(abs), "needs bound="),
        (lambda: qt.VaryingPoisson(abs, bound=1, repeat=True), "period="),
        (lambda: qt.VaryingPoisson(abs, bound=1, period=2), "above bound"),
        (lambda: qt.VaryingPoisson(abs, bound=1e-9).sample(until=5), "above bound"),
        (lambda: qt.VaryingPoisson(math.sin, bound=1).sample(until=5), "not a rate"),
        (lambda: WAVE.sample(until=1e12), "earlier time"),
        (lambda: WAVE.rate, "no long-run average"),
        (lambda: WAVE.expected(2, 1), "before start"),
        (lambda: qt.Queue(WAVE, WAVE), "service cannot"),
        (lambda: qt.simulate(shop(TABLE)), "no way to stop"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
