import random

import numpy as np
import pytest
from scipy import stats

import qteach as qt


def test_statistics_by_hand():
    u = np.random.default_rng(1).random(2000)
    result = qt.uniformity(u, bins=10)
    singles = np.histogram(u, 10, (0, 1))[0]
    pairs = np.histogram2d(u[::2], u[1::2], 10, [(0, 1)] * 2)[0]
    below = np.sort(u) - np.arange(2000) / 2000
    assert result.statistics == pytest.approx(
        {
            "chi-square": ((singles - 200) ** 2).sum() / 200,
            "ks": max(below.max(), 1 / 2000 - below.min()),
            "serial": ((pairs - 10) ** 2).sum() / 10,
        }
    )


def test_p_values_of_a_sound_generator_are_uniform():
    generator = qt.MRG32k3a()
    results = [qt.uniformity(generator, 2000).p_values for _ in range(150)]
    for test in results[0]:
        assert stats.kstest([p[test] for p in results], "uniform").pvalue > 1e-4


@pytest.mark.parametrize(
    "generator", [random.Random(1), np.random.MT19937(1), np.random.Philox(1), qt.MRG32k3a()]
)
def test_any_kind_of_generator(generator):
    assert qt.uniformity(generator).passes


def test_each_fault_is_caught():
    u = np.random.default_rng(1).random(10_000)
    assert qt.uniformity(u**1.2).p_values["ks"] < 1e-6
    assert qt.uniformity(np.sort(u)).p_values["serial"] < 1e-6
    assert "too even" in repr(qt.uniformity(qt.LCG(a=101, c=1, m=10_000)))


@pytest.mark.parametrize(
    ("source", "message"),
    [(1, "not a generator"), ([0.5] * 9, "too few"), ([3, 4], "divide them by m")],
)
def test_bad_input(source, message):
    with pytest.raises((TypeError, ValueError), match=message):
        qt.uniformity(source)


def test_the_lattice_shows_the_pairs_and_leaves_the_generator_alone():
    generator = qt.LCG(a=3, m=5)
    points = qt.plot.lattice(generator, 9).axes[0].collections[0].get_offsets()
    assert points.tolist() == [[0.2, 0.6], [0.4, 0.2], [0.6, 0.8], [0.8, 0.4]]
    assert generator.state == 1
    corner = qt.plot.lattice(generator, 9, zoom=2).axes[0].collections[0].get_offsets()
    assert corner.tolist() == [[0.4, 0.2]]
    with pytest.raises(ValueError, match="2 or 3"):
        qt.plot.lattice(generator, dimensions=4)
