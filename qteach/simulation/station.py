"""The rules of a queue, as handlers on the event loop. This route runs every model."""

import math
from collections import deque
from heapq import heappop, heappush

import numpy as np

from qteach.simulation.inputs import Inputs
from qteach.simulation.loop import Event, EventLoop
from qteach.simulation.record import REJECTED, SERVED, UNFINISHED, Record


class Station:
    """Servers and their line. A customer is a position in the lists, counted from 0."""

    def __init__(self, inputs: Inputs) -> None:
        n = len(inputs.arrival)
        self.inputs = inputs
        self.loop = EventLoop(decimal_ties=inputs.can_tie)
        self.arrival_priority = 1 if inputs.ties == "departure" else -1
        self.capacity = inputs.model.capacity or math.inf

        self.in_system = 0
        self.line: deque[int] = deque()
        self.free = list(range(1, min(inputs.model.servers, n) + 1))

        self.arrival: list[float] = inputs.arrival.tolist()
        self.service: list[float] = inputs.service.tolist()
        self.start, self.departure = [math.nan] * n, [math.nan] * n
        self.found, self.server, self.outcome = [0] * n, [0] * n, [UNFINISHED] * n

    def expect(self, customer: int) -> None:
        """Put the next arrival, if there is one, on the future event list."""
        if customer < len(self.arrival):
            time = self.arrival[customer]
            self.loop.at(time, self.arrive, customer, priority=self.arrival_priority)

    def arrive(self, customer: int) -> None:
        self.expect(customer + 1)
        self.found[customer] = self.in_system
        if self.in_system >= self.capacity:
            self.outcome[customer] = REJECTED
            return
        self.in_system += 1
        if self.free:
            self.serve(customer, heappop(self.free))
        else:
            self.line.append(customer)

    def serve(self, customer: int, server: int) -> Event:
        self.start[customer], self.server[customer] = self.loop.now, server
        return self.loop.after(self.service[customer], self.depart, customer)

    def depart(self, customer: int) -> None:
        self.departure[customer], self.outcome[customer] = self.loop.now, SERVED
        self.in_system -= 1
        if self.line:
            self.serve(self.line.popleft(), self.server[customer])
        else:
            heappush(self.free, self.server[customer])

    def run(self) -> Record:
        self.expect(0)
        self.loop.run(self.inputs.until, limit=math.inf)
        return Record(
            arrival=self.inputs.arrival,
            start=np.array(self.start),
            departure=np.array(self.departure),
            found=np.array(self.found, dtype=np.int32),
            server=np.array(self.server, dtype=np.int32),
            outcome=np.array(self.outcome, dtype=np.int8),
        )
