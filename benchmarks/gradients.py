"""How often each gradient method's 95% interval covers the exact derivative.

python benchmarks/gradients.py [trials] [processes]
"""

import math
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

import qteach as qt


@dataclass(frozen=True)
class Case:
    """`service(mean=)` makes the service times. Arrivals are Poisson."""

    arrival_rate: float
    service_rate: float
    measure: str = "Wq"
    wrt: str = "service_rate"
    methods: str = "ipa lr fd"
    above: float | None = None
    service: Callable[..., object] = qt.Exponential
    servers: int = 1
    capacity: int | None = None
    customers: int = 50_000

    def model(self, factor: float = 1) -> qt.Queue:
        rates = {"arrival_rate": self.arrival_rate, "service_rate": self.service_rate}
        rates[self.wrt] *= factor
        return qt.Queue(
            qt.Exponential(rate=rates["arrival_rate"]),
            self.service(mean=1 / rates["service_rate"]),
            servers=self.servers,
            capacity=self.capacity,
        )

    def value(self, factor: float) -> float:
        exact = qt.solve(self.model(factor))[self.measure]
        # An M/M/1 stay is exponential.
        return exact if self.above is None else math.exp(-self.above / exact)

    def derivative(self) -> float:
        return (self.value(1 + 1e-6) - self.value(1 - 1e-6)) / (2e-6 * getattr(self, self.wrt))


def constant(mean: float) -> qt.Deterministic:
    return qt.Deterministic(mean)


def lognormal(mean: float) -> qt.Lognormal:
    return qt.Lognormal(mean=mean, sd=mean)


CASES = [
    Case(3, 6),
    Case(5, 6, customers=200_000),
    Case(5, 6, customers=20_000),
    Case(5, 6, wrt="arrival_rate", customers=200_000),
    Case(5, 6, "W", above=1, methods="lr fd", customers=200_000),
    Case(3, 6, "W", "arrival_rate", above=1, methods="lr fd"),
    Case(4, 6, "L", "arrival_rate"),
    Case(4, 6, service=constant, methods="ipa fd"),
    Case(3, 6, "W", service=lognormal),
    Case(3, 4, servers=2, customers=20_000),
    Case(5, 6, "p_reject", capacity=5, methods="lr fd", customers=10_000),
]


def trial(case: Case, method: str, seed: int) -> tuple[float, ...]:
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        options = {"wrt": case.wrt, "above": case.above, "customers": case.customers, "seed": seed}
        slope = qt.gradient(case.model(), case.measure, method=method, **options)
    exact = case.derivative()
    covers = exact in slope
    return covers, bool(warned), covers or bool(warned), slope.half_width / abs(exact)


def main(trials: int = 1000, processes: int = 1) -> None:
    print(f"{trials:,} trials in each row\n")
    print("| Model | ρ | Derivative | Customers | Method | Covers | Warns | Either | Half-width |")
    print("|---|---|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor(processes) as pool:
        for number, case in enumerate(CASES):
            of = case.measure if case.above is None else f"P(W > {case.above})"
            slope = f"d{of}/d{'μ' if case.wrt == 'service_rate' else 'λ'}"
            seeds = range(number * trials, (number + 1) * trials)
            for method in case.methods.split():
                job = partial(trial, case, method)
                results = np.array(list(pool.map(job, seeds, chunksize=25)))
                shares = [*results[:, :3].mean(axis=0), np.median(results[:, 3])]
                row = [
                    case.model().kendall,
                    f"{case.model().load:.2f}",
                    slope,
                    f"{case.customers:,}",
                ]
                print(
                    "|", " | ".join([*row, method, *(f"{x:.1%}" for x in shares)]), "|", flush=True
                )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
