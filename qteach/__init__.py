"""The package behind the book: describe a queue once, then solve it, simulate it or watch it.

>>> import qteach as qt
>>> desk = qt.Queue(arrivals=qt.Exponential(rate=5), service=qt.Exponential(rate=6))
>>> round(qt.solve(desk).L, 4)
5.0

The names in `__all__` are the public interface. The modules behind them may be rearranged.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qteach.analysis.comparison import Comparison, compare
from qteach.analysis.intervals import t_interval
from qteach.analysis.replications import Replications, replicate
from qteach.errors import NoFormulaError, UnstableError
from qteach.models import Queue
from qteach.randomness.continuous import (
    Erlang,
    Exponential,
    Gamma,
    Hyperexponential,
    Lognormal,
    Pareto,
    TruncatedNormal,
    Uniform,
    Weibull,
)
from qteach.randomness.discrete import Deterministic, Discrete, Empirical
from qteach.randomness.trace import Trace
from qteach.results import Interval, Measures
from qteach.simulation.loop import EventLoop
from qteach.simulation.run import Run
from qteach.simulation.simulate import simulate
from qteach.theory.solve import solve

if TYPE_CHECKING:
    from qteach.exercises.checking import check, hint
    from qteach.views import plot
    from qteach.views.explorer import explore
    from qteach.views.stepping import stepper

__all__ = [
    "Comparison",
    "Deterministic",
    "Discrete",
    "Empirical",
    "Erlang",
    "EventLoop",
    "Exponential",
    "Gamma",
    "Hyperexponential",
    "Interval",
    "Lognormal",
    "Measures",
    "NoFormulaError",
    "Pareto",
    "Queue",
    "Replications",
    "Run",
    "Trace",
    "TruncatedNormal",
    "Uniform",
    "UnstableError",
    "Weibull",
    "check",
    "compare",
    "explore",
    "hint",
    "plot",
    "replicate",
    "simulate",
    "solve",
    "stepper",
    "t_interval",
]

# These are loaded on first use, to keep `import qteach` quick.
_LAZY = {
    "check": "exercises.checking",
    "hint": "exercises.checking",
    "explore": "views.explorer",
    "plot": "views.plot",
    "stepper": "views.stepping",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'qteach' has no attribute {name!r}")
    module = import_module(f"qteach.{_LAZY[name]}")
    return module if name == "plot" else getattr(module, name)


def __dir__() -> list[str]:
    return list(__all__)
