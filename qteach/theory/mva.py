"""Mean value analysis, for stations whose speed depends on how many customers they hold.

A part of a closed network is described by its `rates`: entry n − 1 is the round trips per unit
of time that it could sustain with n customers inside.
"""

from itertools import accumulate

import numpy as np

from qteach.arguments import Floats


def analyse(stations: list[Floats]) -> tuple[float, list[tuple[Floats, Floats]]]:
    """The throughput; and for each station, its distribution over time and as arrivals find it.

    The usual recursion gets the chance of an empty station as one minus the other chances, which
    ruins it for many servers. Setting each station against all the rest needs no subtraction.
    """
    size = len(stations[0])
    if len(stations) == 1:
        return float(stations[0][-1]), [(certain(size), certain(size - 1))]
    before = list(accumulate(stations[:-1], _merged))
    after = list(accumulate(stations[:0:-1], _merged))[::-1]
    rests = [after[0], *map(_merged, before[:-1], after[1:]), before[-1]]
    pairs = [_pair(station, rest) for station, rest in zip(stations, rests, strict=True)]
    return float(pairs[0][0][-1]), [(p, found) for _, p, found in pairs]


def certain(n: int) -> Floats:
    """The distribution of a number that is always n."""
    return np.append(np.zeros(n), 1.0)


def _merged(one: Floats, other: Floats) -> Floats:
    """Seen from outside, two parts act as one that works at their joint throughput."""
    return _pair(one, other)[0]


def _pair(one: Floats, other: Floats) -> tuple[Floats, Floats, Floats]:
    """Add the customers one by one. Each finds the network as it would be without them.

    Gives the throughput with 1, 2, ... customers, and the number at `one` with all of them and
    with one fewer. Chances are kept as logarithms, since a tiny one can matter later.
    """
    places = np.arange(1, len(one) + 1)
    stay, stay_other, log_rates = places / one, places / other, np.log(one)
    throughputs, logs = np.zeros(len(one)), np.zeros(1)
    for n in places:
        found = np.exp(logs)
        throughputs[n - 1] = n / (found @ stay[:n] + found[::-1] @ stay_other[:n])
        empty = logs[0] - np.log(other[n - 1])
        logs = np.append(empty, logs - log_rates[:n]) + np.log(throughputs[n - 1])
    return throughputs, np.exp(logs), found
