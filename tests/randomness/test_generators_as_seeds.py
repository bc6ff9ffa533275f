import numpy as np
import pytest

import qteach as qt
from qteach.randomness import streams

DESK = qt.Queue(qt.Exponential(rate=1), qt.Exponential(rate=2))
SOUND = {
    "minstd": lambda: qt.LCG.named("minstd"),
    "drand48": lambda: qt.LCG.named("drand48"),
    "MRG32k3a": lambda: qt.MRG32k3a(),
    "MT19937": lambda: np.random.MT19937(1),
    "PCG64": lambda: np.random.default_rng(1),
    "Philox": lambda: np.random.Philox(1),
}
each_generator = pytest.mark.parametrize("make", SOUND.values(), ids=SOUND)


def table(seed):
    return qt.simulate(DESK, customers=50, seed=seed).customers


@each_generator
def test_a_run_records_what_repeats_it_and_the_generator_moves_on(make):
    generator = make()
    run = qt.simulate(DESK, customers=50, seed=generator)
    assert all(table(seed).equals(run.customers) for seed in (run.seed, run.seed, make()))
    assert not np.isin(table(generator).service, run.customers.service).any()


@each_generator
def test_replications_agree_with_theory_and_can_be_repeated(make):
    runs = qt.replicate(DESK, until=3000, warmup=50, seed=make())
    assert qt.solve(DESK).Wq in runs.interval("Wq", confidence=0.9999)
    assert len(set(runs.values("Wq"))) == len(runs)
    again = qt.simulate(DESK, until=3000, seed=runs.seeds[3])
    assert again.measures(50).Wq == runs.values("Wq")[3]


@each_generator
def test_streams_are_uncorrelated_across_names_and_replications(make):
    names = ["arrivals", "service", *(f"routing/{i}" for i in range(8))]
    seeds = streams.replication_seeds(streams.resolve(make()), 4)
    assert seeds[:2] == streams.replication_seeds(streams.resolve(make()), 2)
    draws = [streams.stream(seed, name).random(2500) for seed in seeds for name in names]
    assert np.abs(np.corrcoef(draws) - np.identity(len(draws))).max() < 5 / np.sqrt(2500)


def test_restoring_the_state_repeats_a_run():
    generator = qt.MRG32k3a()
    saved, first = generator.state, table(generator)
    generator.state = saved
    assert table(generator).equals(first)


@pytest.mark.parametrize("split", ["stream", "substream"])
def test_runs_on_neighbouring_streams_share_no_number(split):
    tables = [table(getattr(qt.MRG32k3a(), split)(k)) for k in range(4)]
    draws = np.ravel([[np.diff(t.arrival, prepend=0), 2 * t.service] for t in tables])
    assert len(np.unique(draws.round(9))) == len(draws)


def test_a_generator_that_decays_to_zero_cannot_drive_a_run():
    with pytest.raises(ValueError, match="sticks at zero"):
        qt.simulate(DESK, until=100, seed=qt.LCG(a=2, m=16))


@pytest.mark.parametrize("seed", [-1, 1.5, "1", True])
def test_bad_seeds(seed):
    with pytest.raises((TypeError, ValueError), match="whole number"):
        table(seed)
