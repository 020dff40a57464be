"""What must hold for every law and rule, on seeded random ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import aoi_lib as aoi

quick = settings(max_examples=20, derandomize=True, deadline=None, database=None)
times = st.integers(2, 24).map(lambda k: k / 8)
FAMILIES = [
    lambda a, b, unit: aoi.Deterministic(a * unit),
    lambda a, b, unit: aoi.Exponential(mean=a * unit),
    lambda a, b, unit: aoi.Gamma(shape=1 + b, mean=a * unit),
    lambda a, b, unit: aoi.Discrete([a * unit, b * unit], [0.7, 0.3]),
    lambda a, b, unit: stats.uniform(a * unit, b * unit),
    lambda a, b, unit: stats.weibull_min(1 + b, scale=a * unit),
]


@st.composite
def queues(draw):
    """A function from the unit of time to a queue."""
    rate = draw(st.floats(0.1, 2))
    parts = draw(
        st.lists(st.tuples(st.sampled_from(FAMILIES), times, times), min_size=1, max_size=2)
    )
    starts = [0, *sorted(draw(st.sets(times, max_size=3)))]
    actions = [draw(st.sampled_from(["preempt", "queue", "drop"])) for _ in starts]

    def queue(unit=1.0):
        law = aoi.Mixture([f(a, b, unit) for f, a, b in parts], [1 / len(parts)] * len(parts))
        rule = aoi.Rule(zip([start * unit for start in starts], actions, strict=True))
        return aoi.Queue(rate / unit, law, rule)

    return queue


kinds = st.sampled_from([aoi.age, aoi.peak_age])


def gauss_rule(end):
    """Nodes and weights on (0, end), with a panel edge wherever a law above can break."""
    edges = np.append(np.arange(0, 16, 1 / 8), np.geomspace(16, max(end, 17), 40))
    nodes, weights = np.polynomial.legendre.leggauss(6)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


@quick
@given(queues())
def test_the_mass_is_1(queue):
    age = aoi.age(queue())
    x, w = gauss_rule(age.isf(1e-10))
    assert age.laplace(1e-14) == pytest.approx(1, abs=1e-9)
    assert age.pdf(x) @ w == pytest.approx(1, abs=1e-6)


@quick
@given(queues(), kinds)
def test_the_tail_is_monotone_and_integrates_to_the_mean(queue, kind):
    law = kind(queue())
    x, w = gauss_rule(law.isf(1e-10))
    tail = 1 - law.cdf(x)
    assert np.diff(tail).max() < 1e-7
    assert tail @ w == pytest.approx(law.mean(), rel=1e-7)


@quick
@given(queues(), kinds, st.sampled_from([1e-6, 1e6]))
def test_the_unit_of_time_does_not_matter(queue, kind, unit):
    law, scaled = kind(queue()), kind(queue(unit))
    x = np.array([0.5, 1, 2, 3.3, 9])
    assert scaled.moment(2) == pytest.approx(law.moment(2) * unit**2, rel=1e-9, abs=0)
    assert scaled.cdf(x * unit) == pytest.approx(law.cdf(x), abs=1e-7)


@quick
@given(queues(), st.floats(1e-3, 0.999))
def test_ppf_inverts_cdf(queue, p):
    age = aoi.age(queue())
    assert age.cdf(age.ppf(p)) == pytest.approx(p, abs=1e-7)
    assert age.sf(age.isf(p * 1e-9)) == pytest.approx(p * 1e-9, rel=1e-4, abs=0)
