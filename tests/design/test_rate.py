import math

import pytest

import aoi_lib as aoi
from tests.cases import LAWS


def least_tail(rate, service, deadline):
    return aoi.best_threshold(rate, service, lambda age: age.sf(deadline)).value


def test_the_known_least_rate():
    plan = aoi.least_rate(LAWS["mixture"], deadline=8, tolerance=0.01)
    assert plan.arrival_rate == pytest.approx(0.70135, abs=1e-5)
    assert aoi.age(aoi.Queue(plan.arrival_rate, LAWS["mixture"], plan.policy)).sf(8) <= 0.01


def test_exponential_service_against_its_closed_form():
    tolerance = 2 * math.exp(-5) - math.exp(-10)  # the tail of Exp(2) + Exp(1) at 5
    plan = aoi.least_rate(LAWS["exponential"], deadline=5, tolerance=tolerance)
    assert plan.arrival_rate == pytest.approx(2, rel=1e-6)
    assert plan.policy == aoi.P1


def test_a_narrow_window_of_rates_is_found_although_faster_is_worse():
    service, deadline = LAWS["two_point"], 8
    with pytest.raises(aoi.Unattainable, match="best attainable") as caught:
        aoi.least_rate(service, deadline, 1e-9, max_rate=20)
    best = caught.value.best
    assert least_tail(20, service, deadline) > 2 * best.value
    for factor in 0.9, 1.1:
        assert least_tail(factor * best.arrival_rate, service, deadline) > best.value
    plan = aoi.least_rate(service, deadline, 1.001 * best.value, max_rate=20)
    assert 0.9 * best.arrival_rate < plan.arrival_rate < best.arrival_rate


def test_a_deadline_shorter_than_any_service():
    with pytest.raises(aoi.Unattainable, match="at least 1, so the deadline") as caught:
        aoi.least_rate(aoi.Deterministic(1), deadline=0.5, tolerance=0.1)
    assert caught.value.best.value == 1


@pytest.mark.parametrize(("deadline", "tolerance"), [(0, 0.1), (8, 0), (8, 1), (math.nan, 0.1)])
def test_bad_targets_are_refused(deadline, tolerance):
    with pytest.raises(ValueError, match=r"deadline must|tolerance is"):
        aoi.least_rate(LAWS["mixture"], deadline, tolerance)
