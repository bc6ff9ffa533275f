"""Who was where, and when: a lane for arrivals, each waiting place, each server and departures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qteach.arguments import Floats
from qteach.simulation.record import REJECTED
from qteach.simulation.run import Run, as_run
from qteach.views import style
from qteach.views.window import Between, refuse_crowd, window

#: A customer's number, and when they took and left a place.
Stay = tuple[int, float, float]


def timeline(run: Run, *, between: Between = None, unit: str = "") -> Figure:
    """Each customer's way through the queue. Of a long run it shows the first 25 arrivals."""
    first, last = window(as_run(run), between, most=25)
    record = run._record
    rejected = record.outcome == REJECTED
    leaves = np.where(rejected, record.arrival, np.fmin(record.departure, run.end))
    shown = np.flatnonzero((record.arrival <= last) & (leaves >= first))
    refuse_crowd(len(shown), 200)
    admitted, start = shown[~rejected[shown]], np.fmin(record.start, run.end)

    waits = [(i + 1, record.arrival[i], start[i]) for i in admitted if start[i] > record.arrival[i]]
    places = _seated(waits)
    servers = [
        [(i + 1, start[i], leaves[i]) for i in admitted if record.server[i] == server]
        for server in range(1, record.server[shown].max(initial=1) + 1)
    ]
    turned_away = shown[rejected[shown]]
    lanes = [
        "arrivals",
        *(["rejected"] if run.model.capacity else []),
        *_names("buffer", len(places)),
        *_names("server", len(servers)),
        "departures",
    ]
    title = "Who is where" if last == run.end else f"Who is where, up to time {last:.4g}"
    ax = style.panel(None, title, style.time_label(unit), "", min(1.1 + 0.42 * len(lanes), 12))
    margin = (last - first) * 0.02
    ax.set(xlim=(first, last + margin), ylim=(len(lanes) - 0.5, -0.8))
    ax.set_yticks(range(len(lanes)), lanes)
    ax.grid(axis="x", color="#e4e4e4")
    ax.set_axisbelow(True)

    _instants(ax, 0, shown, record.arrival, "v", "black")
    _instants(ax, 1, turned_away, record.arrival, "X", style.LOST)
    _instants(ax, len(lanes) - 1, admitted, record.departure, "v", style.GREY)
    colours = [style.WAITING] * len(places) + [style.SERVICE] * len(servers)
    for lane, stays in enumerate([*places, *servers]):
        _bars(ax, len(lanes) - 1 - len(colours) + lane, stays, colours[lane])
    return style.whole_figure(ax)


def _names(kind: str, count: int) -> list[str]:
    return [kind] if count == 1 else [f"{kind} {i + 1}" for i in range(count)]


def _seated(waits: list[Stay]) -> list[list[Stay]]:
    """Give each wait the first waiting place that is free."""
    places: list[list[Stay]] = [[]]
    for wait in waits:
        free = next((p for p in places if not p or p[-1][2] <= wait[1]), None)
        if free is None:
            places.append([wait])
        else:
            free.append(wait)
    return places


def _instants(ax: Axes, lane: int, who: np.ndarray, times: Floats, marker: str, color: str) -> None:
    """Markers with customers' numbers. A number that would overlap the one before is left out."""
    left, right = ax.get_xlim()
    who = who[(left <= times[who]) & (times[who] <= right)]
    ax.plot(times[who], np.full(len(who), lane + 0.15), marker, color=color, ms=7, clip_on=False)
    written = -np.inf
    for i in sorted(who, key=lambda i: times[i]):
        if times[i] - written >= (right - left) * 0.012 * len(str(i + 1)):
            ax.text(times[i], lane - 0.05, str(i + 1), ha="center", va="bottom", fontsize=9)
            written = times[i]


def _bars(ax: Axes, lane: int, stays: list[Stay], color: str) -> None:
    left, right = ax.get_xlim()
    spans = [(since, till - since) for _, since, till in stays]
    ax.broken_barh(spans, (lane - 0.32, 0.64), facecolor=color, edgecolor="white", alpha=0.8)
    for number, since, till in stays:
        since, till = max(since, left), min(till, right)
        if till - since >= (right - left) * 0.013 * len(str(number)):
            ax.text((since + till) / 2, lane, str(number), ha="center", va="center", fontsize=9)
