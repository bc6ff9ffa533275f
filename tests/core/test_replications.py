import pytest
from scipy import stats
from support import DESK

import qteach as qt


def test_t_interval_is_scipys():
    values = [4.1, 5.3, 4.7, 6.2, 5.0]
    ours = qt.t_interval(values, confidence=0.9)
    assert (ours.low, ours.high) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval(0.9)
    )


def test_each_replication_can_be_repeated_alone():
    runs = qt.replicate(DESK, replications=4, until=50, warmup=5, seed=1)
    alone = [qt.simulate(DESK, until=50, seed=seed) for seed in runs.seeds]
    assert runs.values("Wq").tolist() == [run.measures(5).Wq for run in alone]
    assert runs.interval("Wq").customers == sum(map(len, alone))
    assert len(set(runs.values("Wq"))) == 4


def test_intervals_cover_at_their_stated_rate():
    model, trials = DESK.replace(arrivals=qt.Exponential(rate=3)), 200
    made = (
        qt.replicate(model, replications=5, until=200, warmup=10, seed=s) for s in range(trials)
    )
    hits = sum(0.5 in runs.interval("utilization", confidence=0.8) for runs in made)
    assert stats.binomtest(hits, trials, 0.8).pvalue > 0.001
