"""The tail explorers against tails worked out in the time domain."""

import math

import pytest
import scipy.stats

import aoi_lib as aoi
from aoi_lib import explorers
from tests.exact import preemptive_md


@pytest.mark.parametrize("unit", [1e-3, 1, 10])
@pytest.mark.parametrize("deadline", [1, 2, 8])
def test_the_tail_readout_in_any_unit(unit, deadline):
    explorer = explorers.age_tail(service=aoi.Deterministic(unit), arrival_rate=0.8 / unit)
    shown = explorer.readouts(theta=math.inf, deadline=deadline * unit)
    assert shown["P(age > ν)"] == pytest.approx(preemptive_md(0.8, deadline), abs=1e-7)
    assert shown["mean age"] == pytest.approx(unit * math.exp(0.8) / 0.8)


def test_a_scipy_law_is_accepted():
    explorer = explorers.age_tail(service=scipy.stats.expon(), arrival_rate=2)
    shown = explorer.readouts(theta=math.inf, deadline=5)
    assert shown["P(age > ν)"] == pytest.approx(2 * math.exp(-5) - math.exp(-10), rel=1e-4)


@pytest.mark.parametrize(
    ("tolerance", "passing"),
    [(0.01, "80 to 120 a second"), (0.006, "100 a second"), (0.005, "none")],
)
def test_the_window_of_rates_that_pass(tolerance, passing):
    tails = [preemptive_md(load, 8) for load in (0.7, 0.8, 1, 1.2, 1.5)]
    assert min(tails[0], tails[4]) > 0.01 > max(tails[1], tails[3])
    assert min(tails[1], tails[3]) > 0.006 > tails[2] > 0.005
    explorer = explorers.meet_deadline(service=aoi.Deterministic(10), tolerance=tolerance)
    shown = explorer.readouts(theta=math.inf)
    assert shown["dots that pass"] == passing
    assert shown["lowest dot"] == pytest.approx(tails[2], rel=1e-4)


@pytest.mark.parametrize("bad", [{"deadline": 0}, {"tolerance": 1}, {"tolerance": math.nan}])
def test_bad_targets_are_refused(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        explorers.meet_deadline(**bad)
