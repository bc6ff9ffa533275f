"""Exponential servers of unequal speeds: how fast they work, on average, when n are busy."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from qteach.arguments import Floats
from qteach.models import Queue
from qteach.theory.assumptions import no_formula
from qteach.theory.chain import MarkovChain

MOST_STATES = 2048

#: For each different speed, slowest first, how many such servers are busy.
State = tuple[int, ...]


def busy_speed(model: Queue, births: Floats) -> Floats:
    """Entry n − 1 is the mean total speed at work with n inside, for n up to the servers' number.

    `births[n]` is the rate of joining with n inside. Once all servers are busy, the line comes
    and goes without changing who is free afterwards, so a chain without a line is enough.
    """
    assert model.speeds
    speeds, counts = zip(*sorted(Counter(model.speeds).items()), strict=True)
    if (size := math.prod(count + 1 for count in counts)) > MOST_STATES:
        raise no_formula(
            model, f"these speeds make a chain of {size:,} states, which is too large to solve"
        )

    def moves(busy: State) -> dict[State, float]:
        rates = {_changed(busy, i, -1): n * speeds[i] for i, n in enumerate(busy)}
        if sum(busy) < len(births):
            free = [count - n for count, n in zip(counts, busy, strict=True)]
            for i, share in _chosen(free, model.server_choice).items():
                rates[_changed(busy, i, +1)] = share * births[sum(busy)] * model.service.mean
        return rates

    shares = MarkovChain(moves, start=(0,) * len(speeds)).steady_state
    states, p = np.array(list(shares)), np.array(list(shares.values()))
    time, work = (np.bincount(states.sum(axis=1), each)[1:] for each in (p, p * (states @ speeds)))
    # Where a number inside is too rare to register, any speed will do.
    return np.divide(work, time, out=np.full(len(time), sum(model.speeds)), where=work > 0)


def _changed(busy: State, i: int, by: int) -> State:
    return (*busy[:i], busy[i] + by, *busy[i + 1 :])


def _chosen(free: Sequence[int], choice: str) -> dict[int, float]:
    """The chance that an arrival takes a server of each speed.

    Taking the longest idle gives the same steady state as taking one at random: in both, a set
    of k free servers has the weight k! times the product of their rates, over k arrival rates.
    """
    open_to = [i for i, count in enumerate(free) if count]
    if choice in ("random", "longest_idle"):
        return {i: free[i] / sum(free) for i in open_to}
    return {{"fastest": max(open_to), "slowest": min(open_to)}[choice]: 1.0}
