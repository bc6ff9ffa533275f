"""Averages over time and over customers, straight from the record of a run."""

import math
import warnings
from functools import partial

import numpy as np

from qteach import arguments
from qteach.arguments import Floats, Ints
from qteach.display import counted, rounded
from qteach.models import Queue, overload
from qteach.results import Measures
from qteach.simulation.record import REJECTED, Record


def measure(model: Queue, record: Record, warmup: float, end: float) -> Measures:
    """Time averages over [warmup, end], and averages over those who arrive from `warmup` on."""
    warmup = _as_warmup(warmup, end)
    joined = record.outcome != REJECTED
    arrival, start, departure = (
        record.arrival[joined],
        record.start[joined],
        record.departure[joined],
    )

    def mean_number_between(since: Floats, till: Floats) -> float:
        """Each customer adds the part of [since, till] that is in the window. NaN means `end`."""
        overlap = np.fmin(till, end) - np.maximum(np.fmin(since, end), warmup)
        return float(np.maximum(overlap, 0).sum()) / (end - warmup)

    waiting, busy = mean_number_between(arrival, start), mean_number_between(start, departure)
    late = slice(np.searchsorted(arrival, warmup), None)
    waits, stays = start[late] - arrival[late], departure[late] - arrival[late]
    arrivals = int(np.count_nonzero(record.arrival >= warmup))
    open_waits, open_stays = int(np.isnan(waits).sum()), int(np.isnan(stays).sum())
    notes = [overload(model), _left_out(open_waits, open_stays)]
    if len(stays) == open_stays:
        notes.append(_warn_of_nan(warmup, end))
    return Measures(
        utilization=min(busy / model.servers, 1.0),
        L=waiting + busy,
        Lq=waiting,
        W=_share(np.nansum(stays), len(stays) - open_stays),
        Wq=_share(np.nansum(waits), len(waits) - open_waits),
        p_wait=_share(np.count_nonzero(waits != 0), arrivals),
        p_reject=_share(arrivals - len(stays), arrivals),
        throughput=int(np.count_nonzero(departure >= warmup)) / (end - warmup),
        customers=arrivals,
        open_waits=open_waits,
        open_stays=open_stays,
        notes=tuple(filter(None, notes)),
        _title=(
            f"{model.kendall}, one run: {counted(arrivals, 'arrival')} "
            f"from time {rounded(warmup, 6)} to {rounded(end, 6)}"
        ),
        _distribution=partial(_time_shares, record, warmup, end),
        _seen=partial(_seen_by_arrivals, record, warmup),
        _left=partial(_left_by_departures, record, warmup),
    )


def sample_path(record: Record, end: float) -> tuple[Floats, Ints]:
    """Time 0, each instant at which someone joins or leaves, and `end`; and the number inside."""
    joins = record.arrival[record.outcome != REJECTED]
    leaves = np.sort(record.departure[~np.isnan(record.departure)])
    times = np.unique(np.concatenate([[0.0, end], joins, leaves]))
    inside = np.searchsorted(joins, times, "right") - np.searchsorted(leaves, times, "right")
    return times, inside.astype(np.int64)


def _time_shares(record: Record, warmup: float, end: float) -> Floats:
    times, inside = sample_path(record, end)
    time_with = np.bincount(inside[:-1], weights=np.diff(np.maximum(times, warmup)))
    return np.trim_zeros(time_with.astype(float), "b") / (end - warmup)


def _seen_by_arrivals(record: Record, warmup: float) -> Floats:
    found = record.found[record.arrival >= warmup]
    return np.bincount(found) / len(found)


def _left_by_departures(record: Record, warmup: float) -> Floats:
    """What each customer found tells how many had gone by then, which also settles every tie."""
    found = record.found[record.outcome != REJECTED]
    gone_before = np.arange(len(found)) - found
    leaves = np.sort(record.departure[~np.isnan(record.departure)])
    gone = np.flatnonzero(leaves >= warmup) + 1
    return np.bincount(np.searchsorted(gone_before, gone) - gone) / len(gone)


def _share(total: float | np.number, among: int) -> float:
    return float(total) / among if among else math.nan


def _as_warmup(warmup: float, end: float) -> float:
    warmup = arguments.non_negative("warmup", warmup)
    if end == 0:
        raise ValueError(
            "The clock never advanced, so there is nothing to average over. "
            "Give gaps or service times above 0."
        )
    if warmup >= end:
        raise ValueError(
            f"warmup={warmup:g} is at or past the end of the run, at time {end:g}. Warm-up is a "
            "time, not a number of customers: give a smaller one, or make the run longer."
        )
    return warmup


def _left_out(open_waits: int, open_stays: int) -> str | None:
    if not open_stays:
        return None
    return (
        f"Still open at the end, and left out: {counted(open_stays, 'stay')} from W, "
        f"{counted(open_waits, 'wait')} from Wq."
    )


def _warn_of_nan(warmup: float, end: float) -> str:
    message = (
        f"No customer both arrived and left between {warmup:g} and {end:g}, so averages over "
        "customers may be NaN. Make the run longer or the warm-up shorter."
    )
    warnings.warn(message, stacklevel=4)
    return message
