"""From a model to a run."""

from qteach import arguments
from qteach.models import Queue, as_model
from qteach.randomness import streams
from qteach.simulation import lindley
from qteach.simulation.inputs import draw
from qteach.simulation.run import Run
from qteach.simulation.station import Station


def simulate(
    model: Queue,
    *,
    customers: int | None = None,
    until: float | None = None,
    seed: streams.Seed = None,
    ties: str = "departure",
) -> Run:
    """Run the model once, starting empty at time 0.

    `customers=n` lets n arrive and runs until all have left. `until=T` stops at T, events at T
    included. With both, at most n arrive and the run ends at T. With neither, an arrival trace
    or a table of rates runs to its end and drains. At one instant departures go first, unless
    `ties="arrival"`.

    >>> from qteach import Trace
    >>> run = simulate(Queue(Trace.from_times([3, 8, 9]), Trace([4, 3, 4])))
    >>> run.customers["departure"].tolist()
    [7.0, 11.0, 15.0]
    """
    model = as_model(model)
    customers = None if customers is None else arguments.whole("customers", customers)
    until = None if until is None else arguments.positive("until", until)
    ties = arguments.one_of("ties", ties, ("departure", "arrival"))
    seed = streams.resolve(seed)
    inputs = draw(model, customers, until, seed, ties)
    record = lindley.run(inputs) if lindley.applies(model) else Station(inputs).run()
    return Run(seed, inputs, record)
