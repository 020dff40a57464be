"""The explorer of slow spells, and the form for a reader's own file."""

import datetime
import math

import pytest

import aoi_lib as aoi
from aoi_lib import explorers


def test_the_order_of_equal_delays_changes_nothing():
    shown = explorers.slow_spells(service=aoi.Deterministic(1), arrival_rate=1).readouts(spell=100)
    assert shown["P1 replay"] == pytest.approx(math.e, rel=0.01)
    assert shown["B1 replay"] == pytest.approx(2.25, rel=0.01)
    assert shown["rank autocorrelation"] == 0


def test_spells_hurt_preemption_and_a_shuffled_log_does_not():
    explorer = explorers.slow_spells(service=aoi.Exponential(mean=1), arrival_rate=2)
    assert explorer.readouts(spell=1)["P1 replay"] == pytest.approx(1.5, rel=0.05)
    assert explorer.readouts(spell=100)["P1 replay"] > 3


def test_the_form_shows_errors_and_warnings_and_recovers():
    file, rate, column, lost, _, report, picture = explorers.upload().children
    rate.value = 0.1
    assert not report.value
    content = memoryview(b"up,down\n" + b"10,3\n" * 300 + b"timeout,3\n")
    when = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC)
    file.value = [
        {"name": "a<b.csv", "type": "", "size": 0, "content": content, "last_modified": when}
    ]
    assert "alert" in report.value and "down" in report.value and "a&lt;b.csv" in report.value
    column.value = "0"
    assert "alert" in report.value and "302" in report.value
    lost.value = "timeout"
    assert "alert" not in report.value and "1 of 301 packets" in report.value
    assert f"{10 * math.e:.2f}" in report.value
    assert bytes(picture.value).startswith(b"\x89PNG") and picture.layout.display != "none"
    rate.value = 0
    assert "must be positive" in report.value and picture.layout.display == "none"
