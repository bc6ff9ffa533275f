import pytest
from support import replay

ARRIVALS = [3, 8, 9, 17, 18, 19, 20, 25, 27]
SERVICES = [4, 3, 4, 6, 3, 2, 2, 3, 2]


def test_one_seat():
    run = replay(ARRIVALS, SERVICES, capacity=2)
    customers, measures = run.customers, run.measures()
    assert customers.departure.dropna().tolist() == [7, 11, 15, 23, 26, 29, 31]
    assert customers.index[customers.outcome == "rejected"].tolist() == [6, 7]
    assert (measures.p_reject, measures.W, measures.utilization) == pytest.approx(
        (2 / 9, 5, 25 / 31)
    )


def test_total_response_on_paper():
    events = replay(ARRIVALS, SERVICES, capacity=2).events
    assert events.time[:7].tolist() == [0, 3, 7, 8, 9, 11, 15]
    assert events.total_response[:7].tolist() == [0, 0, 4, 4, 4, 7, 13]
    assert events.total_response.iloc[-1] == 35


def test_unlimited_buffer():
    run = replay(ARRIVALS, SERVICES)
    assert run.customers.departure.tolist() == [7, 11, 15, 23, 26, 28, 30, 33, 35]
    assert pytest.approx(62 / 9) == run.measures().W
