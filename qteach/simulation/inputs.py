"""Draw every customer's arrival and service time, before anything is simulated."""

import math
from dataclasses import dataclass

import numpy as np

from qteach import paper
from qteach.arguments import Floats
from qteach.models import Queue
from qteach.randomness import streams
from qteach.randomness.arrivals import VaryingPoisson
from qteach.randomness.distribution import Distribution
from qteach.randomness.trace import Trace
from qteach.simulation import memory

#: Memory at the peak of a run on the event loop, rounded up from benchmarks/memory.py.
PEAK_BYTES = 250

ENDLESS = (
    "The run has no way to stop. Pass customers=10_000 for a number of arrivals, "
    "or until=500 for a time."
)


@dataclass(frozen=True)
class Inputs:
    """All that a run depends on. `next_arrival` is the first one past `until`, or infinity."""

    model: Queue
    arrival: Floats
    service: Floats
    next_arrival: float
    until: float | None
    ties: str

    @property
    def can_tie(self) -> bool:
        """Whether a departure can fall on the very instant of another event."""
        return self.model.arrivals.discrete and self.model.service.discrete


def draw(
    model: Queue, customers: int | None, until: float | None, seed: streams.Fixed, ties: str
) -> Inputs:
    """Customer i gets the i-th draw of each input, whatever becomes of them."""
    if isinstance(model.arrivals, Trace):
        arrival = _replay("arrivals", model.arrivals.times, customers or len(model.arrivals))
    elif isinstance(model.arrivals, VaryingPoisson):
        arrival = _varying_times(model.arrivals, customers, until, seed)
    else:
        arrival = _arrival_times(model.arrivals, customers, until, seed)
    n = len(arrival) if until is None else int(np.searchsorted(arrival, until, side="right"))
    if isinstance(model.service, Trace):
        service = _replay("service", model.service.values, n)
    else:
        service = model.service._draw(streams.stream(seed, "service"), n)
    if n:
        _check_clock(float(arrival[n - 1]), service)
    next_arrival = float(arrival[n]) if n < len(arrival) else math.inf
    return Inputs(model, arrival[:n], service, next_arrival, until, ties)


def _replay(name: str, values: Floats, n: int) -> Floats:
    if n > len(values):
        raise ValueError(
            f"The {name} trace runs out: it has {len(values):,} values, and {n:,} customers need "
            f"one each. Pass customers={len(values)}, give a longer trace, or draw from its "
            "values at random with Empirical(values)."
        )
    return values[:n]


def _arrival_times(
    gaps: Distribution, customers: int | None, until: float | None, seed: streams.Fixed
) -> Floats:
    """`customers` arrival times, or enough to pass `until` if that takes fewer."""
    if customers is None and until is None:
        raise ValueError(ENDLESS)
    if customers is None and gaps.mean == 0:
        raise ValueError(
            f"The clock cannot advance to until={until:g}: every gap in arrivals={gaps!r} is 0. "
            "Give gaps above 0, or pass customers= for a crowd that arrives all at once."
        )
    most = customers or math.inf
    wanted = most if until is None else min(most, 1.02 * until * gaps.rate + 100)
    stream, drawn = streams.stream(seed, "arrivals"), np.empty(0)
    while True:
        memory.require("The run", wanted, PEAK_BYTES)
        drawn = np.append(drawn, gaps._draw(stream, int(wanted) - len(drawn)))
        with np.errstate(over="ignore"):
            times = paper.running_sum(drawn) if gaps.discrete else np.cumsum(drawn)
        if len(times) == most or (until is not None and times[-1] > until):
            return times
        wanted = min(most, 2 * wanted)


def _varying_times(
    process: VaryingPoisson, customers: int | None, until: float | None, seed: streams.Fixed
) -> Floats:
    """The first `customers` arrival times up to `until`, or up to the end of a table."""
    horizon = min(until or math.inf, process._end)
    if customers is None and horizon == math.inf:
        raise ValueError(ENDLESS)
    if customers is None:
        memory.require("The run", process.expected(0, horizon), PEAK_BYTES)
    elif horizon == math.inf:
        memory.require("The run", customers, PEAK_BYTES)
    blocks, count = [np.empty(0)], 0
    for block in process._blocks(seed, until):
        blocks.append(block)
        count += len(block)
        memory.require("The run", count, PEAK_BYTES)
        if customers and count >= customers:
            break
    if until is None and count < (customers or 1):
        raise ValueError(
            f"The table of rates runs out after {count:,} arrivals. Pass until= for a time, "
            "or give the table repeat=True and a rate above 0."
        )
    return np.concatenate(blocks)[:customers]


def _check_clock(last_arrival: float, service: Floats) -> None:
    with np.errstate(over="ignore"):
        work = float(service.sum())
    if not math.isfinite(last_arrival + work):
        raise ValueError(
            "The clock overflows: these times add up to more than a float can hold. "
            "Check the rates, or use a larger unit of time."
        )
    typical = work / len(service)
    if 0 < typical < 100 * math.ulp(last_arrival):
        raise ValueError(
            f"The clock cannot advance by a service time of {typical:.3g} once it has reached "
            f"{last_arrival:.3g}: a float has too few digits. Give arrivals and service in the "
            "same unit, and count recorded times from the first arrival."
        )
