"""Stations on one event loop, and the arrivals that feed them. This route runs every model."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from qteach.models import stations_of
from qteach.models.queue import Kind
from qteach.models.times import NONE
from qteach.simulation import draws
from qteach.simulation.entities import ARRIVAL, FIRST, PRESENT, Supply
from qteach.simulation.loop import Event, EventLoop
from qteach.simulation.plan import Plan
from qteach.simulation.record import ABSENCE, PAUSE, Block, Record, Records
from qteach.simulation.rules import station_for
from qteach.simulation.station import Station

COLUMNS = {"arrival": "f8", "service": "f8", "start": "f8", "departure": "f8", "outcome": "i1"}
COLUMNS |= {"number": "i8", "found": "i4", "server": "i4"}


@dataclass(eq=False, slots=True)
class Door:
    """One stream of arrivals. The next of them is `expected`."""

    station: Station
    supply: Supply
    times: Iterator[float]
    priority: float
    expected: Event | None = None


class System:
    """A queue with arrivals from outside."""

    def __init__(self, plan: Plan, loop: EventLoop) -> None:
        self.plan, self.loop = plan, loop
        self.priority = ARRIVAL if plan.ties == "departure" else FIRST
        self.stations = {
            name: station_for(queue)(queue, name, plan, loop)
            for name, queue in stations_of(plan.model).items()
        }
        self.supplies = {
            station: {kind.name: _supply(station, kind) for kind in station.queue._kinds}
            for station in self.stations.values()
        }
        self.arrivals, self.last = 0, plan.initial + (plan.customers or math.inf)
        self.pause_at: float = math.inf
        self.doors: list[Door] = []
        self.open_doors()
        if plan.initial:
            self.seat_initial(self.stations[""])
        if not plan.until and {"schedule", "breaks", "breakdowns", "rule"} & {*plan.model.features}:
            for station in self.stations.values():
                station.onward = station.onward or self.stop_if_drained

    def open_doors(self) -> None:
        """At a tie, classes and stations arrive in the order in which they are listed."""
        for station, supplies in self.supplies.items():
            for kind in (kind for kind in station.queue._kinds if kind.arrivals is not NONE):
                name = station.stream_name("arrivals", kind.name)
                times = draws.one_by_one(draws.instants(self.plan, kind.arrivals, name))
                priority = self.priority + 0.5 - 0.5 / (len(self.doors) + 1)
                self.add_door(Door(station, supplies[kind.name], times, priority))

    def seat_initial(self, station: Station) -> None:
        given = station.queue.patience
        patience = station.times(given, "initial patience") if given else None
        supply = Supply("", 0, iter(draws.initial_service(self.plan).tolist()), patience)
        self.add_door(Door(station, supply, iter([0.0] * self.plan.initial), PRESENT))

    def add_door(self, door: Door) -> None:
        self.doors.append(door)
        self.expect(door)

    def expect(self, door: Door) -> None:
        time = next(door.times, None)
        if time is None:
            door.expected = None
        else:
            door.expected = self.loop.at(time, self.come, door, priority=door.priority)

    def come(self, door: Door) -> None:
        self.arrivals += 1
        self.expect(door)
        if self.arrivals == self.last:
            self.close_doors()
        elif self.arrivals == self.pause_at:
            self.loop.stop()
        self.enter(door)

    def enter(self, door: Door) -> None:
        door.station.arrive(door.station.new_customer(door.supply))

    def close_doors(self) -> None:
        for door in self.doors:
            if door.expected:
                self.loop.cancel(door.expected)
        self.doors.clear()

    @property
    def in_system(self) -> int:
        return self.stations[""].in_system

    @property
    def drained(self) -> bool:
        return not (self.plan.until or self.in_system or any(d.expected for d in self.doors))

    def stop_if_drained(self, _: Any = None) -> None:
        """Shifts, breaks and breakdowns would go on for ever."""
        if self.drained:
            self.loop.stop()

    def blocks(self) -> Iterator[Block]:
        """Run, and now and then hand over those who have left, so that they need not be kept."""
        for size in draws.sizes(1024, 8192):
            self.pause_at = self.arrivals + size
            if not self.drained:
                self.loop.run(self.plan.until, limit=1e6 if self.plan.until else math.inf)
            final = self.arrivals != self.pause_at or self.arrivals == self.last or self.drained
            yield Block(self.records(final))
            if final:
                return

    def records(self, final: bool) -> Records:
        records = {}
        for name, station in self.stations.items():
            customers, station.finished = station.finished, []
            customers += station.inside() if final else []
            spells: dict[str, Any] = {
                kind: np.array(rows, dtype=PAUSE if kind == "pauses" else ABSENCE)
                for kind, rows in station.spells(final).items()
            }
            extra = {"waited": "waited"} if "pauses" in spells else {}
            extra |= {"trip": "trip.number"} if name else {}
            records[name] = Record(**self.columns(customers, extra), **spells)
        return records

    def columns(self, customers: Sequence[Any], extra: dict[str, str]) -> dict[str, Any]:
        """The customers' attributes as arrays. `extra` says where further columns come from."""

        def column(attribute: str, dtype: str) -> Any:
            return np.fromiter(map(attrgetter(attribute), customers), dtype, len(customers))

        columns = {name: column(name, dtype) for name, dtype in COLUMNS.items()}
        for name, attribute in extra.items():
            columns[name] = column(attribute, "f8" if name == "waited" else "i8")
        if len(kinds := self.plan.kinds) > 1:
            columns["kind"] = np.array([kinds[c.kind] for c in customers], dtype=np.int16)
        if self.plan.initial:
            columns["early"] = columns["number"] <= self.plan.initial
        return columns


def _supply(station: Station, kind: Kind) -> Supply:
    patience = station.times(kind.patience, "patience", kind.name) if kind.patience else None
    return Supply(
        kind.name, kind.priority, station.times(kind.service, "service", kind.name), patience
    )
