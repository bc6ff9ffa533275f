"""One FIFO server with unlimited room, without events: the same run as `Station`, but faster.

Customer i leaves at D(i) = max(A(i), D(i − 1)) + S(i). That is Lindley's recursion, written for
departures instead of waits.
"""

import math
import operator
from collections.abc import Callable
from typing import Literal

import numpy as np

from qteach import paper
from qteach.arguments import Floats
from qteach.models import Queue
from qteach.simulation.inputs import Inputs
from qteach.simulation.record import SERVED, UNFINISHED, Record


def applies(model: Queue) -> bool:
    """Whether the recursion describes this model."""
    return model.servers == 1 and model.capacity is None


def run(inputs: Inputs) -> Record:
    """Everyone's departure first; then whatever lies beyond the end is blanked out."""
    arrival, service = inputs.arrival, inputs.service
    departure = (_on_paper if inputs.can_tie else _all_at_once)(arrival, service)
    start = _starts(arrival, departure)
    side: Literal["left", "right"] = "right" if inputs.ties == "departure" else "left"
    gone = np.searchsorted(departure, arrival, side=side)
    found = np.maximum(np.arange(len(arrival)) - gone, 0).astype(np.int32)
    end = math.inf if inputs.until is None else inputs.until
    started, left = start <= end, departure <= end
    start[~started], departure[~left] = np.nan, np.nan
    outcome = np.where(left, np.int8(SERVED), np.int8(UNFINISHED))
    return Record(arrival, start, departure, found, started.astype(np.int32), outcome)


def _starts(arrival: Floats, departure: Floats) -> Floats:
    return np.maximum(arrival, np.append(0.0, departure)[:-1])


def _one_by_one(arrival: Floats, service: Floats, add: Callable[[float, float], float]) -> Floats:
    departures, last = [], 0.0
    for arrives, needs in zip(arrival.tolist(), service.tolist(), strict=True):
        last = add(max(arrives, last), needs)
        departures.append(last)
    return np.array(departures)


def _all_at_once(arrival: Floats, service: Floats) -> Floats:
    """The recursion in array operations, equal to `_one_by_one` down to the last bit.

    A customer who arrives at A, after work C has come in, opens a busy period if A − C is the
    highest so far. Within a period, departures are a running sum of service times from A. One
    `cumsum` does all periods: adding a huge number and taking it away again resets it to zero.
    """
    idle = arrival - (np.cumsum(service) - service)
    opens = idle >= np.maximum.accumulate(idle)
    place = np.arange(len(arrival)) + 2 * np.cumsum(opens)
    first = place[opens]
    steps = np.empty(len(arrival) + 2 * len(first))
    steps[place] = service
    steps[first - 2], steps[first - 1] = 1e300, -1e300
    steps[first] += arrival[opens]
    departure = np.cumsum(steps)[place]
    if np.array_equal(departure, _starts(arrival, departure) + service):
        return departure
    # Rounding in `idle` misjudged a near tie.
    return _one_by_one(arrival, service, operator.add)


def _on_paper(arrival: Floats, service: Floats) -> Floats:
    latest = arrival.max(initial=0.0) + service.sum()
    scale = paper.ticks_per_unit(np.append(service, arrival), latest)
    if scale is None:
        return _one_by_one(arrival, service, paper.add)
    return _all_at_once(np.rint(arrival * scale), np.rint(service * scale)) / scale
