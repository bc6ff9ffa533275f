"""Confidence intervals."""

import math

from numpy.typing import ArrayLike

from qteach import arguments
from qteach.results import Interval


def t_interval(values: ArrayLike, *, confidence: float = 0.95) -> Interval:
    """Student's interval for the mean of independent `values`: mean ± t s / √n.

    The waits within one run are not independent. Give it one number from each of several runs.

    >>> t_interval([4.0, 5.0, 6.0])
    5.0 ± 2.5 (95% interval: 2.5 to 7.5)
    """
    from scipy.special import stdtrit

    values = arguments.numbers("values", values)
    confidence = arguments.fraction("confidence", confidence)
    n = len(values)
    if n < 2:
        raise ValueError("values holds one number, which shows no spread. Give at least two.")
    mean = float(values.mean())
    half = float(stdtrit(n - 1, (1 + confidence) / 2) * values.std(ddof=1)) / math.sqrt(n)
    return Interval(mean, mean - half, mean + half, confidence)
