"""Customers a second for qteach, SimPy and Ciw, side by side at ρ = 5/6.

    python benchmarks/speed.py [words that a row's name must contain]

Each is timed from drawing the numbers to the mean wait. They take turns, and the best of `ROUNDS`
counts. The mean waits are shown so that one can see that all three run the same model. The floor
is the speed of drawing qteach's random numbers and doing nothing with them.
"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

import rivals

import qteach as qt

ROUNDS = 5
SERVICE = qt.Exponential(rate=rivals.SERVICE_RATE)
ONE = qt.Queue(qt.Exponential(rate=5), SERVICE)
TEN = qt.Queue(qt.Exponential(rate=50), SERVICE, servers=10)
CALLS = qt.Queue(
    classes=[
        qt.CustomerClass("high", qt.Exponential(rate=20), SERVICE),
        qt.CustomerClass("low", qt.Exponential(rate=30), SERVICE, priority=1),
    ],
    servers=10,
    patience=qt.Exponential(rate=rivals.PATIENCE_RATE),
)
INNER = qt.Queue(service=SERVICE)
LINE = qt.Network(
    {"a": qt.Queue(qt.Exponential(rate=4), SERVICE), "b": INNER, "c": INNER},
    {"a": "b", "b": "c", "c": {"a": rivals.REWORK}},
)
Work = Callable[[int], float]


def fifo(servers: int, **room: int) -> tuple[Work, Work]:
    options = {"servers": servers, **room}
    return partial(rivals.simpy_fifo, **options), partial(rivals.ciw_station, **options)


#: The model, qteach's customers, the draws for each of them, and the same in SimPy and Ciw.
ROWS = {
    "M/M/1": (ONE, 10**6, 2, *fifo(1)),
    "M/M/10": (TEN, 10**6, 2, *fifo(10)),
    "M/M/10/20": (TEN.replace(capacity=20), 10**6, 2, *fifo(10, capacity=20)),
    "M/M/10, numba": (TEN, 10**6, 2, *fifo(10)),
    "M/M/10/20, numba": (TEN.replace(capacity=20), 10**6, 2, *fifo(10, capacity=20)),
    "events: M/M/10 LIFO": (
        TEN.replace(discipline="lifo"),
        10**5,
        2,
        partial(rivals.simpy_ranked, impatient=False),
        partial(rivals.ciw_station, servers=10, order="LIFO"),
    ),
    "events: priorities, reneging": (
        CALLS,
        10**5,
        3,
        partial(rivals.simpy_ranked, impatient=True),
        rivals.ciw_priorities,
    ),
    "events: three stations": (LINE, 3 * 10**4, 6, rivals.simpy_network, rivals.ciw_network),
}


def floor(draws: int, customers: int) -> float:
    return sum(SERVICE.sample(customers, seed=seed)[0] for seed in range(draws))


def ours(model: qt.Queue | qt.Network, customers: int) -> float:
    return qt.simulate(model, customers=customers, seed=1).measures().Wq


def row(name: str) -> str:
    model, customers, draws, in_simpy, in_ciw = ROWS[name]
    os.environ["QTEACH_NUMBA"] = str(int("numba" in name))
    few = min(customers // 5, 20_000)
    jobs = [(partial(ours, model), customers), (in_simpy, few), (in_ciw, few)]
    jobs.append((partial(floor, draws), customers))
    speeds, waits = [0.0] * 4, [0.0] * 4
    for _ in range(ROUNDS):
        for i, (work, n) in enumerate(jobs):
            began = time.process_time()
            waits[i] = work(n)
            speeds[i] = max(speeds[i], n / (time.process_time() - began))
    cells = [f"{float(f'{speed:.2g}'):,.0f}" for speed in speeds]
    ratios = [f"{speeds[0] / speed:.3g}" for speed in speeds[1:3]]
    shown = ", ".join(f"{wait:.2g}" for wait in waits[:3])
    return f"| {' | '.join([name, *cells, *ratios, shown])} |"


if __name__ == "__main__":
    print("| Model | qteach | SimPy | Ciw | Floor | × SimPy | × Ciw | Mean waits |")
    print("|---|--:|--:|--:|--:|--:|--:|---|")
    for name in ROWS:
        if all(word in name for word in sys.argv[1:]) and (
            find_spec("numba") or "numba" not in name
        ):
            print(row(name), flush=True)
