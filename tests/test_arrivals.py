"""Each source has rate 1 and the pattern that it claims."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import aoi_lib as aoi


def gaps(source, size=8192, blocks=100):
    stream = source.gaps(np.random.default_rng(1), size)
    return np.concatenate(list(itertools.islice(stream, blocks)))


@pytest.mark.parametrize(
    ("source", "law"),
    [
        (aoi.Poisson(), stats.expon()),
        (aoi.Bursty(ratio=1), stats.expon()),
        (aoi.Renewal(stats.uniform(0, 50)), stats.uniform(0, 2)),
        (aoi.Renewal(aoi.Gamma(shape=3, mean=0.01)), stats.gamma(3, scale=1 / 3)),
    ],
)
def test_gaps_have_their_law_rescaled_to_mean_one(source, law):
    assert stats.kstest(gaps(source, blocks=10), law.cdf).pvalue > 0.001


@pytest.mark.parametrize(("size", "blocks"), [(8192, 100), (10, 20_000)])
def test_bursty_gaps_match_the_moments_of_the_markov_modulated_process(size, blocks):
    # Small blocks check that the hidden state survives from one block to the next.
    ratio, share, length = 8, 0.2, 30
    rates = np.array([1, ratio]) / (1 - share + share * ratio)
    leave = rates[1] / length
    enter = leave * share / (1 - share)
    wait = np.linalg.inv(np.diag(rates) - [[-enter, enter], [leave, -leave]])
    at_arrival, step = rates * [1 - share, share], wait @ np.diag(rates)
    x = gaps(aoi.Bursty(ratio=ratio, share=share, length=length), size, blocks)
    for sample, exact in [
        (x, 1),
        (x**2, 2 * (at_arrival @ wait @ wait).sum()),
        (x * np.roll(x, 10), (at_arrival @ wait @ np.linalg.matrix_power(step, 10) @ wait).sum()),
    ]:
        batches = sample.reshape(50, -1).mean(axis=1)
        assert batches.mean() == pytest.approx(exact, abs=4 * stats.sem(batches))


def test_the_queue_sets_the_rate():
    queue = aoi.Queue(4, aoi.Deterministic(1), aoi.P2, source=aoi.Periodic())
    assert aoi.sample_path(queue, 3).arrival.tolist() == [0.25, 0.5, 0.75]


@pytest.mark.parametrize(
    ("name", "value"),
    [("ratio", 0.5), ("ratio", math.inf), ("share", 0), ("share", 1), ("length", math.nan)],
)
def test_bursty_refuses_bad_parameters(name, value):
    with pytest.raises(ValueError, match=name):
        aoi.Bursty(**{name: value})
