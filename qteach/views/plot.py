"""`qt.plot`: the book's figures, and its style for figures of your own.

Each function returns a matplotlib figure, which shows itself as the last line of a cell.
"""

from qteach.views.paths import littles_law, sample_path
from qteach.views.states import distribution
from qteach.views.style import GREY, LOST, SERVICE, SIMULATION, THEORY, WAITING, figure, label
from qteach.views.timeline import timeline

__all__ = [
    "GREY",
    "LOST",
    "SERVICE",
    "SIMULATION",
    "THEORY",
    "WAITING",
    "distribution",
    "figure",
    "label",
    "littles_law",
    "sample_path",
    "timeline",
]
