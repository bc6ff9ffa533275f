"""The state of a run just after one of its events, and that event in words."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from qteach.display import rounded
from qteach.simulation.history import ARRIVAL, DEPARTURE, START
from qteach.simulation.record import REJECTED
from qteach.simulation.run import Run


def clock(time: float) -> str:
    return rounded(time, 4 if time < 100 else 7)


@dataclass(frozen=True)
class Moment:
    """Customers are numbered from 1. `future` has (time, event, customer), the next one first."""

    time: float
    event: int
    customer: int
    rejected: bool
    line: list[int]
    serving: dict[int, int]
    future: list[tuple[float, str, int]]
    sentence: str

    @classmethod
    def of(cls, run: Run, step: int) -> Self:
        history, record = run._history, run._record
        past = history.steps[: step + 1]
        time, event, who = float(past[-1]["time"]), int(past[-1]["event"]), past[-1]["customer"]
        arrived = int(np.count_nonzero(past["event"] == ARRIVAL))
        inside = record.outcome[:arrived] != REJECTED
        inside[past["customer"][past["event"] == DEPARTURE]] = False
        started = history.served_at[:arrived] <= step
        line = (np.flatnonzero(inside & ~started) + 1).tolist()
        served = np.flatnonzero(inside & started).tolist()

        future = [(float(history.due[i]), "departure", i + 1) for i in served]
        if np.isfinite(history.arrival[arrived]):
            future.append((float(history.arrival[arrived]), "arrival", arrived + 1))
        future.sort(key=lambda entry: (entry[0], entry[1] != run.ties))
        return cls(
            time=time,
            event=event,
            customer=int(who) + 1,
            rejected=event == ARRIVAL and not inside[who],
            line=line,
            serving={int(record.server[i]): i + 1 for i in served},
            future=future,
            sentence=_sentence(run, step, len(line)),
        )


def _sentence(run: Run, step: int, waiting: int) -> str:
    history, record, one = run._history, run._record, run.model.servers == 1
    time, event, who = (history.steps[step][name] for name in ("time", "event", "customer"))
    if event == START:
        due = history.arrival[0]
        return f"The system starts empty, and the first arrival is due at {clock(due)}."
    opening = f"At {clock(time)}{_tie(run, step)}, customer {who + 1}"
    server = "the server" if one else f"server {record.server[who]}"
    starts = np.flatnonzero(history.served_at == step)
    plan = f"will leave at {clock(history.due[starts[0]])}" if len(starts) else ""
    if event == DEPARTURE and len(starts):
        taken = f"customer {starts[0] + 1} from the line"
        return f"{opening} leaves, so {server} takes {taken}, who {plan}."
    if event == DEPARTURE:
        return f"{opening} leaves, and {server} goes idle because nobody is waiting."
    if record.outcome[who] == REJECTED:
        return f"{opening} arrives and is rejected, because the system is full."
    if len(starts):
        return f"{opening} arrives, starts at once because {server} is free, and {plan}."
    busy = "the server is busy" if one else "every server is busy"
    return f"{opening} arrives and takes place {waiting} in the line, because {busy}."


def _tie(run: Run, step: int) -> str:
    """A remark if this event went before one of the other kind at the same instant."""
    steps = run._history.steps
    now = steps[step : np.searchsorted(steps["time"], steps["time"][step], "right")]
    first, second = (DEPARTURE, ARRIVAL) if run.ties == "departure" else (ARRIVAL, DEPARTURE)
    tied = now["event"][0] == first and (now["event"] == second).any()
    return f" (a tie, and {run.ties}s go first)" if tied else ""
