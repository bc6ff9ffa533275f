"""The order of a run's events, recovered on demand by playing it again on the event loop."""

import math
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Self

import numpy as np

from qteach.arguments import Floats, Ints
from qteach.simulation import memory
from qteach.simulation.inputs import Inputs
from qteach.simulation.loop import Event
from qteach.simulation.station import Station

#: Memory at the peak of building the event table, rounded up from benchmarks/memory.py.
PEAK_BYTES = 1200

EVENTS = ("start", "arrival", "departure")
START, ARRIVAL, DEPARTURE = range(len(EVENTS))
STEP = np.dtype(
    [
        ("time", float),
        ("event", np.int8),
        ("customer", np.int64),
        ("next_departure", float),
        ("in_system", np.int64),
    ]
)


@dataclass(frozen=True)
class History:
    """`steps` has a row for time 0 and one for each event. The rest have one per customer.

    `served_at` is the step at which service began (past the last step if it never did), and `due`
    is when it was to end. `arrival` also holds the first arrival after the run's end.
    """

    steps: np.ndarray
    served_at: Ints
    due: Floats
    arrival: Floats

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        memory.require("The event table", len(inputs.arrival), PEAK_BYTES)
        watched = _WatchedStation(inputs)
        watched.run()
        return cls(
            steps=np.array(watched.steps, dtype=STEP),
            served_at=watched.served_at,
            due=watched.due,
            arrival=np.append(inputs.arrival, inputs.next_arrival),
        )


class _WatchedStation(Station):
    """A station that writes down its state after every event."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        n = len(inputs.arrival)
        self.steps = [(0.0, START, -1, math.inf, 0)]
        self.served_at = np.full(n, 2 * n + 1, dtype=np.int64)
        self.due = np.full(n, math.nan)
        self.departures_due = [math.inf]

    def arrive(self, customer: int) -> None:
        super().arrive(customer)
        self.note(ARRIVAL, customer)

    def serve(self, customer: int, server: int) -> Event:
        departure = super().serve(customer, server)
        self.served_at[customer], self.due[customer] = len(self.steps), departure[0]
        heappush(self.departures_due, departure[0])
        return departure

    def depart(self, customer: int) -> None:
        heappop(self.departures_due)
        super().depart(customer)
        self.note(DEPARTURE, customer)

    def note(self, event: int, customer: int) -> None:
        self.steps.append((self.loop.now, event, customer, self.departures_due[0], self.in_system))
