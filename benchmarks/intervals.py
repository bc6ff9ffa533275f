"""How often the intervals hold the exact value. Prints the tables of docs/intervals.md.

python benchmarks/intervals.py estimate    qt.estimate, on models with known answers
python benchmarks/intervals.py fixed       batch means and regeneration, on runs of fixed length
python benchmarks/intervals.py compare     how often qt.compare rejects a correct formula
python benchmarks/intervals.py hard        qt.estimate, where it is known to struggle
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np

import qteach as qt


def queue(load: float, service: object = None, servers: int = 1, **rules: object) -> qt.Queue:
    """Poisson arrivals, and a mean service time of 1."""
    arrivals = qt.Exponential(rate=load * servers)
    return qt.Queue(arrivals, service or qt.Exponential(mean=1), servers=servers, **rules)


DESK = queue(5 / 6)
MODELS = {
    "M/M/1, ρ = 0.5": (queue(0.5), "Wq"),
    "M/M/1, ρ = 5/6": (DESK, "Wq"),
    "M/D/1, ρ = 0.8": (queue(0.8, qt.Deterministic(1)), "Wq"),
    "M/H₂/1, scv 4, ρ = 0.6": (queue(0.6, qt.Hyperexponential(mean=1, scv=4)), "Wq"),
    "M/M/10, ρ = 0.8": (queue(0.8, servers=10), "Wq"),
    "M/M/1/10, ρ = 0.9": (queue(0.9, capacity=10), "p_reject"),
    "M/M/1, ρ = 0.7": (queue(0.7), "L"),
    "M/M/3, ρ = 0.6": (queue(0.6, servers=3), "p_wait"),
    "D/M/1, ρ = 0.7": (qt.Queue(qt.Deterministic(1 / 0.7), qt.Exponential(mean=1)), "W"),
    "M/M/1, ρ = 0.95": (queue(0.95), "Wq"),
}
HARD = {
    "lognormal service, scv 9, ρ = 0.5": (queue(0.5, qt.Lognormal(mean=1, sd=3)), "Wq"),
    "Pareto service, shape 2.5, ρ = 0.5": (queue(0.5, qt.Pareto(2.5, mean=1)), "Wq"),
}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def estimated(model: qt.Queue, measure: str, precision: float, seed: int) -> qt.Interval:
    return qt.estimate(model, measure, precision=precision, seed=seed)


def estimates(models: dict, precisions: list[float], **experiment: int) -> None:
    columns = [text for p in precisions for text in (f"Covers at ±{p:.0%}", "Mean customers")]
    header("Model", "Measure", *columns)
    footnote = ""
    for number, (name, (model, measure)) in enumerate(models.items()):
        cells = []
        for precision in precisions:
            # A seed for each model, so that one lucky set of numbers cannot flatter them all.
            own = experiment | {"seed": experiment["seed"] + number}
            method, began = partial(estimated, model, measure, precision), time.perf_counter()
            found = qt.coverage(method, qt.solve(model)[measure], **own)
            used = np.array([interval.customers for interval in found.intervals])
            warned = f" ({found.warned.mean():.1%} warn)" if found.warned.any() else ""
            cells += [f"{found.share:.1%}{warned}", f"{round(used.mean(), -3):,.0f}"]
            if model is DESK and precision == 0.05:
                footnote = (
                    f"Help desk at ±5%: median {np.median(used):,.0f} customers, most "
                    f"{used.max():,}, {np.mean(used > 780_000):.1%} above 780,000; "
                    f"{(time.perf_counter() - began) / len(found):.3f} s each."
                )
        row(name, f"`{measure}`", *cells)
    print(f"\n{footnote}")


def on_a_run(method: Callable[[qt.Run], qt.Interval], customers: int, seed: int) -> qt.Interval:
    return method(qt.simulate(DESK, customers=customers, seed=seed))


def fixed(**experiment: int) -> None:
    methods = {
        "t_interval": lambda run: qt.t_interval(run.customers["wait"]),
        "batch_means": lambda run: qt.batch_means(run.customers["wait"]),
        "regenerative": lambda run: qt.regenerative(run, "Wq"),
    }
    header("Customers", "Method", "Covers", "Warns", "Covers or warns")
    for customers in (1667, 20_000, 60_000, 200_000):
        for name, method in methods.items():
            got = qt.coverage(partial(on_a_run, method, customers), qt.solve(DESK).Wq, **experiment)
            shares = (got.hits, got.warned, got.hits | got.warned)
            row(f"{customers:,}", f"`{name}`", *(f"{share.mean():.1%}" for share in shares))


def verdict(model: qt.Queue, seed: int) -> str:
    return qt.compare(model, seed=seed).verdict


def comparisons(trials: int, seed: int, workers: int) -> None:
    header("Model", "Agree", "Disagree", "Undecided", "Seconds each")
    for name, (model, _) in MODELS.items():
        began, seeds = time.perf_counter(), range(seed, seed + trials)
        said = Counter(qt.sweep(partial(verdict, model), seed=seeds, workers=workers)["value"])
        seconds = (time.perf_counter() - began) / trials
        row(name, said["agree"], said["disagree"], said["undecided"], f"{seconds:.2f}")


if __name__ == "__main__":
    tables = {
        "estimate": partial(estimates, MODELS, [0.05, 0.1]),
        "fixed": fixed,
        "compare": comparisons,
        "hard": partial(estimates, HARD, [0.1]),
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=tables)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=8000)
    parser.add_argument("--workers", type=int, default=1)
    options = vars(parser.parse_args())
    tables[options.pop("table")](**options)
