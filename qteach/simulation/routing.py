"""Networks: a customer's trip is a chain of visits, each to one station."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import repeat

import numpy as np

from qteach.models import Network
from qteach.simulation import draws
from qteach.simulation.closed import Closed
from qteach.simulation.entities import Customer
from qteach.simulation.record import SERVED, UNFINISHED, Record, Records
from qteach.simulation.station import Station
from qteach.simulation.system import Door, System


class Trip:
    """One customer, end to end. `service` and `waited` add up over the visits."""

    start = departure = math.nan
    outcome, server = UNFINISHED, 0

    def __init__(self, number: int, kind: str, arrival: float, found: int) -> None:
        self.number, self.kind, self.arrival, self.found = number, kind, arrival, found
        self.service = self.waited = 0.0
        self.joined = False


class Routed(System):
    def open_doors(self) -> None:
        super().open_doors()
        self.trips_ended = 0
        self.finished: list[Trip] = []
        #: A move is an event of its own only where its place among other events can matter.
        self.moves_are_events = self.plan.can_tie
        for station in self.stations.values():
            station.onward = partial(self.move_on, self.destinations(station))

    def destinations(self, station: Station) -> Iterator[Station | None]:
        """Where each customer served here goes next. None ends the trip."""
        network = self.plan.model
        assert isinstance(network, Network)
        row = network.routing[station.name]
        home = next(iter(self.stations)) if network.population else None
        targets = [None if name == home else self.stations[name] for name in row]
        targets += [None] if network._exit(station.name) else []
        if len(targets) == 1:
            return repeat(targets[0])
        edges = np.cumsum(list(row.values()))[: len(targets) - 1]
        coins = draws.stream(self.plan, station.stream_name("routing"))
        choices = (np.searchsorted(edges, coins.random(n), "right") for n in draws.sizes(64, 4096))
        return map(targets.__getitem__, draws.one_by_one(choices))

    @property
    def in_system(self) -> int:
        return self.arrivals - self.trips_ended

    def enter(self, door: Door) -> None:
        found = self.arrivals - 1 - self.trips_ended
        self.transfer(Trip(self.arrivals, door.supply.name, self.loop.now, found), door.station)

    def transfer(self, trip: Trip, station: Station) -> None:
        supplies = self.supplies[station]
        customer = station.new_customer(supplies.get(trip.kind) or supplies[""])
        customer.trip, customer.kind = trip, trip.kind
        station.arrive(customer)

    def move_on(self, destinations: Iterator[Station | None], customer: Customer) -> None:
        trip = customer.trip
        if customer.departure >= 0:
            trip.waited += customer.waited
            if not trip.joined:
                trip.joined, trip.start = True, customer.start
        if customer.outcome != SERVED:
            return self.end(trip, customer.outcome)
        trip.service += customer.service
        station = next(destinations)
        if station is None:
            self.end(trip, SERVED)
        elif self.moves_are_events:
            self.loop.at(self.loop.now, self.transfer, trip, station, priority=self.priority - 0.25)
        else:
            self.transfer(trip, station)

    def end(self, trip: Trip, outcome: int) -> None:
        trip.outcome = outcome
        if trip.joined:
            trip.departure = self.loop.now
        else:
            trip.waited = math.nan
        self.finished.append(trip)
        self.trips_ended += 1
        if self.trips_ended == self.arrivals:
            self.stop_if_drained()

    def records(self, final: bool) -> Records:
        trips, self.finished = self.finished, []
        for station in self.stations.values() if final else ():
            for customer in station.inside():
                trips.append(trip := customer.trip)
                trip.start, trip.waited = (trip.start if trip.joined else customer.start), math.nan
        return {"": Record(**self.columns(trips, {"waited": "waited"})), **super().records(final)}


class ClosedNetwork(Closed, Routed):
    """A trip ends on the way back to the first station, and the next begins at once."""

    def open_doors(self) -> None:
        Routed.open_doors(self)
        super().open_doors()
        for _ in range(self.members):
            self.send_back(0.0)

    def end(self, trip: Trip, outcome: int) -> None:
        self.send_back(0.0)
        super().end(trip, outcome)
