"""The comparisons in the paper's introduction: which hold, and under which coupling."""

import itertools
import math

import numpy as np
import pytest

import aoi_lib as aoi

B2, B3, P3, LIFO = aoi.Blocking(2), aoi.Blocking(3), aoi.Pushout(3), aoi.PreemptiveLIFO()
SEEDS = range(12)


def inputs(seed, size=60):
    """Whole-number times, so that ties are common and every age is exact."""
    rng = np.random.default_rng(seed)
    return rng.integers(0, 6, size).cumsum(), rng.integers(1, 5 + seed, size)


def older(first, second):
    """Return the whole times at which the first path has the greater age."""
    t = np.arange(max(first.departures[-1], second.departures[-1]) + 2)
    return t[first.age(t) > second.age(t)].tolist()


def on_clock(policy, seed):
    """Lengthen or shorten each service until it ends at the first tick after its start."""
    rng = np.random.default_rng(seed)
    arrivals = 2 * rng.integers(1, 6, 40).cumsum() + 1
    ticks = 2 * rng.integers(1, 4 + seed // 2, 300).cumsum()
    lengths = np.ones(arrivals.size)
    for _ in range(arrivals.size + 1):
        path = aoi.replay(policy, arrivals, lengths, coupling="start")
        starts = np.sort(path.start[~np.isnan(path.start)])
        lengths[: starts.size] = ticks[np.searchsorted(ticks, starts, side="right")] - starts
    assert np.isin(path.departures, ticks).all()
    return path


def blocking_mean(n, load):
    """The mean age of M/M/1/n in mean service times, by time reversal."""
    k = np.arange(n + 1.0)
    return np.average(k + 1 + (1 + load) ** -np.minimum(k, n - 1) / load, weights=load**k)


@pytest.mark.parametrize("coupling", ["message", "start"])
@pytest.mark.parametrize("seed", SEEDS)
def test_p1_and_preemptive_lifo_have_one_age(seed, coupling):
    p1, lifo = (aoi.replay(p, *inputs(seed), coupling=coupling) for p in (aoi.P1, LIFO))
    assert lifo.stale.any()
    assert older(p1, lifo) == older(lifo, p1) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_p2_is_never_older_than_b2_when_coupled_by_start(seed):
    p2, b2 = (aoi.replay(p, *inputs(seed), coupling="start") for p in (aoi.P2, B2))
    assert p2.departures.tolist() == b2.departures.tolist()
    assert older(p2, b2) == [] != older(b2, p2)


@pytest.mark.parametrize("seed", SEEDS)
def test_on_a_shared_clock_no_policy_is_ever_fresher_than_p1(seed):
    p1 = on_clock(aoi.P1, seed)
    for policy in aoi.P2, aoi.B1, B3, P3, aoi.Threshold(2), aoi.LateThreshold(2):
        other = on_clock(policy, seed)
        assert older(p1, other) == [] != older(other, p1)


def test_on_a_shared_clock_a_deeper_stack_is_never_fresher():
    strict = np.zeros(3, dtype=bool)
    for seed in SEEDS:
        paths = [on_clock(aoi.Pushout(n), seed) for n in (2, 3, 4, math.inf)]
        for k, (small, large) in enumerate(itertools.pairwise(paths)):
            assert older(small, large) == []
            strict[k] |= bool(older(large, small))
    assert strict.all()


@pytest.mark.parametrize(
    ("first", "second", "arrivals", "services", "couplings", "times"),
    [
        (aoi.P2, B2, [1, 2, 3], [3, 1, 4], ["message"], [5, 6, 7]),
        (aoi.P1, aoi.P2, [1, 2], [2, 3], ["message", "start"], [3, 4]),
        (aoi.P2, aoi.P1, [1, 2], [2, 2], ["message", "start"], [4]),
        (aoi.P2, P3, [1, 2, 3, 11, 12], [4] * 5, ["message", "start"], [17, 18]),
    ],
)
def test_counterexamples(first, second, arrivals, services, couplings, times):
    for coupling in couplings:
        paths = (aoi.replay(p, arrivals, services, coupling=coupling) for p in (first, second))
        assert older(*paths) == times


@pytest.mark.parametrize("n", range(1, 7))
def test_after_a_burst_the_larger_blocking_buffer_is_fresher(n):
    arrivals, services = np.arange(1, n + 2), np.full(n + 1, n + 2)
    small, large = (aoi.replay(aoi.Blocking(size), arrivals, services) for size in (n, n + 1))
    later = large.departures[-1] + np.array([0, 1000])
    assert (small.age(later) - large.age(later)).tolist() == [1, 1]


@pytest.mark.parametrize(("n", "load"), [(1, 0.5), (2, 0.8), (3, 0.25), (3, 2), (6, 1)])
def test_the_mean_age_of_a_blocking_buffer(n, load):
    queue = aoi.Queue(load, aoi.Exponential(mean=1), aoi.Blocking(n))
    age = aoi.simulate(queue, 400_000, seed=1).mean_age
    assert age.value == pytest.approx(blocking_mean(n, load), abs=4 * age.stderr)


def test_that_mean_agrees_with_the_published_ones():
    r = 0.6
    assert blocking_mean(2, r) == pytest.approx(1 + 1 / r + 2 * r**2 / (1 + r + r**2))
    assert blocking_mean(200, r) == pytest.approx(1 + 1 / r + r**2 / (1 - r))


@pytest.mark.parametrize(("load", "sign"), [(0.2, -1), (0.8, 1)])
def test_b3_beats_b2_in_the_mean_at_a_light_load_only(load, sign):
    def mean(policy, seed):
        queue = aoi.Queue(load, aoi.Exponential(mean=1), policy)
        return aoi.simulate(queue, 200_000, seed=seed).mean_age.value

    excess = np.array([mean(B3, seed) - mean(B2, seed) for seed in SEEDS])
    error = excess.std(ddof=1) / math.sqrt(excess.size)
    assert sign * excess.mean() > 10 * error
    exact = blocking_mean(3, load) - blocking_mean(2, load)
    assert excess.mean() == pytest.approx(exact, abs=4 * error)


@pytest.mark.parametrize("load", [0.01, 0.3, 1, 1.69, 1.70, 5, 20])
def test_means_for_deterministic_service(load):
    law = aoi.Deterministic(1)
    p1, p2, b1 = (aoi.age(aoi.Queue(load, law, p)).mean() for p in (aoi.P1, aoi.P2, aoi.B1))
    assert p2 <= 1 / load + 1 + load / 2 < p1
    assert (b1 < p2) == (load > 1.693639)


@pytest.mark.parametrize("shape", [0.5, 4])
def test_p1_with_renewal_arrivals_and_exponential_service(shape):
    source = aoi.Renewal(aoi.Gamma(shape=shape, mean=1))
    age = aoi.simulate(aoi.Queue(0.8, aoi.Exponential(mean=1), aoi.P1, source), seed=1).mean_age
    assert age.value == pytest.approx(1 + (1 + 1 / shape) / 1.6, abs=4 * age.stderr)
