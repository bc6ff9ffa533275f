"""Given the same customers, Ciw and SimPy let each one leave at the same time as we do."""

import math

import ciw
import numpy as np
import pytest
import simpy

import qteach as qt

N = 1500


class ByCustomer(ciw.dists.Distribution):
    """Ciw draws when service starts, so hand it the value that belongs to that customer."""

    def __init__(self, values):
        self.values = values

    def sample(self, t=None, ind=None):
        return float(self.values[ind.id_number - 1])


def ciw_departures(gaps, last_node, **network):
    arrivals = [ciw.dists.Sequential([*gaps.tolist(), math.inf]), *[None] * (last_node - 1)]
    simulation = ciw.Simulation(ciw.create_network(arrival_distributions=arrivals, **network))
    simulation.simulate_until_max_time(10 * gaps.sum())
    departures = np.full(N, math.nan)
    for record in simulation.get_all_records():
        if record.record_type != "rejection" and record.node == last_node:
            departures[record.id_number - 1] = record.exit_date
    return departures


@pytest.mark.parametrize("discipline", ["fifo", "lifo"])
@pytest.mark.parametrize("impatient", [False, True])
@pytest.mark.parametrize(("servers", "capacity"), [(1, None), (3, None), (2, 5)])
def test_ciw_on_one_station(servers, capacity, discipline, impatient):
    gaps, services, patience = np.random.default_rng(1).exponential([1, 0.9 * servers, 3], (N, 3)).T
    rules = {"servers": servers, "capacity": capacity, "discipline": discipline}
    rules["patience"] = qt.Trace(patience) if impatient else None
    ours = qt.simulate(qt.Queue(qt.Trace(gaps), qt.Trace(services), **rules)).customers
    theirs = ciw_departures(
        gaps,
        last_node=1,
        service_distributions=[ByCustomer(services)],
        number_of_servers=[servers],
        queue_capacities=[capacity - servers if capacity else math.inf],
        service_disciplines=[getattr(ciw.disciplines, discipline.upper())],
        reneging_time_distributions=[ByCustomer(patience) if impatient else None],
    )
    assert (ours.outcome == "reneged").any() == impatient
    np.testing.assert_allclose(ours.departure, theirs, rtol=1e-12)


def test_ciw_on_a_tandem_line():
    gaps, first, second = np.random.default_rng(2).exponential([1, 0.8, 2.5], (N, 3)).T
    stations = {
        "a": qt.Queue(qt.Trace(gaps), qt.Trace(first)),
        "b": qt.Queue(service=qt.Trace(second), servers=3),
    }
    theirs = ciw_departures(
        gaps,
        last_node=2,
        service_distributions=[ByCustomer(first), ByCustomer(second)],
        number_of_servers=[1, 3],
        routing=[[0.0, 1.0], [0.0, 0.0]],
    )
    ours = qt.simulate(qt.Network(stations, {"a": "b"})).customers
    np.testing.assert_allclose(ours.departure, theirs, rtol=1e-12)


def simpy_departures(customers, priorities, servers, preemptive, patience):
    env, departures = simpy.Environment(), {}
    desk = simpy.PreemptiveResource(env, servers)

    def visit(number, arrival, work, priority):
        yield env.timeout(arrival)
        patience_left = patience
        while work:
            # SimPy would displace an equal who came later; here only a lower class can be.
            may_preempt = preemptive and any(user.priority[0] > priority for user in desk.users)
            with desk.request((priority, number), preempt=may_preempt) as request:
                if request not in (yield request | env.timeout(patience_left)):
                    break
                began, patience_left = env.now, 1e9
                try:
                    yield env.timeout(work)
                    work = 0
                except simpy.Interrupt:
                    work -= env.now - began
        departures[number] = env.now

    for row in customers.itertuples():
        env.process(visit(row.Index, row.arrival, row.service, priorities[row.kind]))
    env.run()
    return [departures[number] for number in customers.index]


@pytest.mark.parametrize("preemptive", [False, True])
@pytest.mark.parametrize(("servers", "patience"), [(1, 1e9), (3, 1e9), (2, 2.5)])
def test_simpy_on_priorities(servers, preemptive, patience):
    priorities = {"gold": 0, "silver": 1, "plain": 2}
    times = qt.Exponential(mean=3), qt.Lognormal(mean=0.9 * servers, sd=1)
    classes = [qt.CustomerClass(name, *times, priority=p) for name, p in priorities.items()]
    rules = {"servers": servers, "preemptive": preemptive, "patience": qt.Deterministic(patience)}
    ours = qt.simulate(qt.Queue(classes=classes, **rules), customers=N, seed=3).customers
    assert (ours.wait > ours.start - ours.arrival + 1e-9).any() == preemptive
    theirs = simpy_departures(ours, priorities, servers, preemptive, patience)
    np.testing.assert_allclose(ours.departure, theirs, rtol=1e-12)
