"""An interval from one long run, by cutting it wherever the system starts afresh."""

import math

import numpy as np
from numpy.typing import ArrayLike

from qteach import arguments
from qteach.analysis.doubts import doubted
from qteach.analysis.intervals import Ratio, around
from qteach.arguments import Floats
from qteach.display import counted
from qteach.results import Interval

#: The fewest cycles to trust if they are much alike, and if a few large ones outweigh the rest.
FEWEST_EVEN, FEWEST_UNEVEN = 30, 200


def ratio_interval(
    rewards: ArrayLike, lengths: ArrayLike, *, confidence: float = 0.95, jackknife: bool = False
) -> Interval:
    """An interval for α = E[R] / E[C], from the reward R and length C of independent cycles.

    The estimate is Σ R / Σ C, with variance Var(R − αC) / (n E[C]²). It is biased by a term in
    1 / n, which `jackknife` removes. It warns if the cycles are too few.

    >>> lengths = np.random.default_rng(1).uniform(1, 2, size=1000)
    >>> 14 / 9 in ratio_interval(lengths**2, lengths)
    True
    """
    rewards, lengths = arguments.numbers("rewards", rewards), arguments.times("lengths", lengths)
    confidence = arguments.fraction("confidence", confidence)
    if len(rewards) != len(lengths):
        raise ValueError(
            f"There are {counted(len(rewards), 'reward')} and {counted(len(lengths), 'length')}. "
            "Give one of each for every cycle."
        )
    if (usable := np.count_nonzero(lengths)) < 2:
        raise ValueError(
            f"There is no spread to see in {counted(usable, 'cycle')} with a length above 0. "
            "Make the run longer: an interval needs two cycles, and hundreds to be trusted."
        )
    ratio = Ratio(rewards, lengths)
    interval = _jackknifed(ratio, confidence) if jackknife else ratio.interval(confidence)
    return doubted(interval, _doubt(ratio))


def _jackknifed(ratio: Ratio, confidence: float) -> Interval:
    """Student's interval on the pseudo-values n α − (n − 1) α₋ᵢ, where α₋ᵢ leaves out cycle i."""
    n, total = len(ratio), ratio.bottom.sum()
    # α − α₋ᵢ, written so that no two nearly equal numbers are subtracted.
    pull = ratio.residuals * total / (total - ratio.bottom)
    pseudo = ratio.mean + (n - 1) * pull
    return around(pseudo.mean(), pseudo.std(ddof=1) / math.sqrt(n), n, confidence)


def _worth(sizes: Floats) -> float:
    """How many equal cycles these are worth: n if all are alike, 1 if one dwarfs the rest."""
    shares = np.abs(sizes) / np.abs(sizes).sum()
    return float(1 / np.sum(shares**2))


def _doubt(ratio: Ratio) -> str | None:
    n = len(ratio)
    if n < FEWEST_EVEN:
        return f"{n} cycles are too few to trust this interval. Make the run much longer."
    if not ratio.varies:
        return (
            "Every cycle gives the same ratio, so the interval has no width. If something else "
            "can happen, it is too rare for this run: make the run longer."
        )
    worth = min(_worth(ratio.top), _worth(ratio.bottom))
    if worth < max(FEWEST_EVEN, min(FEWEST_UNEVEN, n / 3)):
        return (
            f"The run is too short to trust this interval: a few of its {n:,} cycles outweigh "
            f"the rest, so that they count for only about {worth:.0f}. Make the run at least "
            f"{max(2, math.ceil(FEWEST_UNEVEN / worth))} times as long."
        )
    return None
