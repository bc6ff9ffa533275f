"""The two tables of a run: a row per customer, and a row per event."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from qteach import paper
from qteach.arguments import Floats
from qteach.simulation.history import ARRIVAL, DEPARTURE, EVENTS, History
from qteach.simulation.record import OUTCOMES, Record

if TYPE_CHECKING:
    import pandas as pd


def by_customer(record: Record, service: Floats) -> pd.DataFrame:
    import pandas as pd

    columns = {
        "arrival": record.arrival,
        "service": service,
        "start": record.start,
        "departure": record.departure,
        "wait": paper.difference(record.start, record.arrival),
        "response": paper.difference(record.departure, record.arrival),
        "found": record.found.astype(np.int64),
        "server": pd.arrays.IntegerArray(record.server.astype(np.int64), record.server == 0),
        "outcome": np.array(OUTCOMES, dtype=object)[record.outcome],
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(service) + 1, name="customer"))


def by_event(history: History) -> pd.DataFrame:
    import pandas as pd

    steps = history.steps
    time, customer, in_system = steps["time"], steps["customer"], steps["in_system"]
    arrives, departs = steps["event"] == ARRIVAL, steps["event"] == DEPARTURE
    arrivals = np.cumsum(arrives)
    before = np.append(0, in_system[:-1])
    elapsed = paper.difference(time, np.append(0.0, time[:-1]))
    response = paper.difference(time, np.where(departs, history.arrival[customer], time))
    columns = {
        "time": time,
        "event": np.array(EVENTS, dtype=object)[steps["event"]],
        "customer": pd.arrays.IntegerArray(customer + 1, customer < 0),
        "next_arrival": history.arrival[arrivals],
        "next_departure": steps["next_departure"],
        "in_system": in_system,
        "arrivals": arrivals,
        "departures": np.cumsum(departs),
        "rejected": np.cumsum(arrives & (in_system == before)),
        "area": _total(elapsed, times=before),
        "total_response": _total(response, times=departs),
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(len(steps), name="step"))


def _total(durations: Floats, times: np.ndarray) -> Floats:
    """The running sum of each duration so many `times`, as on paper if they are short decimals."""
    scale = paper.ticks_per_unit(durations, durations @ times)
    if scale is None:
        return np.cumsum(durations * times)
    return np.cumsum(np.rint(durations * scale) * times) / scale
