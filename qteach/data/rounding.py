"""How finely times were recorded, and how to keep floating point from pretending otherwise."""

import math

import numpy as np

from qteach.arguments import Floats


def resolution(lengths: Floats) -> float:
    """The step in which these lengths of time seem to come, or 0 if they show none.

    >>> resolution(np.array([2.0, 0.0, 0.5, 3.5, 0.5]))
    0.5
    """
    distinct = np.unique(lengths)
    steps = np.diff(distinct)
    steps = steps[steps > 1e-9 * distinct[-1]] if len(steps) else steps
    if not len(steps):
        return 0.0
    # Seconds written as minutes, 0.0167 and 0.0166, differ by less than the true step.
    if (lengths == 0).sum() > max(1, len(lengths) / 100):
        return float(distinct[distinct > 1e-9 * distinct[-1]][0])
    return float(steps.min())


def last_digit(seconds: Floats) -> float:
    """The largest of a minute, a second, a tenth and so on, that all these are multiples of."""
    for tick in (60.0, 6.0, 1.0, 0.6, 0.1, 0.06, 0.01, 0.001):
        if np.abs(seconds / tick - np.rint(seconds / tick)).max(initial=0) < 1e-3:
            return tick
    return 0.0


def in_unit(seconds: Floats, per_unit: float, clock: Floats) -> Floats:
    """`seconds` in a unit, without the noise that subtracting readings of the `clock` leaves."""
    largest = max(np.abs(clock).max(), np.nanmax(np.abs(seconds), initial=0.0), 1e-9)
    if largest > 1e8:  # A calendar, which floats hold to the microsecond.
        seconds, largest = seconds.round(6), max(np.nanmax(np.abs(seconds), initial=0.0), 1e-9)
    places = 13 - math.ceil(math.log10(largest / per_unit))
    return np.maximum((seconds / per_unit).round(places), 0.0)
