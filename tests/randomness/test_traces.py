import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qteach as qt


@given(st.lists(st.integers(0, 10_000), min_size=1, max_size=30))
def test_gaps_and_instants_convert_as_on_paper(cents):
    gaps, instants = np.array(cents) / 100, np.cumsum(cents) / 100
    assert (qt.Trace(gaps).times == instants).all()
    assert qt.Trace.from_times(instants) == qt.Trace(gaps)


def test_a_trace_keeps_its_own_copy():
    values = np.array([1.0, 3.0])
    trace = qt.Trace(values)
    values[0] = 9
    assert (trace.values.tolist(), trace.mean, trace.scv, len(trace)) == ([1, 3], 2, 0.25, 2)


def test_a_trace_never_restarts():
    with pytest.raises(ValueError, match="runs out"):
        qt.simulate(qt.Queue(qt.Trace([1, 1, 1]), qt.Trace([1, 1])))


@pytest.mark.parametrize(
    ("values", "message"),
    [([], "empty"), ([-1], "negative"), ([math.nan], "finite"), ([2, 1], "sorted"), (3, "list")],
)
def test_bad_instants(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        qt.Trace.from_times(values)
