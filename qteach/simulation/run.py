"""One finished simulation, and the ways to look at it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from qteach.arguments import Floats, Ints
from qteach.display import ShownAsTable, Table, rounded
from qteach.models import Queue
from qteach.randomness import streams
from qteach.results import Measures
from qteach.simulation import measuring, tables
from qteach.simulation.history import History
from qteach.simulation.inputs import Inputs
from qteach.simulation.record import OUTCOMES, Record

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Run(ShownAsTable):
    """What `simulate` returns. It never changes, and passing `seed` again repeats it."""

    seed: streams.Fixed
    _inputs: Inputs
    _record: Record

    @property
    def model(self) -> Queue:
        """The model that was run."""
        return self._inputs.model

    @property
    def ties(self) -> str:
        """Which kind of event went first at a tie: "departure" or "arrival"."""
        return self._inputs.ties

    @cached_property
    def end(self) -> float:
        """When the run stopped: `until`, or else the last departure."""
        return self._inputs.until or float(np.nanmax(self._record.departure))

    @property
    def customers(self) -> pd.DataFrame:
        """One row per arrival, numbered from 1. The table is a copy, yours to change."""
        return self._customers.copy()

    @property
    def events(self) -> pd.DataFrame:
        """The state at time 0 and after each event. The table is a copy, yours to change."""
        return self._events.copy()

    def measures(self, warmup: float = 0) -> Measures:
        """The measures from time `warmup` to the end."""
        return measuring.measure(self.model, self._record, warmup, self.end)

    def sample_path(self) -> tuple[Floats, Ints]:
        """Times from 0 to the end, and the number in the system from each of them on."""
        return measuring.sample_path(self._record, self.end)

    @cached_property
    def _customers(self) -> pd.DataFrame:
        return tables.by_customer(self._record, self._inputs.service)

    @cached_property
    def _history(self) -> History:
        return History.of(self._inputs)

    @cached_property
    def _events(self) -> pd.DataFrame:
        return tables.by_event(self._history)

    def __len__(self) -> int:
        """The number of arrivals."""
        return len(self._record.arrival)

    def _table(self) -> Table:
        counts = np.bincount(self._record.outcome, minlength=len(OUTCOMES))
        return Table(
            f"A run of {self.model.kendall}, from time 0 to {rounded(self.end, 6)}",
            ("arrivals", *OUTCOMES),
            [[f"{count:,}" for count in (len(self), *counts)]],
            ">" * (1 + len(OUTCOMES)),
            ["Look inside with .measures(), .customers and .events."],
        )


def as_run(run: Any) -> Run:
    """`run`, which must be one."""
    if not isinstance(run, Run):
        raise TypeError(
            f"run is a {type(run).__name__}, not a Run. Pass what simulate(model, ...) returns."
        )
    return run
