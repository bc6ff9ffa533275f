"""Units of time, as arguments, headers and cells spell them."""

import re
from typing import Any

from qteach import arguments

SECONDS = {"milliseconds": 0.001, "seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0}
SHORT = {
    "milliseconds": "ms msec millis millisecond",
    "seconds": "s sec secs second sek sekunden secondes segundos",
    "minutes": "m min mins minute minuten minutos",
    "hours": "h hr hrs hour",
    "days": "d day",
}
SPELLINGS = {word: unit for unit, words in SHORT.items() for word in (unit, *words.split())}

_PART = rf"(\d+(?:[.,]\d+)?) ?({'|'.join(sorted(SPELLINGS, key=len, reverse=True))})\.?"
SPAN = re.compile(rf"(?:{_PART},? ?)+")


def as_unit(unit: Any) -> str:
    """The full name of `unit`, which may be given as "min", "s" and the like."""
    return arguments.one_of("unit", SPELLINGS.get(str(unit).lower(), unit), SECONDS)


def seconds_in(span: str) -> float:
    """A duration that carries its units.

    >>> seconds_in("1 min 30 s"), seconds_in("2,5h")
    (90.0, 9000.0)
    """
    parts = re.findall(_PART, span)
    return sum(float(n.replace(",", ".")) * SECONDS[SPELLINGS[unit]] for n, unit in parts)
