"""`qt.plot`: the book's figures, and its style for figures of your own.

Each function returns a matplotlib figure, which shows itself as the last line of a cell.
"""

from qteach.views.coverage import coverage
from qteach.views.gantt import gantt
from qteach.views.lattice import lattice
from qteach.views.logs import arrival_rate, fit
from qteach.views.network import network
from qteach.views.paths import littles_law, sample_path
from qteach.views.states import distribution
from qteach.views.style import GREY, LOST, SERVICE, SIMULATION, THEORY, WAITING, figure, label
from qteach.views.timeline import timeline
from qteach.views.viewpoints import viewpoints
from qteach.views.warmup import welch

__all__ = [
    "GREY",
    "LOST",
    "SERVICE",
    "SIMULATION",
    "THEORY",
    "WAITING",
    "arrival_rate",
    "coverage",
    "distribution",
    "figure",
    "fit",
    "gantt",
    "label",
    "lattice",
    "littles_law",
    "network",
    "sample_path",
    "timeline",
    "viewpoints",
    "welch",
]
