import pytest

import aoi_lib as aoi
from tests.cases import LAWS


@pytest.mark.parametrize(
    ("service", "rate", "target"),
    [("mixture", 0.8, 2.33353), ("mixture", 2, 1.71728), ("deterministic", 3, 1.66409)],
)
def test_reaches_the_known_rules_and_the_simulator_agrees(service, rate, target):
    best = aoi.best_rule(rate, LAWS[service])
    assert best.value <= target
    assert len(best.policy.pieces) == 3
    run = aoi.simulate(aoi.Queue(rate, LAWS[service], best.policy), arrivals=2 * 10**6, seed=1)
    assert abs(run.mean_age.value - best.value) < 4 * run.mean_age.stderr
    assert (
        run.mean_age.value + 4 * run.mean_age.stderr < aoi.best_threshold(rate, LAWS[service]).value
    )


@pytest.mark.parametrize("pieces", [2, 4])
@pytest.mark.parametrize("rate", [0.1, 10])
@pytest.mark.parametrize("service", ["two_point", "hyperexponential", "deterministic"])
def test_never_worse_than_a_threshold(service, rate, pieces):
    best = aoi.best_rule(rate, LAWS[service], pieces=pieces)
    assert len(best.policy.pieces) <= pieces
    for late in False, True:
        assert best.value <= aoi.best_threshold(rate, LAWS[service], late=late).value


def test_nothing_beats_p1_for_exponential_service():
    assert aoi.best_rule(1, LAWS["exponential"]).policy == aoi.P1


def test_too_few_pieces_are_refused():
    with pytest.raises(ValueError, match="from 2 up"):
        aoi.best_rule(1, LAWS["mixture"], pieces=1)
