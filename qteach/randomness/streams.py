"""From one seed to a separate stream of uniform numbers for each input of a model."""

import secrets
from numbers import Integral
from typing import Protocol

import numpy as np

from qteach.arguments import Floats

Seed = int | np.random.Generator | np.random.BitGenerator | None


class Stream(Protocol):
    """Anything that hands out uniform numbers in [0, 1)."""

    def random(self, n: int, /) -> Floats: ...


def resolve(seed: Seed) -> int:
    """The integer that stands for `seed` and repeats its results.

    None gets a fresh one. A NumPy generator is asked for one, and so moves on.
    """
    if seed is None:
        return secrets.randbits(63)
    if isinstance(seed, np.random.Generator | np.random.BitGenerator):
        return int(np.random.default_rng(seed).bit_generator.random_raw())
    advice = "Give a whole number of 0 or more, such as seed=1, or a NumPy generator."
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed={seed!r} is not a seed. {advice}")
    if int(seed) < 0:
        raise ValueError(f"seed={seed} is negative. {advice}")
    return int(seed)


def _sequence(seed: int, name: str) -> np.random.SeedSequence:
    # Keyed by name and not by position, so a new input never disturbs the others' numbers.
    return np.random.SeedSequence(seed, spawn_key=tuple(name.encode()))


def stream(seed: int, name: str) -> Stream:
    """The stream of the input called `name`."""
    return np.random.Generator(np.random.PCG64(_sequence(seed, name)))


def replication_seeds(seed: int, count: int) -> list[int]:
    """Seeds for `count` independent runs. A larger count extends a smaller one."""
    return [int(word) for word in _sequence(seed, "replications").generate_state(count, np.uint64)]
