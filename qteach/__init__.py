"""The package behind the book: describe a queue once, then solve it, simulate it or watch it.

>>> import qteach as qt
>>> desk = qt.Queue(arrivals=qt.Exponential(rate=5), service=qt.Exponential(rate=6))
>>> round(qt.solve(desk).L, 4)
5.0

The names in `__all__` are the public interface. The modules behind them may be rearranged. Each is
loaded when it is first used, so that nobody waits for what they do not need.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qteach.analysis.batches import batch_means
    from qteach.analysis.comparison import Comparison, compare
    from qteach.analysis.coverage import Coverage, coverage
    from qteach.analysis.differences import difference
    from qteach.analysis.estimation import estimate
    from qteach.analysis.gradients import gradient
    from qteach.analysis.intervals import t_interval
    from qteach.analysis.regeneration import cycles, ratio_interval, regenerative
    from qteach.analysis.replications import Replications, replicate
    from qteach.analysis.sweeps import sweep
    from qteach.analysis.uniformity import uniformity
    from qteach.analysis.warmup import Welch, mser, welch
    from qteach.data.errors import LogError
    from qteach.data.fitting import fit
    from qteach.data.log import Log
    from qteach.data.reading import read_log
    from qteach.data.samples import sample_log
    from qteach.errors import NoFormulaError, ShortRunWarning, UnstableError
    from qteach.exercises.checking import check, hint
    from qteach.exercises.practice import practice
    from qteach.models import Balking, Breakdowns, Breaks, CustomerClass, Network, Queue, Schedule
    from qteach.randomness.arrivals import VaryingPoisson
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
    from qteach.randomness.custom import AcceptReject, InverseTransform
    from qteach.randomness.discrete import Deterministic, Discrete, Empirical
    from qteach.randomness.lcg import LCG
    from qteach.randomness.mrg import MRG32k3a
    from qteach.randomness.trace import Trace
    from qteach.results import Interval, Measures
    from qteach.simulation.loop import EventLoop
    from qteach.simulation.run import Run
    from qteach.simulation.simulate import simulate
    from qteach.simulation.station import Station
    from qteach.simulation.summary import summarise
    from qteach.theory.approximations import allen_cunneen, kingman
    from qteach.theory.chain import MarkovChain
    from qteach.theory.erlang import erlang_b, erlang_c, fewest_servers, wait_tail
    from qteach.theory.solve import solve
    from qteach.theory.transient import Transient, transient
    from qteach.views import plot
    from qteach.views.explorer import explore
    from qteach.views.exports import export
    from qteach.views.stepping import stepper

_HOMES = {
    "analysis.batches": "batch_means",
    "analysis.comparison": "Comparison compare",
    "analysis.coverage": "Coverage coverage",
    "analysis.differences": "difference",
    "analysis.estimation": "estimate",
    "analysis.gradients": "gradient",
    "analysis.intervals": "t_interval",
    "analysis.regeneration": "cycles ratio_interval regenerative",
    "analysis.replications": "Replications replicate",
    "analysis.sweeps": "sweep",
    "analysis.uniformity": "uniformity",
    "analysis.warmup": "Welch mser welch",
    "data.errors": "LogError",
    "data.fitting": "fit",
    "data.log": "Log",
    "data.reading": "read_log",
    "data.samples": "sample_log",
    "errors": "NoFormulaError ShortRunWarning UnstableError",
    "exercises.checking": "check hint",
    "exercises.practice": "practice",
    "models": "Balking Breakdowns Breaks CustomerClass Network Queue Schedule",
    "randomness.arrivals": "VaryingPoisson",
    "randomness.continuous": (
        "Erlang Exponential Gamma Hyperexponential Lognormal Pareto TruncatedNormal Uniform Weibull"
    ),
    "randomness.custom": "AcceptReject InverseTransform",
    "randomness.discrete": "Deterministic Discrete Empirical",
    "randomness.lcg": "LCG",
    "randomness.mrg": "MRG32k3a",
    "randomness.trace": "Trace",
    "results": "Interval Measures",
    "simulation.loop": "EventLoop",
    "simulation.run": "Run",
    "simulation.simulate": "simulate",
    "simulation.station": "Station",
    "simulation.summary": "summarise",
    "theory.approximations": "allen_cunneen kingman",
    "theory.chain": "MarkovChain",
    "theory.erlang": "erlang_b erlang_c fewest_servers wait_tail",
    "theory.solve": "solve",
    "theory.transient": "Transient transient",
    "views.plot": "plot",
    "views.explorer": "explore",
    "views.exports": "export",
    "views.stepping": "stepper",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'qteach' has no attribute {name!r}", name=name)
    module = import_module(f"qteach.{_HOME_OF[name]}")
    globals()[name] = found = module if name == "plot" else getattr(module, name)
    return found


def __dir__() -> list[str]:
    return list(__all__)
