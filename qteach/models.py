"""Descriptions of queues. A model holds no state and does nothing; it is solved or simulated."""

import math
import reprlib
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import Any, Self

from qteach import arguments
from qteach.display import rounded
from qteach.randomness.arrivals import VaryingPoisson
from qteach.randomness.distribution import Distribution
from qteach.randomness.from_scipy import FromScipy, is_scipy
from qteach.randomness.trace import Trace


@dataclass(frozen=True)
class Queue:
    """Identical servers with one line in front of them, first come, first served.

    `arrivals` gives the gaps between arrivals and `service` the service times, in one unit of
    time. `capacity` counts those in service too, and an arrival that finds it used up is rejected.

    >>> from qteach import Deterministic, Exponential
    >>> shop = Queue(Exponential(rate=3), Deterministic(0.5), servers=2, capacity=5)
    >>> shop.kendall, shop.load
    ('M/D/2/5', 0.75)
    """

    arrivals: Distribution | Trace | VaryingPoisson
    service: Distribution | Trace
    _: KW_ONLY
    servers: int = 1
    capacity: int | None = None

    def __post_init__(self) -> None:
        servers = arguments.whole("servers", self.servers)
        vars(self).update(
            arrivals=_as_input("arrivals", self.arrivals),
            service=_as_input("service", self.service),
            servers=servers,
            capacity=_as_capacity(self.capacity, servers),
        )

    @property
    def kendall(self) -> str:
        """The model in Kendall's notation, such as "M/M/1"."""
        limit = "" if self.capacity is None else f"/{self.capacity}"
        return f"{self.arrivals.letter}/{self.service.letter}/{self.servers}{limit}"

    @property
    def load(self) -> float:
        """ρ = λ / (c μ): the work offered to each server per unit of time."""
        if self.service.mean in (0, math.inf):
            return self.service.mean
        return self.arrivals.rate / self.service.rate / self.servers

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed, such as `desk.replace(servers=2)`."""
        return replace(self, **changes)


def has_trace(model: Queue) -> bool:
    """Whether an input is a record, which ends, so that the model has no long run."""
    return isinstance(model.arrivals, Trace) or isinstance(model.service, Trace)


def overload(model: Queue) -> str | None:
    """Why the model has no steady state, or None if nothing stands in the way of one."""
    if model.capacity is not None or has_trace(model):
        return None
    if isinstance(model.arrivals, VaryingPoisson) and model.arrivals.period is None:
        return None  # With no cycle there is no long run to judge. With one, its average decides.
    # A load of 1 is too much, unless everything runs like clockwork. 0.3 / (3 × 0.1) counts as 1.
    clockwork = model.arrivals.variance == model.service.variance == 0
    if model.load < (1 + 1e-12 if clockwork else 1 - 1e-12):
        return None
    return f"At ρ = {rounded(model.load)} the line grows without limit: there is no steady state."


def as_model(model: Any) -> Queue:
    """`model`, which must be one."""
    if not isinstance(model, Queue):
        raise TypeError(
            f"model is a {type(model).__name__}, not a Queue. Describe the queue first, as in "
            "Queue(arrivals=Exponential(rate=5), service=Exponential(rate=6))."
        )
    return model


def _as_input(name: str, given: Any) -> Distribution | Trace | VaryingPoisson:
    if isinstance(given, VaryingPoisson):
        if name != "arrivals":
            raise TypeError(
                f"{name} cannot be a VaryingPoisson, which describes arrivals. "
                "Give a distribution, such as Exponential(mean=5)."
            )
        return given
    source = FromScipy(given) if is_scipy(given) else given
    if isinstance(source, Distribution) and source.quantile(0) < 0:
        raise ValueError(
            f"{name}={source!r} can be negative, and a time cannot. Use a distribution that "
            "starts at 0 or above, such as TruncatedNormal, Gamma or Lognormal."
        )
    if isinstance(source, Distribution | Trace):
        return source
    if isinstance(given, Real):
        advice = (
            f"Write Exponential(rate={given}) or Exponential(mean={given}) for random times, "
            f"or Deterministic({given}) for a constant."
        )
    elif callable(given):
        advice = "Give it its parameters, as in Exponential(rate=5) or scipy.stats.gamma(2)."
    else:
        advice = "Wrap recorded durations in Trace(...), and instants in Trace.from_times(...)."
    raise TypeError(f"{name}={reprlib.repr(given)} is not a distribution or a trace. {advice}")


def _as_capacity(capacity: Any, servers: int) -> int | None:
    if capacity is None or capacity == math.inf:
        return None
    if arguments.finite("capacity", capacity, "a whole number, or None for no limit") < servers:
        raise ValueError(
            f"capacity={capacity} is below servers={servers}. Capacity counts those in service "
            f"too: give {servers} plus the number of waiting places."
        )
    return arguments.whole("capacity", capacity, least=servers)
