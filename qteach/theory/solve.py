"""Choose the formula whose assumptions a model meets."""

from qteach.errors import NoFormulaError, UnstableError
from qteach.models import Model, Queue, as_model, has_trace, overload
from qteach.randomness.arrivals import VaryingPoisson
from qteach.results import Measures
from qteach.theory.birth_death import finite_room, unlimited_room
from qteach.theory.gm1 import geometric
from qteach.theory.mg1 import pollaczek_khinchine


def solve(model: Model) -> Measures:
    """The exact steady-state measures of M/M/c, M/M/c/K, M/G/1, M/G/c/c or G/M/1.

    Raises `UnstableError` if there is no steady state, and `NoFormulaError` for other models.

    >>> from qteach import Exponential
    >>> round(solve(Queue(Exponential(rate=5), Exponential(rate=6))).Wq, 4)
    0.8333
    """
    model = as_model(model)
    if not isinstance(model, Queue) or model.features:
        raise NoFormulaError(f"qteach has no formula with {model.features[0]}. Use simulate.")
    if has_trace(model):
        raise NoFormulaError(
            "There is no formula for a Trace, which is one particular history. "
            "Replay it with simulate(model), or describe its times by a distribution."
        )
    if isinstance(model.arrivals, VaryingPoisson):
        raise _no_formula(model, "an arrival rate that varies with time allows no steady state")
    if reason := overload(model):
        raise UnstableError(
            f"{reason} Bring ρ below 1 with fewer arrivals, faster service or more servers; "
            "set a capacity; or watch it grow with simulate(model, until=...)."
        )
    if model.arrivals.letter != "M":
        if model.service.letter == "M" and model.servers == 1 and model.capacity is None:
            return geometric(model)
        raise _no_formula(
            model,
            "arrivals that are not Poisson (exponential gaps) need one server, exponential "
            "service and no capacity",
        )
    if model.service.letter == "M":
        return unlimited_room(model) if model.capacity is None else finite_room(model)
    if model.capacity == model.servers:
        # With no waiting room, only the mean of the service time matters.
        return finite_room(model)
    if model.servers == 1 and model.capacity is None:
        return pollaczek_khinchine(model)
    raise _no_formula(
        model,
        "service that is not exponential needs one server and no capacity, or no waiting room",
    )


def _no_formula(model: Queue, why: str) -> NoFormulaError:
    return NoFormulaError(
        f"qteach has no exact formula for {model.kendall}: {why}. "
        "Use simulate(model, customers=...) for one run, or replicate(...) for an interval."
    )
