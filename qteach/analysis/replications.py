"""Independent runs of one model."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from qteach import arguments
from qteach.analysis.intervals import t_interval
from qteach.analysis.progress import progress
from qteach.arguments import Floats
from qteach.display import ShownAsTable, Table
from qteach.models import Queue, as_model, overload
from qteach.randomness import streams
from qteach.randomness.trace import Trace
from qteach.results import MEANINGS, Interval
from qteach.simulation.simulate import simulate


@dataclass(frozen=True, eq=False, repr=False)
class Replications(ShownAsTable):
    """What `replicate` returns. `simulate` with `seed=seeds[i]` repeats run i."""

    model: Queue
    seed: streams.Fixed
    seeds: tuple[streams.Fixed, ...]
    customers: int
    _measured: tuple[dict[str, float], ...]

    def values(self, measure: str) -> Floats:
        """The measure in each of the runs."""
        name = arguments.one_of("measure", measure, MEANINGS)
        return np.array([measured[name] for measured in self._measured])

    def interval(self, measure: str, *, confidence: float = 0.95) -> Interval:
        """A t interval for the measure's mean over runs of this length and warm-up."""
        values = self.values(measure)
        if missing := int(np.isnan(values).sum()):
            raise ValueError(
                f"{missing} of the {len(values)} runs had no customer to measure {measure} on. "
                "Make the runs longer or the warm-up shorter."
            )
        return replace(t_interval(values, confidence=confidence), customers=self.customers)

    def __len__(self) -> int:
        return len(self.seeds)

    def _table(self) -> Table:
        shown = [name for name in MEANINGS if self.values(name).any()]
        rows = [
            [
                name,
                *(
                    ["–"] * 4
                    if np.isnan(self.values(name)).any()
                    else self.interval(name)._digits()
                ),
            ]
            for name in shown
        ]
        title = (
            f"{self.model.kendall}: 95% intervals from {len(self):,} runs, "
            f"{self.customers:,} customers in all"
        )
        notes = list(filter(None, [overload(self.model)]))
        return Table(title, ("measure", "estimate", "±", "low", "high"), rows, "<>>>>", notes)


def replicate(
    model: Queue,
    *,
    replications: int = 20,
    customers: int | None = None,
    until: float | None = None,
    warmup: float = 0,
    seed: streams.Seed = None,
    ties: str = "departure",
) -> Replications:
    """Run the model several times, independently, and measure each run from `warmup` on.

    The intervals allow for chance. They do not allow for a warm-up that is too short.

    >>> from qteach import Exponential
    >>> desk = Queue(Exponential(rate=1), Exponential(rate=2))
    >>> 1.0 in replicate(desk, until=5000, warmup=50, seed=1).interval("L")
    True
    """
    model = as_model(model)
    replications = arguments.whole("replications", replications, least=2)
    inputs = (model.arrivals, model.service)
    if all(isinstance(source, Trace) or source.variance == 0 for source in inputs):
        raise ValueError(
            "Nothing in this model is random, so every run would be the same. "
            "Use simulate(model, ...) once."
        )
    seed = streams.resolve(seed)
    seeds = streams.replication_seeds(seed, replications)
    measured, simulated = [], 0
    with warnings.catch_warnings():
        # A run with nobody to measure is reported once, by `interval`, and not run by run.
        warnings.filterwarnings("ignore", "No customer both arrived and left")
        for each in progress(seeds, "run"):
            run = simulate(model, customers=customers, until=until, seed=each, ties=ties)
            measured.append(run.measures(warmup).as_dict())
            simulated += len(run)
    return Replications(model, seed, tuple(seeds), simulated, tuple(measured))
