"""An explorer that is given only a law runs at the book's load, whatever the unit of time."""

import inspect

import pytest

import aoi_lib as aoi
from aoi_lib import explorers

WITH_A_RATE = [
    name
    for name in explorers.__all__
    if {"service", "arrival_rate"} <= set(inspect.signature(getattr(explorers, name)).parameters)
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", WITH_A_RATE)
def test_a_law_in_milliseconds_runs_at_load_0_8(name):
    options = {"sources": {"periodic": aoi.Periodic()}} if name == "other_arrivals" else {}

    def shown(**rate):
        return getattr(explorers, name)(service=aoi.Deterministic(20), **options, **rate).readouts()

    assert shown() == shown(arrival_rate=0.04) != shown(arrival_rate=0.02)


@pytest.mark.parametrize("name", WITH_A_RATE)
def test_a_bad_rate_is_named(name):
    with pytest.raises(ValueError, match="arrival_rate"):
        getattr(explorers, name)(arrival_rate=0)
