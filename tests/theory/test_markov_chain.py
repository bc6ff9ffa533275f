"""MarkovChain against linear algebra and closed forms, and what it refuses."""

import numpy as np
import pytest

import qteach as qt


@pytest.mark.parametrize("seed", range(5))
def test_a_random_chain_balances(seed):
    rng = np.random.default_rng(seed)
    rates = {i: {(i + 1) % 30: rng.random(), int(rng.integers(30)): 5.0} for i in range(30)}
    chain = qt.MarkovChain(rates)
    p = np.array(list(chain.steady_state.values()))
    assert p @ chain.generator == pytest.approx(np.zeros(30), abs=1e-14)
    assert p.sum() == pytest.approx(1)


@pytest.mark.parametrize("rho", [0.1, 10])
def test_tiny_shares_keep_their_digits(rho):
    chain = qt.MarkovChain(lambda n: {n + 1: rho * (n < 400), n - 1: 1 * (n > 0)}, start=0)
    assert chain.steady_state[200] == pytest.approx(0.9e-200, rel=1e-10, abs=0)


def test_states_that_are_left_for_good_get_no_time():
    chain = qt.MarkovChain({"new": {"worn": 1}, "worn": {"scrap": 2}, "scrap": {}})
    assert chain.steady_state == {"new": 0, "worn": 0, "scrap": 1}


def test_two_traps_are_named():
    chain = qt.MarkovChain({"play": {"won": 1, "lost": 1}, "won": {}, "lost": {}})
    with pytest.raises(ValueError, match=r"no single steady state.*'won'"):
        chain.mean(len)
    assert "no single steady state" in repr(chain)


@pytest.mark.parametrize(
    ("rates", "start", "message"),
    [
        (lambda n: {n + 1: 1}, 0, "too large"),
        (lambda n: {}, None, "start"),
        (lambda n: [n + 1], 0, "not a dictionary"),
        ({"a": {"b": 1}}, None, "'b', which is not among"),
        ({"a": {"b": -1}, "b": {}}, None, "negative"),
        ([[0, 1], [1, 0]], None, "dictionary"),
    ],
)
def test_bad_chains(rates, start, message):
    with pytest.raises((TypeError, ValueError), match=message):
        qt.MarkovChain(rates, start=start)


def test_a_chain_too_closely_linked():
    chain = qt.MarkovChain(lambda n: {(n + 1) % 4001: 1, (n * 77) % 4001: 1}, start=0)
    with pytest.raises(qt.NoFormulaError, match="too large"):
        chain.mean(abs)
