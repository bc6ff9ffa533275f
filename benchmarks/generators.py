"""Time a million draws from each generator and each way of making a variate.

python benchmarks/generators.py
"""

import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

import qteach as qt

N = 1_000_000


def cases() -> dict[str, Callable[[], object]]:
    generators = {
        "LCG, minstd (m = 2^31 - 1)": qt.LCG.named("minstd"),
        "LCG, mmix (m = 2^64)": qt.LCG.named("mmix"),
        "LCG, m = 2^61 - 1": qt.LCG(a=437799614237992725, m=2**61 - 1),
        "MRG32k3a": qt.MRG32k3a(),
        "NumPy's PCG64": np.random.default_rng(1),
    }
    distributions = {
        "Exponential": qt.Exponential(rate=1),
        "Erlang(3).equilibrium()": qt.Erlang(3, mean=1).equilibrium(),
        "InverseTransform": qt.InverseTransform(lambda u: (1 - u) ** -0.25),
        "AcceptReject": qt.AcceptReject(
            lambda x: 6 * x * (1 - x), proposal=qt.Uniform(0, 1), bound=1.5
        ),
    }
    wave = qt.VaryingPoisson(lambda t: 1 + np.sin(t), bound=2)
    return {
        **{name: partial(generator.random, N) for name, generator in generators.items()},
        **{name: partial(source.sample, N, seed=1) for name, source in distributions.items()},
        "VaryingPoisson, a function": partial(wave.sample, until=N, seed=1),
    }


if __name__ == "__main__":
    print(f"{N:,} draws, the best of three")
    for name, draw in cases().items():
        print(f"{name:30}{min(timeit.repeat(draw, number=1, repeat=3)):7.3f} s")
