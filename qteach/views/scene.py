"""One moment as a picture: the door, the line and the servers."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch

from qteach.models import Queue
from qteach.simulation.history import DEPARTURE
from qteach.views import style
from qteach.views.moment import Moment, clock

PLACES, SERVERS = 9, 6
SERVER_X = 1.5


def scene(model: Queue, moment: Moment) -> Figure:
    """Draw up to `PLACES` of the line and `SERVERS` of the servers, and count the rest."""
    servers = min(model.servers, SERVERS)
    half = max(servers * 0.55, 0.9) + 0.55
    picture = style.Picture(figsize=(7.5, half), facecolor="white")
    ax = picture.add_axes((0, 0, 1, 1), xlim=(-10.6, 4.4), ylim=(-half, half))
    ax.set_axis_off()
    ax.text(-10.4, half - 0.15, f"time {clock(moment.time)}", va="top", size=12, weight="bold")

    room = PLACES if model.capacity is None else min(model.capacity - model.servers, PLACES)
    for place in range(room):
        ax.add_patch(Circle((-place, 0), 0.42, fill=False, color="#bbbbbb", ls="--"))
    for place, customer in enumerate(moment.line[:PLACES]):
        _person(ax, -place, 0, customer, style.WAITING, customer == moment.customer)
    unseen = f", {len(moment.line) - PLACES:,} more behind" if len(moment.line) > PLACES else ""
    _caption(ax, -(room - 1) / 2 if room else -0.8, -0.6, f"line{unseen}" if room else "no line")

    for server in range(1, servers + 1):
        y = 1.1 * ((servers + 1) / 2 - server)
        desk = FancyBboxPatch((SERVER_X - 0.42, y - 0.42), 0.84, 0.84, "round,pad=0.08")
        desk.set(facecolor="#f2f2f2", edgecolor=style.GREY)
        ax.add_patch(desk)
        if at_desk := moment.serving.get(server):
            _person(ax, SERVER_X, y, at_desk, style.SERVICE, at_desk == moment.customer)
    name = "server" if model.servers == 1 else f"servers 1 to {servers} of {model.servers:,}"
    _caption(
        ax, SERVER_X, -0.55 * servers - 0.05, "servers" if 1 < model.servers <= SERVERS else name
    )

    if moment.event == DEPARTURE:
        _person(ax, 3.4, 0, moment.customer, "#dddddd", True)
        _caption(ax, 3.4, -0.6, "leaves")
    if moment.rejected:
        _person(ax, -room - 0.9, 0, moment.customer, style.LOST, True)
        _caption(ax, -room - 0.9, -0.6, "rejected")
    return picture


def _person(ax: Axes, x: float, y: float, number: int, color: str, marked: bool) -> None:
    edge = "black" if marked else "none"
    ax.add_patch(Circle((x, y), 0.42, facecolor=(color, 0.8), edgecolor=edge, lw=2, zorder=2))
    ax.text(x, y, str(number), ha="center", va="center", size=11 if number < 1000 else 6.5)


def _caption(ax: Axes, x: float, y: float, text: str) -> None:
    ax.text(x, y, text, ha="center", va="top", color=style.GREY, size=9.5)
