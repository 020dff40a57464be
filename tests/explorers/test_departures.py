"""The explorers of q, p0 and the cycle types against closed forms."""

import math

import pytest
import scipy.stats

import aoi_lib as aoi
from aoi_lib import explorers


@pytest.mark.parametrize("theta", [0, 0.5, math.inf])
def test_q_and_p0_for_exponential_service(theta):
    shown = explorers.chances(service=aoi.Exponential(mean=1), arrival_rate=2).readouts(theta=theta)
    q, p0 = 2 / 3 * (1 - math.exp(-3 * theta)), 1 / (1 + 2 * math.exp(-3 * theta))
    assert (shown["q"], shown["p₀"]) == pytest.approx((q, p0))
    # Each estimate rests on over 3,000 independent trials, so its standard error is below 0.01.
    assert (shown["simulated q"], shown["simulated p₀"]) == pytest.approx((q, p0), abs=0.04)


@pytest.mark.parametrize("unit", [1e-3, 1, 50])
def test_the_shares_of_the_types_for_deterministic_service_in_any_unit(unit):
    explorer = explorers.cycle_types(service=aoi.Deterministic(unit), arrival_rate=2 / unit)
    p0, p1 = math.exp(-1), 1 - math.exp(-1)
    shares = {"(0, 0)": p0 * p0, "(0, 1)": p0 * p1, "(1, 0)": p1 * p0, "(1, 1)": p1 * p1}
    assert explorer.readouts(theta=unit / 2) == pytest.approx(shares)


def test_a_scipy_law_is_accepted():
    shown = explorers.cycle_types(service=scipy.stats.uniform(0, 2), arrival_rate=1)
    assert shown.readouts(theta=0)["(0, 0)"] == pytest.approx(((1 - math.exp(-2)) / 2) ** 2)
