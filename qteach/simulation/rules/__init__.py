"""Each rule is a small subclass of `Station`. A queue's station inherits from those it needs."""

from functools import lru_cache

from qteach.models import Queue
from qteach.simulation.rules.absences import Breakdowns, Breaks, Shifts
from qteach.simulation.rules.interruptions import Preemption
from qteach.simulation.rules.losses import Balking, Capacity, Reneging
from qteach.simulation.rules.servers import LongestIdle, RandomServer, Speeds
from qteach.simulation.station import Station


def station_for(queue: Queue) -> type[Station]:
    """The class that runs this queue. A handler passes through the rules from the top down."""
    if queue.rule and not issubclass(queue.rule, Station):
        raise TypeError(
            f"rule={queue.rule.__name__} is no Station. "
            f"Begin it with: class {queue.rule.__name__}(qt.Station):"
        )
    needed = {
        queue.rule: queue.rule not in (None, Station),
        Capacity: queue.capacity,
        Balking: queue.balking,
        Preemption: queue.preemptive,
        Reneging: any(kind.patience for kind in queue._kinds),
        Breaks: queue.breaks,
        Shifts: queue.schedule,
        Breakdowns: queue.breakdowns,
        Speeds: queue.speeds,
        RandomServer: queue.server_choice == "random",
        LongestIdle: queue.server_choice == "longest_idle",
    }
    return _combined(*(rule for rule, is_needed in needed.items() if rule and is_needed))


@lru_cache
def _combined(*rules: type) -> type[Station]:
    return type("Station", (*rules, Station), {})
