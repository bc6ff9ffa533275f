"""What happened to each customer, as arrays. Both routes through a simulation end here."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qteach.arguments import Floats

OUTCOMES = ("served", "rejected", "unfinished")
SERVED, REJECTED, UNFINISHED = range(len(OUTCOMES))


@dataclass(frozen=True)
class Record:
    """One entry per arrival. A time that never came is NaN, and no server is server 0."""

    arrival: Floats
    start: Floats
    departure: Floats
    found: NDArray[np.int32]
    server: NDArray[np.int32]
    outcome: NDArray[np.int8]
