"""M/M/c and M/M/c/K, from the balance equations λ p(n − 1) = min(n, c) μ p(n)."""

import math
from functools import partial

import numpy as np

from qteach.arguments import Floats
from qteach.errors import NoFormulaError
from qteach.models import Queue
from qteach.results import Measures

MOST_STATES = 10_000_000


def balance(servers: int, offered: float, top: int) -> Floats:
    """p(0), ..., p(top), where `offered` is λ / μ.

    The products run outwards from the likeliest state, so each factor is at most 1. The
    textbook's powers and factorials overflow at 171 servers.

    >>> balance(servers=2, offered=1.0, top=2).tolist()
    [0.4, 0.4, 0.2]
    """
    if top > MOST_STATES:
        raise NoFormulaError(
            f"This model has {top:,} states, and solve handles {MOST_STATES:,}. "
            "Use fewer servers or a smaller capacity; for no limit, leave capacity out."
        )
    ratio = offered / np.minimum(np.arange(1, top + 1), servers)
    peak = np.count_nonzero(ratio > 1)
    below = np.cumprod(1 / ratio[:peak][::-1])[::-1]
    weights = np.concatenate([below, [1.0], np.cumprod(ratio[peak:])])
    return weights / float(weights.sum())


def finite_room(model: Queue) -> Measures:
    """M/M/c/K, at any load."""
    assert model.capacity is not None
    c, top = model.servers, model.capacity
    if model.load == math.inf:
        raise NoFormulaError("The mean service time is infinite. Give service a finite mean.")
    if model.load < 1:
        top = min(top, c + _states_until(model.load, 1e-300))
    p = balance(c, model.load * c, top)
    n = np.arange(top + 1)
    admitted = model.arrivals.rate * float(p[: model.capacity].sum())
    busy, waiting = float(p @ np.minimum(n, c)), float(p @ np.maximum(n - c, 0))
    return Measures(
        utilization=busy / c,
        L=busy + waiting,
        Lq=waiting,
        W=waiting / admitted + model.service.mean,
        Wq=waiting / admitted,
        p_wait=float(p[c : model.capacity].sum()),
        p_reject=float(p[model.capacity :].sum()),
        throughput=admitted,
        _title=f"{model.kendall}, exact steady state",
        _distribution=p.copy,
        _left=(p[: model.capacity] / p[: model.capacity].sum()).copy,
    )


def unlimited_room(model: Queue) -> Measures:
    """M/M/c. From state c on, each state is ρ times as likely as the one before."""
    c, rho, rate = model.servers, model.load, model.arrivals.rate
    head = balance(c, rho * c, c)
    head /= head[:-1].sum() + head[-1] / (1 - rho)
    p_wait = float(head[-1]) / (1 - rho)
    waiting = p_wait * rho / (1 - rho)
    return Measures(
        utilization=rho,
        L=waiting + rho * c,
        Lq=waiting,
        W=waiting / rate + model.service.mean,
        Wq=waiting / rate,
        p_wait=p_wait,
        throughput=rate,
        _title=f"{model.kendall}, exact steady state",
        _distribution=partial(with_tail, head, rho),
    )


def with_tail(head: Floats, rho: float) -> Floats:
    """`head`, and then each state ρ times as likely as the one before."""
    length = min(_states_until(rho, 1e-16), MOST_STATES)
    return np.append(head, head[-1] * rho ** np.arange(1, length + 1))


def _states_until(rho: float, negligible: float) -> int:
    """How many factors of ρ it takes to get down to `negligible`."""
    return math.ceil(math.log(negligible) / math.log(rho)) if rho else 1
