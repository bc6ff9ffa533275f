"""The things that a station deals with: customers and servers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from qteach.simulation.loop import Event
from qteach.simulation.record import UNFINISHED

if TYPE_CHECKING:
    from qteach.simulation.routing import Trip

# At one instant, events happen in this order. With ties="arrival", arrivals go at FIRST instead.
CLOCK, PRESENT, FIRST, DEPARTURE, RETURN, RENEGE, ARRIVAL = range(-3, 4)


@dataclass(frozen=True, slots=True)
class Supply:
    """What a station knows of one class: its name and priority, and its customers' times."""

    name: str
    priority: float
    services: Iterator[float]
    patiences: Iterator[float] | None


class Customer:
    """Rules and keys may read `number`, `kind`, `priority`, `arrival`, `service`, `patience`."""

    patience = math.inf
    start = departure = math.nan
    server = 0
    outcome = UNFINISHED
    #: Time back in the line after interruptions, and when the present one began.
    paused = 0.0
    paused_at = math.nan
    timer: Event | None = None
    trip: Trip

    def __init__(self, number: int, supply: Supply, arrival: float, found: int) -> None:
        self.number = number
        self.kind = supply.name
        self.priority = supply.priority
        self.arrival = arrival
        self.found = found
        self.service = self.work = next(supply.services)
        if supply.patiences:
            self.patience = next(supply.patiences)

    @property
    def waited(self) -> float:
        """All the time spent in the line; NaN if they never joined it, or are in it still."""
        if self.paused_at >= 0:
            return math.nan
        return (self.start if self.start >= 0 else self.departure) - self.arrival + self.paused


class Server:
    """A rule may read `number`, `speed` and `customer`. The lowest `rank` is chosen first."""

    def __init__(self, number: int, speed: float, rank: int) -> None:
        self.number, self.speed, self.rank = number, speed, rank
        self.customer: Customer | None = None
        self.began = self.idle_since = 0.0
        self.ending: Event
        #: Why it should be away; and why it is, and since when, once it has no customer.
        self.reasons: set[int] = set()
        self.away: int | None = None
        self.since = 0.0
