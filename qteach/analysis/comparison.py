"""Theory beside simulation, with a verdict."""

import math
from dataclasses import dataclass

from qteach import arguments
from qteach.analysis.replications import Replications, replicate
from qteach.display import ShownAsTable, Table, rounded
from qteach.errors import NoFormulaError
from qteach.models import Queue
from qteach.randomness import streams
from qteach.results import MEANINGS, Interval, Measures
from qteach.theory.solve import solve

RUNS = 20
#: Bounds on the customers in one run.
FEWEST, MOST = 10_000, 200_000
#: A formula outside even this interval is beyond what chance explains.
BEYOND_CHANCE = 0.9999

INSIDE, NEAR, OUTSIDE, RARE = "inside", "just outside", "far outside", "too rare to judge"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(ShownAsTable):
    """What `compare` returns: the exact `theory`, and simulated `intervals` by measure.

    `verdict` is "agree", "disagree", or "undecided" if the model settles too slowly to tell.
    """

    model: Queue
    seed: int
    theory: Measures
    intervals: dict[str, Interval]
    verdict: str
    _findings: dict[str, str]

    @property
    def agrees(self) -> bool:
        """Whether the verdict is "agree"."""
        return self.verdict == "agree"

    def _table(self) -> Table:
        rows = [
            [name, rounded(self.theory[name]), *interval._digits()[:2], self._findings[name]]
            for name, interval in self.intervals.items()
        ]
        first = self.intervals["L"]
        title = (
            f"{self.model.kendall}: theory against {first.confidence * 100:g}% intervals "
            f"from {first.customers:,} simulated customers"
        )
        notes = {
            "agree": ["✓ Theory and simulation agree."],
            "disagree": ["✗ Theory and simulation differ by more than chance explains."],
            "undecided": [
                "? Undecided: this model settles too slowly for runs of this length. "
                "Use replicate(...) with longer runs and a longer warm-up."
            ],
        }[self.verdict]
        if self.agrees and NEAR in self._findings.values():
            notes.append("Intervals miss now and then by design; these misses are within chance.")
        header = ("measure", "theory", "simulation", "±", "theory is")
        return Table(title, header, rows, "<>>><", notes)


def compare(model: Queue, *, confidence: float = 0.95, seed: streams.Seed = None) -> Comparison:
    """Solve the model, simulate it, and say whether the two agree.

    >>> from qteach import Exponential
    >>> compare(Queue(Exponential(rate=1), Exponential(rate=2)), seed=1).verdict
    'agree'
    """
    confidence = arguments.fraction("confidence", confidence)
    theory = solve(model)
    if math.isinf(theory.Wq):
        raise NoFormulaError(
            f"{theory.notes[0]} No simulation can confirm that. Give service a finite variance, "
            "or look at single runs with simulate(model, ...)."
        )
    settling = _customers_to_settle(model)
    customers = min(max(400 * settling, FEWEST), MOST)
    warmup = min(20 * settling, customers / 2)
    gap = model.arrivals.mean
    runs = replicate(
        model, replications=RUNS, until=customers * gap, warmup=warmup * gap, seed=seed
    )
    return judge(theory, runs, confidence, settled=20 * settling <= MOST / 2)


def judge(theory: Measures, runs: Replications, confidence: float, settled: bool) -> Comparison:
    """Set each exact measure against its interval."""
    names = [name for name in MEANINGS if name == "L" or theory[name] or runs.values(name).any()]
    intervals = {name: runs.interval(name, confidence=confidence) for name in names}
    findings = {name: _finding(name, theory, runs, intervals[name]) for name in names}
    verdict = "disagree" if OUTSIDE in findings.values() else "agree"
    verdict = verdict if settled else "undecided"
    return Comparison(runs.model, runs.seed, theory, intervals, verdict, findings)


def _finding(name: str, theory: Measures, runs: Replications, interval: Interval) -> str:
    # A t interval needs values that are roughly normal, and counts of rare events are not.
    event = {"Lq": "p_wait", "Wq": "p_wait", "p_wait": "p_wait", "p_reject": "p_reject"}.get(name)
    if event and max(theory[event], runs.values(event).mean()) * runs.customers < 50 * len(runs):
        return RARE
    if theory[name] in interval or math.isclose(theory[name], interval.mean, rel_tol=1e-9):
        return INSIDE
    return NEAR if theory[name] in runs.interval(name, confidence=BEYOND_CHANCE) else OUTSIDE


def _customers_to_settle(model: Queue) -> float:
    """Roughly how many arrivals it takes the queue to forget how it started.

    The servers fill in a few service times. The line relaxes like that of M/M/1, in
    ρ / (1 − √ρ)² arrivals, or sooner if it has few places to wander over.
    """
    rho, variability = model.load, max(1.0, (1 + model.service.scv) / 2)
    places = math.inf if model.capacity is None else model.capacity - model.servers + 1
    relaxation_rate = (1 - math.sqrt(rho)) ** 2 + math.sqrt(rho) * (math.pi / (places + 1)) ** 2
    return variability * rho * (model.servers + 1 / relaxation_rate)
