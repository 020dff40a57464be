"""The inverted laws: accuracy, warnings and scipy's conventions."""

import itertools
import math
import warnings

import numpy as np
import pytest
from scipy import stats

import aoi_lib as aoi
from tests import exact
from tests.cases import LAWS, label, queue_of, reference

TAILS = {key: list(rows) for key, rows in itertools.groupby(reference("tails"), label)}
BESIDE = np.array([-1e-2, -1e-4, -1e-9, 0, 1e-9, 1e-6, 1e-4, 1e-3, 1e-2])
PAPER = aoi.Queue(0.8, LAWS["mixture"], aoi.Threshold(0.42))


def around(*kinks):
    return np.add.outer(kinks, BESIDE).ravel()


def assert_accurate(found, expected):
    expected = np.array(expected)
    assert found == pytest.approx(expected, abs=1e-7, rel=0)
    assert found == pytest.approx(expected, abs=0, rel=1e-4)


@pytest.mark.parametrize("key", TAILS)
def test_reference_tails(key):
    x, sf = np.array([(float(row["x"]), float(row["sf"])) for row in TAILS[key]]).T
    assert_accurate(aoi.age(queue_of(TAILS[key][0])).sf(x), sf)


@pytest.mark.parametrize("unit", [2**-20, 1, 1e6])
@pytest.mark.parametrize("rate", [0.3, 1, 3])
def test_kinks_and_tail_of_preemptive_md1(rate, unit):
    x = np.append(around(1, 2, 3), np.linspace(4, 30 / (rate * math.exp(-rate + 0.3)), 7))
    age = aoi.age(aoi.Queue(rate / unit, aoi.Deterministic(unit), aoi.P1))
    assert_accurate(age.sf(x * unit), [exact.preemptive_md(rate, v) for v in x])
    slope = [rate * math.exp(-rate) * exact.preemptive_md(rate, v - 1) * (v >= 1) for v in x]
    assert age.pdf(x * unit) * unit == pytest.approx(slope, abs=1e-6)


@pytest.mark.parametrize("rate", [1e-3, 1, 20, 200])
def test_the_atom_and_kinks_of_the_peak_age(rate):
    x = np.append(around(2, 3), 2 + np.linspace(0, 27, 12) / rate)
    expected = np.array([exact.pushout_md_peak(rate, v) for v in x])
    peak = aoi.peak_age(aoi.Queue(rate, aoi.Deterministic(1), aoi.P2))
    assert peak.cdf(x) == pytest.approx(1 - expected, abs=1e-7)
    assert_accurate(peak.sf(x[expected > 1e-12]), expected[expected > 1e-12])


def test_a_quantile_inside_an_atom_is_the_atom():
    peak = aoi.peak_age(aoi.Queue(1, aoi.Discrete([1, 2], [0.5, 0.5]), aoi.P2))
    below, at = peak.cdf([3 - 1e-9, 3])
    x = peak.ppf((below + at) / 2)
    assert at - below > 0.05
    assert x == pytest.approx(3, rel=1e-9)
    assert peak.cdf(x) >= (below + at) / 2


@pytest.mark.parametrize("count", [3, 40, 1500])
def test_empirical_law_with_an_outlier(count):
    values = np.append(np.random.default_rng(count).lognormal(0, 0.5, count - 1), 300)
    x = around(values[0], values[0] + values[1], 300, 300 + values[0], 600)
    found = aoi.age(aoi.Queue(1, aoi.Empirical(values), aoi.B1)).cdf(x)
    assert found == pytest.approx([1 - exact.blocking_discrete(1, values, v) for v in x], abs=1e-7)


@pytest.mark.parametrize(
    "law",
    [stats.weibull_min(0.5, loc=1, scale=0.5), LAWS["weibull"], LAWS["pareto"], stats.expon(1)],
    ids=["shifted Weibull", "Weibull", "Pareto", "shifted exponential"],
)
def test_singular_densities(law):
    low = law.support()[0]
    x = np.array([low + 1e-6, low + 1e-3, low + 0.3, 2 * low + 1e-7, 2 * low + 0.01, 6])
    found = aoi.age(aoi.Queue(1, law, aoi.B1)).cdf(x)
    assert found == pytest.approx([1 - exact.blocking_continuous(1, law, v) for v in x], abs=1e-7)


@pytest.mark.parametrize(("name", "far"), [("lognormal", 3e3), ("weibull", 700), ("pareto", 1e5)])
def test_a_heavy_tail_is_accurate_or_warns(name, far):
    age, warned = aoi.age(aoi.Queue(1, LAWS[name], aoi.B1)), []
    for x in np.geomspace(10, far, 9):
        expected = exact.blocking_continuous(1, LAWS[name], x)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = age.sf(x)
        assert found == pytest.approx(expected, abs=1e-11)
        if caught:
            warned.append(expected)
        else:
            assert found == pytest.approx(expected, rel=1e-4, abs=0)
    assert 0 < max(warned) < 1e-7


def test_scipys_conventions():
    age, edge = aoi.age(PAPER), [-math.inf, -1, 0, math.inf, math.nan]
    np.testing.assert_array_equal(age.cdf(edge), [0, 0, 0, 1, np.nan])
    np.testing.assert_array_equal(age.sf(edge), [1, 1, 1, 0, np.nan])
    np.testing.assert_allclose(age.pdf(edge), [0, 0, 0, 0, np.nan], atol=1e-12)
    levels = [-1e-30, 0, 1, 1.1, math.nan]
    np.testing.assert_array_equal(age.ppf(levels), [np.nan, 0, np.inf, np.nan, np.nan])
    np.testing.assert_array_equal(age.isf(levels), [np.nan, np.inf, 0, np.nan, np.nan])
    assert age.sf([1e-300, 1e300]).tolist() == [1, 0]
    for method in age.pdf, age.cdf, age.sf, age.ppf, age.isf, age.laplace:
        assert isinstance(method(0.5), float)
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)
        assert method([]).shape == (0,)
    with pytest.raises(ValueError, match="whole number"):
        age.moment(1.5)


def test_a_value_does_not_depend_on_its_companions():
    x = np.linspace(0.1, 30, 40)
    assert aoi.age(PAPER).sf(x)[[3, 30]] == pytest.approx(aoi.age(PAPER).sf(x[[3, 30]]), rel=1e-11)


@pytest.mark.parametrize("name", ["mixture", "two_point", "lognormal"])
def test_peak_age_against_the_simulator(name):
    queue = aoi.Queue(1.5, LAWS[name], aoi.Rule([(0, "preempt"), (0.3, "queue"), (1.2, "drop")]))
    peaks = aoi.sample_path(queue, arrivals=400_000, seed=5).age_before[9::3]  # independent
    x = np.array([0.999, 1, 1.5, 1.999, 2, 4, 6, 9])
    cdf = aoi.peak_age(queue).cdf(x)
    seen = (peaks[:, None] <= x + 1e-8).mean(axis=0)
    assert np.all(np.abs(seen - cdf) <= 4 * np.sqrt(cdf * (1 - cdf) / peaks.size))


def test_a_light_tail_that_falls_off_a_cliff():
    values = np.array([0.5] * 9 + [5.5])
    x = 11 + np.array([-0.01, 0.02, 0.05, 0.088])  # the tail is near 1e-12 at the last
    found = aoi.age(aoi.Queue(200, aoi.Empirical(values), aoi.B1)).sf(x)
    assert_accurate(found, [exact.blocking_discrete(200, values, v) for v in x])
